# SPDX-License-Identifier: GPL-2.0 OR MIT
# Judges one suite by its exit status and its output: one TAP stream, or several in a row.
# Prints a line for people, and writes "PASSED FAILED SKIPPED" to the file named by totals.

function note(text) {
	if (++noted <= 60)
		notes = notes "\n    " text
}

{ recent[NR % 20] = $0 }

/^1\.\.[0-9]+/ {
	plans++
	planned += substr($1, 4)
	skipped_plans += $1 == "1..0" && toupper($0) ~ /# SKIP/
	failing = 0
	next
}

/^(not )?ok( |$)/ {
	failing = 0
	if (toupper($0) ~ /# SKIP/)
		skipped++
	else if ($1 == "ok")
		passed++
	else
		failing = ++failed
}

failing { note($0) }

END {
	ran = passed + failed + skipped
	if (!plans || !planned && !skipped_plans)
		problem = "it planned no tests"
	else if (ran != planned)
		problem = "it planned " planned " tests and ran " ran
	else if (status && !failed)
		problem = "its exit status was " status
	if (problem)
		note("not ok: " problem "; it ended with:")
	if (problem || failed && noted == failed)
		for (i = NR > 20 ? NR - 19 : 1; i <= NR; i++)
			notes = notes "\n    | " recent[i % 20]
	failed += problem != ""
	skipped += skipped_plans
	print passed + 0, failed, skipped >totals
	printf "%-4s %-32s %4d ok%s%s  %d s%s\n", failed ? "FAIL" : "ok", suite, passed,
		failed ? ", " failed " not ok" : "", skipped ? ", " skipped " skipped" : "",
		seconds, failed ? notes "\n    (all of it: " FILENAME ")" : ""
}
