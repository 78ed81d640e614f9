// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Saving: a file is replaced whole or not at all. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/crc32c.h"
#include "lib/file.h"
#include "lib_fixture.h"

static int enter_folder(void **state)
{
	static char folder[32];

	*state = strcpy(folder, "/tmp/causalmon-save-XXXXXX");
	return !mkdtemp(folder) || chdir(folder);
}

/* Fails if a test has left a temporary file. */
static int leave_folder(void **state)
{
	unlink("file");
	unlink("link");
	return chdir("/") || rmdir(*state);
}

static void write_older_file(void)
{
	FILE *file = fopen("file", "w");

	fputs("older", file);
	fclose(file);
}

static void assert_file_opens_with(const char *bytes)
{
	FILE *file = fopen("file", "r");
	char found[16];

	assert_non_null(file);
	assert_int_equal(fread(found, 1, strlen(bytes), file), strlen(bytes));
	assert_memory_equal(found, bytes, strlen(bytes));
	fclose(file);
}

static int save_under_a_size_limit(struct cmon *mon)
{
	struct rlimit limit = { 1000, 1000 };

	signal(SIGXFSZ, SIG_IGN);
	setrlimit(RLIMIT_FSIZE, &limit);
	return -cmon_save(mon, "file");
}

static void a_failed_save_leaves_the_older_file(void **state)
{
	struct cmon *mon = open_monitor(1, 4096);

	while (record_one(mon, 1) >= 0)
		;
	write_older_file();
	assert_int_equal(finish_child(start_child(save_under_a_size_limit, mon)), EFBIG);
	assert_file_opens_with("older");
	cmon_close(mon);
}

static void a_save_keeps_the_older_files_mode_and_the_links_to_it(void **state)
{
	struct cmon *mon = open_monitor(1, 1);
	struct stat found;

	write_older_file();
	assert_int_equal(chmod("file", 0600) || symlink("file", "link"), 0);
	assert_int_equal(cmon_save(mon, "link"), 0);
	assert_file_opens_with(CMON_FILE_MAGIC);
	assert_int_equal(stat("file", &found), 0);
	assert_int_equal(found.st_mode & 0777, 0600);
	cmon_close(mon);
}

static void a_path_that_cannot_take_the_file_says_why(void **state)
{
	struct cmon *mon = open_monitor(1, 1);

	assert_int_equal(cmon_save(mon, "missing/file"), -ENOENT);
	assert_int_equal(cmon_save(mon, ""), -ENOENT);
	assert_int_equal(cmon_save(mon, "."), -EISDIR);
	assert_int_equal(cmon_save(mon, "/dev/full"), -ENOSPC);
	assert_int_equal(cmon_save(mon, "/dev/null"), 0);
	cmon_close(mon);
}

static void the_checksum_is_crc32c_however_it_is_split(void **state)
{
	assert_int_equal(cmon_crc32c(0, "123456789", 9), 0xe3069283);
	assert_int_equal(cmon_crc32c(cmon_crc32c(0, "1234", 4), "56789", 5), 0xe3069283);
}

#define IN_FOLDER(test) cmocka_unit_test_setup_teardown(test, enter_folder, leave_folder)

int main(void)
{
	const struct CMUnitTest tests[] = {
		IN_FOLDER(a_failed_save_leaves_the_older_file),
		IN_FOLDER(a_save_keeps_the_older_files_mode_and_the_links_to_it),
		IN_FOLDER(a_path_that_cannot_take_the_file_says_why),
		cmocka_unit_test(the_checksum_is_crc32c_however_it_is_split),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
