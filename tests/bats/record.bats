#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0 OR MIT
# causalmon record on the embedded backend. guest/live.bats has the module's backends.
# shellcheck disable=SC2016,SC2154

load live

record() {
	"$causalmon" record --backend embedded -o run.cmon "$@"
}

# Starts a recorder of a shell script, and waits until that has made the file "ready".
start_script() {
	start env --default-signal "$causalmon" record --backend embedded -o run.cmon -- \
		sh -c "$1" 2>messages
	eventually test -e ready
}

@test "two processes on one queue are linearizable under each variant, and a faulty queue is not" {
	for variant in fainc striped collect; do
		two_processes_are_linearizable --backend embedded --variant $variant
	done
	record -- "$workload" queue 1000 faulty
	run -1 "$causalmon" check run.cmon
}

@test "a program killed at a random instant loses no acknowledged event" {
	for variant in fainc striped collect; do
		kill_at_random program "$(sized 10 1000)" --backend embedded --variant $variant
	done
}

@test "a killed recorder frees its writers, and leaves a cut with no false violation" {
	for variant in fainc collect; do
		kill_at_random recorder "$(sized 5 1000)" --backend embedded --variant $variant
	done
}

@test "events stream to disk with none lost, in under 64 MiB" {
	ops=$(sized 1000000 25000000)
	# The recorder maps every lane that is in use, so its peak includes them.
	run -0 --separate-stderr record -- sh -c \
		'"$workload" flood 2 $0 && grep VmHWM /proc/$PPID/status' "$ops"
	holds run.cmon "$((2 * ops)) $((2 * ops)) 0 whole"
	read -r _ kib _ <<<"${lines[1]}"
	[[ ${CAUSALMON_SANITIZED-} ]] || ((kib < 16 * 1024))
}

@test "with every lane in use, the default monitor is still under 48 MiB" {
	for variant in fainc collect; do
		bytes=$(record --variant $variant -- sh -c \
			'stat -Lc %s /proc/self/fd/${CAUSALMON_RECORDER%%,*}')
		((bytes > 1 << 20 && bytes <= 48 << 20))
	done
}

@test "threads that come and go share a few lanes" {
	threads_share_lanes "$(sized 2000 100000)" --backend embedded
}

@test "a monitor is shared by sending its descriptor" {
	"$workload" pass embedded
}

@test "a program whose parent closed the descriptor still finds the recorder" {
	record -- bash -c 'eval "exec ${CAUSALMON_RECORDER%%,*}>&-"; "$workload" flood 1 10'
	holds run.cmon '10 10 0 whole'
}

@test "the recorder does not hand its monitor to another user" {
	setpriv --reuid=65534 true || skip "needs root"
	run -2 record -- bash -c 'eval "exec ${CAUSALMON_RECORDER%%,*}>&-"
		setpriv --reuid=65534 /proc/self/fd/8 flood 1 10 8<"$workload"'
	[[ $output == *'cannot be reached'* ]]
}

@test "children that outlive the command are followed" {
	run -7 record -- sh -c \
		'(while kill -0 $$; do sleep 0.05; done; "$workload" flood 1 10) & exit 7'
	holds run.cmon '10 10 0 whole'
}

@test "a child from before the recorder, which waits for its output, is not waited for" {
	timeout 300 bash -c 'exec 2> >(cat >/dev/null); exec "$causalmon" record -o run.cmon -- true'
}

@test "the status is the command's, as a shell gives it" {
	run -42 record -- sh -c 'exit 42'
	run -139 record -- sh -c 'ulimit -c 0; kill -SEGV $$'
	run -42 env --ignore-signal=CHLD "$causalmon" record -o run.cmon -- sh -c 'exit 42'
}

@test "a command that cannot start leaves an older file, and no other" {
	echo older >run.cmon
	run -127 record -- ./missing
	[[ $output == *'cannot run ./missing: No such file'* ]]
	run -126 record -- ./run.cmon
	[ "$(ls -A) $(<run.cmon)" = 'run.cmon older' ]
}

@test "a file that cannot be written, or a bad option, stops the command from running" {
	for file in missing/run.cmon . /dev/full; do
		run -2 record -o $file -- touch ran
		[[ $output == *"cannot write $file: "* ]]
	done
	run -2 record --model queu -- touch ran
	[[ $output == *"did you mean 'queue'"* ]]
	run -2 "$causalmon" record -- touch ran
	run -2 record
	[ -z "$(ls -A)" ]
}

@test "the command inherits its signals and standard descriptors unchanged" {
	look=(grep -E '^Sig(Blk|Ign)' /proc/self/status)
	[ "$(env --ignore-signal=HUP "$causalmon" record -o run.cmon -- "${look[@]}")" = \
		"$(env --ignore-signal=HUP "${look[@]}")" ]
	record -- sh -c '[ ! -e /proc/self/fd/0 ] && [ ! -e /proc/self/fd/2 ]' <&- 2>&-
	holds run.cmon '0 0 0 whole'
}

