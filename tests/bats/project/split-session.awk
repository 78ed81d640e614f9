# SPDX-License-Identifier: GPL-2.0 OR MIT
# Splits a console session into entries: a command, byte 1, the output that is shown, byte 0.

function finish() {
	if (command != "")
		printf "%s%c%s%c", command, 1, shown, 0
	command = shown = ""
}

# A command goes on after a backslash or a pipe, and to the end of a here-document.
terminator != "" || continued {
	sub(/^> ?/, "")
	command = command "\n" $0
	if ($0 == terminator)
		terminator = ""
	continued = /[\\|]$/
	next
}

/^\$ / {
	finish()
	command = substr($0, 3)
	continued = /[\\|]$/
	if (match($0, /<< ?['"]?[A-Z]+/)) {
		terminator = substr($0, RSTART, RLENGTH)
		gsub(/[^A-Z]/, "", terminator)
	}
	next
}

{ shown = shown $0 "\n" }

END { finish() }
