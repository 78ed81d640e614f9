# SPDX-License-Identifier: GPL-2.0 OR MIT
# Folders in ~/.cache/causalmon that are made once from Debian's packages, by whoever asks first.
# shellcheck shell=bash

# shellcheck source=scripts/common.bash
. "$(dirname "${BASH_SOURCE[0]}")/common.bash"

version_of() {
	apt-cache show --no-all-versions "$1" 2>/dev/null | sed -n 's/^Version: //p' | grep .
}

# Whether apt's lists know of the package $1, and are recent enough for its file to be there.
can_download() {
	version_of "$1" >/dev/null &&
		[[ $(find /var/lib/apt/lists -maxdepth 0 -mtime -1) ]]
}

# Unpacks the named packages into the working folder. apt's options may come first.
unpack() {
	local deb

	apt-get -qq -o APT::Sandbox::User=root download "$@" ||
		die "the download failed; check the network, and run 'apt-get update'"
	for deb in *.deb; do
		say "unpacking ${deb%%_*}"
		dpkg-deb -x "$deb" .
		rm "$deb"
	done
}

# A folder counts once it holds "ready". Headers record their path, so it is filled in place.
print_cached() {
	local ready=("$cache/$1"_*/ready)

	((${#ready[@]})) && dirname "${ready[-1]}"
}

# cached STEM PACKAGE COMMAND...: prints the folder STEM_VERSION, where VERSION is PACKAGE's.
# If there is none of any version, COMMAND is run in it first.
cached() {
	local folder lock version

	print_cached "$1" && return
	mkdir -p "$cache"
	exec {lock}>"$cache/$1.lock"
	flock -n "$lock" || { say "waiting for another run that prepares $1" && flock "$lock"; }
	print_cached "$1" && return

	"$root/scripts/setup" fetch
	can_download "$2" || "$root/scripts/setup" --update || true
	version=$(version_of "$2") || die "apt does not know $2; this needs Debian 12 on x86-64"
	folder=$cache/$1_${version//[^[:alnum:].]/-}
	say "preparing $folder"
	rm -rf "$folder"
	mkdir "$folder"
	cd "$folder"
	forget_make
	"${@:3}" >&2
	touch ready
	echo "$folder"
}
