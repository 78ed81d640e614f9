# SPDX-License-Identifier: GPL-2.0 OR MIT
# Prints the code blocks in the given language of a Markdown or reST page, without their indent.

function indent_of(line) {
	match(line, /^ */)
	return RLENGTH
}

/^```/ {
	fenced = !fenced && $0 == "```" language
	next
}

fenced

inside && NF && indent_of($0) <= directive { inside = 0 }

inside && (NF || margin) {
	if (!margin)
		margin = indent_of($0)
	print substr($0, margin + 1)
}

$1 == ".." && $2 == "code-block::" && $3 == language {
	inside = 1
	directive = indent_of($0)
	margin = 0
}
