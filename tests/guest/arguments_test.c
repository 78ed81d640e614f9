// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What every ioctl does with a bad, short or grown argument, or the wrong descriptor. */
#include <fcntl.h>
#include <sys/resource.h>

#include "commands.h"
#include "snapshot.h"

static struct scene scene;

static void unknown_flags_are_einval(const struct command *command)
{
	union argument argument = scene.argument;

	if (command->flags_offset < 0)
		return;
	argument.bytes[command->flags_offset + 3] = 0x80;
	assert_rejected(&scene.mon, EINVAL, call(scene.fd, command->number, &argument));
}

static void bad_pointers_are_efault(const struct command *command)
{
	size_t size = _IOC_SIZE(command->number);
	void *page = shared_memory(2 * PAGE);
	void *end = page + PAGE;

	assert_rejected(&scene.mon, EFAULT, call(scene.fd, command->number, NULL));
	assert_rejected(&scene.mon, EFAULT, call(scene.fd, command->number, (void *)-PAGE));

	MUST(mprotect(end, PAGE, PROT_NONE));
	memcpy(end - size + 1, &scene.argument, size - 1);
	assert_rejected(&scene.mon, EFAULT, call(scene.fd, command->number, end - size + 1));
	memcpy(end - size, &scene.argument, size);
	assert_rejected(&scene.mon, EFAULT,
			call(scene.fd, resized(command->number, size + 8), end - size));

	MUST(mprotect(page, PAGE, PROT_READ));
	if (_IOC_DIR(command->number) & _IOC_READ)
		assert_rejected(&scene.mon, EFAULT, call(scene.fd, command->number, end - size));
	munmap(page, 2 * PAGE);
}

static void short_structs_are_einval(const struct command *command)
{
	unsigned long shorter = resized(command->number, _IOC_SIZE(command->number) - 1);

	assert_rejected(&scene.mon, EINVAL, call(scene.fd, shorter, &scene.argument));
	assert_rejected(&scene.mon, EINVAL,
			call(scene.fd, resized(command->number, 0), &scene.argument));
}

static void other_descriptors_say_enotty(const struct command *command)
{
	for (enum target target = 0; target < NR_TARGETS; target++)
		if (target != command->target)
			assert_rejected(&scene.mon, ENOTTY,
					call(scene.fds[target], command->number, &scene.argument));
	assert_rejected(&scene.mon, ENOTTY,
			call(scene.fd, command->number ^ 0x80, &scene.argument));
	assert_rejected(&scene.mon, ENOTTY,
			call(scene.fd, command->number ^ 1U << _IOC_TYPESHIFT, &scene.argument));
}

static int call_without_descriptors(const struct command *command)
{
	struct rlimit usual;
	int result;

	MUST(getrlimit(RLIMIT_NOFILE, &usual));
	MUST(setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 0, usual.rlim_max }));
	result = call(scene.fd, command->number, &scene.argument);
	MUST(setrlimit(RLIMIT_NOFILE, &usual));
	return result;
}

static bool returns_descriptor(const struct command *command)
{
	return command->number == CMON_IOC_CREATE || command->number == CMON_IOC_OPEN ||
	       command->number == CMON_IOC_JOIN || command->number == CMON_IOC_DRAIN;
}

/* The call that succeeds here also shows that each failure before had just one cause. */
static void grown_structs_work_if_their_tail_is_zero(const struct command *command)
{
	size_t size = _IOC_SIZE(command->number);
	unsigned long grown = resized(command->number, size + 16);
	unsigned char *tail = scene.argument.bytes + size;
	int result;

	tail[15] = tail[16] = 1;
	if (_IOC_DIR(command->number) & _IOC_WRITE) {
		assert_rejected(&scene.mon, E2BIG, call(scene.fd, grown, &scene.argument));
		tail[15] = 0;
	}
	result = MUST(call(scene.fd, grown, &scene.argument));
	assert_int_equal(tail[15], 0);
	assert_int_equal(tail[16], 1);
	if (returns_descriptor(command))
		assert_int_equal(fcntl(result, F_GETFD), FD_CLOEXEC);
}

static void check_arguments(void **state)
{
	const struct command *command = *state;

	scene_set(&scene, command, CMON_FAINC);
	unknown_flags_are_einval(command);
	bad_pointers_are_efault(command);
	short_structs_are_einval(command);
	other_descriptors_say_enotty(command);
	if (returns_descriptor(command))
		assert_rejected(&scene.mon, EMFILE, call_without_descriptors(command));
	grown_structs_work_if_their_tail_is_zero(command);
}

int main(void)
{
	struct CMUnitTest tests[NR_COMMANDS];
	char names[NR_COMMANDS][64];

	for (int i = 0; i < NR_COMMANDS; i++) {
		snprintf(names[i], sizeof(*names), "%s_checks_its_argument", commands[i].name);
		tests[i] = (struct CMUnitTest){ names[i], check_arguments, NULL, clean_up,
						(void *)&commands[i] };
	}
	return cmocka_run_group_tests(tests, NULL, NULL);
}