@test "a termination signal is passed on, and what follows it is still recorded" {
	for signal in TERM HUP INT; do
		rm -f ready
		start_script "trap '\"\$workload\" flood 1 10; exit 5' $signal
			touch ready; while :; do sleep 0.05; done"
		kill -$signal $!
		ends_with 5 $!
		holds run.cmon '10 10 0 whole'
	done
}

@test "Ctrl-C ends the command, and the file is finished" {
	export SHELL=/bin/sh
	status=0
	{ eventually test -e ready && printf '\3'; } | env --default-signal script -qec \
		'exec "$causalmon" record -o run.cmon -- sh -c "\"\$workload\" flood 1 10
			: >ready; exec sleep 300"' /dev/null || status=$?
	[ $status = 130 ]
	holds run.cmon '10 10 0 whole'
}

@test "a signal that kills a shell reaches the program that it ran" {
	echo 'trap ": >signalled; exit" TERM; : >ready; for _ in $(seq 6000); do sleep 0.05; done' >inner
	start_script 'sh inner; :'
	kill -TERM $!
	ends_with 143 $!
	eventually test -e signalled
}

@test "an orphan that will not end leaves the history cut short" {
	start_script 'trap "" TERM; sleep 300 & echo $! >orphan; : >ready'
	started+=("$(<orphan)")
	kill -TERM $!
	ends_with 0 $!
	holds run.cmon '0 0 0 cut'
	grep -q 'still run, so the history is cut short' messages
}

@test "an idle recorder has saved all, and sleeps" {
	start_script '"$workload" flood 1 10; : >ready; exec sleep 300'
	eventually holds run.cmon '10 10 0 cut'
	begin=$SECONDS
	sleep 1
	wakes=$(awk '/^voluntary/ { n += $2 } END { print n }' /proc/$!/task/*/status)
	ticks=$(awk '{ print $14 + $15 }' /proc/$!/stat)
	limit=$((200 + 10 * (SECONDS - begin)))
	kill $!
	ends_with 143 $!
	((wakes < limit && ticks < 30))
}

@test "with --refuse a stopped recorder holds nobody up, and the history says what it lacks" {
	run -0 --separate-stderr record --refuse --capacity 16 -- sh -c \
		'kill -STOP $PPID; "$workload" flood 1 100000; kill -CONT $PPID'
	[[ $stderr == *"incomplete, with "*" refused; "*"leave out --refuse"* ]]
	holds run.cmon "$((100000 - output)) $((100000 - output)) $output whole"
	run -3 "$causalmon" check run.cmon
}

@test "a full disk stops the recording but not the program, and the file opens" {
	unshare --map-root-user --mount true || skip "user namespaces are not allowed here"
	export -f fill_a_disk holds
	unshare --map-root-user --mount bash -c 'fill_a_disk --backend embedded'
	run -0 "$causalmon" export --format json -o full.json full.cmon
}

@test "a file size limit and a closed pipe end the recording in the same way" {
	run -2 prlimit --fsize=300000 "$causalmon" record -o run.cmon -- "$workload" flood 1 30000
	[[ $output == *'File too large; recording has stopped'* ]]
	holds run.cmon '[1-9]* * 0 cut'
	record -o - -- "$workload" flood 1 30000 2>messages | head -c 1000 >/dev/null
	grep -q 'Broken pipe; recording has stopped' messages
}

@test "a stray write into a lane is named, and the file opens" {
	run -2 record -- "$workload" scribble
	[[ $output == *'a stray write has hit a lane'* ]]
	holds run.cmon '* cut'
}

@test "the history can go to a pipe, with its model and placement" {
	record -o - --model queue --placement unilateral -- \
		sh -c 'echo noise; "$workload" queue 10' | cat >piped.cmon
	run -3 "$causalmon" check piped.cmon
	[[ $output == *unilateral* ]]
	record --model stack -- "$workload" flood 1 1
	run -2 "$causalmon" check run.cmon
	[[ $output == *stack* ]]
}

@test "a program that records nothing gets a warning" {
	run -0 record --quiet -- true
	[[ $output == *'warning: nothing was recorded'* ]]
}

@test "without the module, the commands that need it say so, and doctor says what works" {
	[ ! -e /sys/module/causalmon ] || skip "the module is loaded"
	for command in list watch 'dump 1 -o run.cmon' 'record --backend ioctl -o run.cmon true'; do
		# shellcheck disable=SC2086
		run -2 "$causalmon" $command
		[[ $output == *'module is not loaded'*'modprobe causalmon'* ]]
	done
	run -0 "$causalmon" doctor
	[[ $output == 'ok  recording: works by the embedded backend'*'NO  module: '*'not loaded'* ]]
	"$causalmon" doctor --json | jq -se 'length > 0 and all(has("cure") != .ok and has("finding"))'
}
