# SPDX-License-Identifier: GPL-2.0 OR MIT
# Shared by the tests of the project as a whole: building, installing and the manual.
# shellcheck shell=bash

bats_require_minimum_version 1.5.0

root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../../..")
PATH=$PATH:/usr/sbin:/sbin
unset MAKEFLAGS MFLAGS MAKELEVEL

setup() {
	cd "$BATS_TEST_TMPDIR" || return
}

# Installs under the prefix $1, and makes that the only causalmon that programs find.
use_installed() {
	make -sC "$root" PREFIX="$1" install
	export PATH=$1/bin:$PATH PKG_CONFIG_PATH=$1/lib/pkgconfig
}

# Copies the files that a clone would have into $1.
copy_sources() {
	mkdir -p "$1"
	tar -C "$root" --exclude=./build --exclude=./.git --exclude='*.ko' -c . | tar -C "$1" -x
}

pages() {
	find "$root/README.md" "$root/Documentation" -name '*.md' -o -name '*.rst'
}

# blocks LANGUAGE PAGE [N]: the lines of the page's code blocks in that language, or of the Nth.
blocks() {
	awk -v language="$1" -v only="${3-}" -f "$root/tests/bats/project/code-blocks.awk" "$2"
}

# Prints the README's first C example.
readme_example() {
	blocks c "$root/README.md" 1
}

fail() {
	echo "$1"
	return 1
}
