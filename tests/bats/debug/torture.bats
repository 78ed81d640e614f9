#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The in-kernel API under KASAN and lockdep, which would see a sleep in an interrupt.
# shellcheck disable=SC2154

load ../live

torture=$CAUSALMON_MODULES/causalmon_torture.ko

@test "interrupts write a thread's lane without tearing an event, and a full lane refuses" {
	ops=$(sized 200 20000)
	for subject in ptr_ring llist; do
		insmod "$torture" subject=$subject threads=2 ops="$ops" interrupt_every=4
		read -r count </sys/module/causalmon_torture/parameters/in_interrupts
		read -r monitor </sys/module/causalmon_torture/parameters/monitor
		"$causalmon" dump "$monitor" -o $subject.cmon
		rmmod causalmon_torture
		# A CPU that is just leaving idle runs its queued calls without an interrupt.
		((count > 0 && count <= ops / 2))
	done
	holds llist.cmon "$((2 * ops)) $((2 * ops)) 0 whole"
	"$causalmon" check ./*.cmon

	# The recorder would have user space wait; stopped, it makes no room.
	# shellcheck disable=SC2016
	"$causalmon" record -o full.cmon --capacity 4 -- sh -c 'kill -STOP $PPID
		insmod "$0" fd=${CAUSALMON_RECORDER%%,*} threads=1 ops=2000; kill -CONT $PPID' "$torture"
	rmmod causalmon_torture
	holds full.cmon '[1-9]* * [1-9]* whole'
}

@test "rhashtable stays out of interrupts, where a look-up could wait for ever on the rehash" {
	insmod "$torture" subject=rhashtable threads=2 ops="$(sized 200 20000)" interrupt_every=1
	read -r count </sys/module/causalmon_torture/parameters/in_interrupts
	read -r monitor </sys/module/causalmon_torture/parameters/monitor
	"$causalmon" dump "$monitor" -o set.cmon
	rmmod causalmon_torture
	((count == 0))
	"$causalmon" check set.cmon
}
