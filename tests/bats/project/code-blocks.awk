# SPDX-License-Identifier: GPL-2.0 OR MIT
# Prints the code blocks in the given language of a Markdown or reST page, without their indent.
# If "only" is set, it prints just the block of that number.

function indent_of(line) {
	match(line, /^ */)
	return RLENGTH
}

function emit(line) {
	if (!only || count == only)
		print line
}

/^```/ {
	fenced = !fenced && $0 == "```" language
	count += fenced
	next
}

fenced { emit($0) }

inside && NF && indent_of($0) <= directive { inside = 0 }

inside && (NF || margin) {
	if (!margin)
		margin = indent_of($0)
	emit(substr($0, margin + 1))
}

$1 == ".." && $2 == "code-block::" && $3 == language {
	inside = 1
	count++
	directive = indent_of($0)
	margin = 0
}
