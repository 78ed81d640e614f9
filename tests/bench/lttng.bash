# SPDX-License-Identifier: GPL-2.0 OR MIT
# A private LTTng session daemon in $LTTNG_HOME, a temporary folder. Both go when the script ends.
# shellcheck shell=bash

LTTNG_HOME=$(mktemp -d)
export LTTNG_HOME
daemon=
as_user=()

finish() {
	if [[ $daemon ]]; then
		kill "$daemon" && wait "$daemon"
	fi || true
	rm -rf "$LTTNG_HOME"
}
trap finish EXIT

lttng() {
	"${as_user[@]}" "$(type -P lttng)" --no-sessiond "$@"
}

# Starts the daemon, and moves into its folder, with a copy of the program $1.
start_daemon() {
	cp "$1" "$LTTNG_HOME/program"
	# Root's daemon is the whole system's; only another user can have a private one.
	if ((EUID == 0)); then
		chown -R nobody "$LTTNG_HOME"
		as_user=(setpriv --reuid=nobody --regid="$(id -g nobody)" --clear-groups)
	fi
	cd "$LTTNG_HOME" || return

	"${as_user[@]}" lttng-sessiond --no-kernel --quiet &
	daemon=$!
	for _ in {1..100}; do
		lttng list &>/dev/null && break
		sleep 0.1
	done
}

run_traced() {
	LTTNG_UST_REGISTER_TIMEOUT=30000 "${as_user[@]}" ./program "$@"
}
