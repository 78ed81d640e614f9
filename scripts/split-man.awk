# SPDX-License-Identifier: GPL-2.0 OR MIT
# Turns what "kernel-doc -man" prints for one header into a section 3 page for each call.

BEGIN { library = header == "causalmon.h" ? "causalmon" : "causalmon-check" }

/^\.TH / {
	split($0, quoted, "\"")
	page = quoted[2] ~ /^cmon_/ ? folder "/" quoted[2] ".3" : "/dev/null"
	printf ".TH %s 3 \"%s\" \"causalmon %s\"\n", quoted[2], quoted[6], version >page
	next
}

{ print >page }

/^\.SH SYNOPSIS/ {
	print ".B #include <" header ">\n.PP" >page
	print "Build with \\fBpkg\\-config \\-\\-cflags \\-\\-libs " library "\\fP.\n.PP" >page
}
