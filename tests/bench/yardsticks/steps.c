// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Follows one recorded operation an instruction at a time. Children of one
 * process have their code at the same addresses, so their paths can be compared.
 */
#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/ptrace.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/cli.h"
#include "yardsticks.h"

enum { MAX_PATH = 2048, MAX_STEPS = 1 << 17, MAX_LANES = 3 };

/* The linker's bounds of this program's code, which holds the library. */
extern const char text_start[] __asm__("__executable_start");
extern const char text_end[] __asm__("etext");

struct path {
	size_t length;
	uint64_t addresses[MAX_PATH];
};

static void move_to(const struct cpu *cpu)
{
	cpu_set_t set = {};

	CPU_SET(cpu->id, &set);
	must(sched_setaffinity(0, sizeof(set), &set) ? -errno : 0, "pin a thread");
}

static __attribute__((noinline)) void operation(struct cmon *mon)
{
	cmon_respond(mon, cmon_invoke(mon, CMON_CAS, 1, 2, 3), CMON_DONE, 4);
}

/* The path runs from one call of this to the next. */
static __attribute__((noinline)) void mark(void)
{
	asm volatile("" ::: "memory");
}

/* Each lane is used from a CPU of its own, if there are enough, so that Striped has its cell. */
static void __attribute__((noreturn))
be_followed(const struct settings *settings, struct cmon_options options, size_t lanes)
{
	struct cmon *mon = open_monitor(options.variant, options.backend, MAX_LANES, 16);
	struct cpu cpus[MAX_LANES];
	struct cmon_lane *lane;

	topology_pin(&settings->topology, PIN_COMPACT, cpus, lanes);
	while (--lanes) {
		move_to(&cpus[lanes]);
		must(cmon_join(mon, &lane), "join a lane");
		must(logger_lane_api.run(NULL, lane, 1), "record");
	}
	move_to(&cpus[0]);
	must(logger_thread_api.run(&(struct trial){ .shared = mon }, NULL, 2), "record");
	if (ptrace(PTRACE_TRACEME, 0, NULL, NULL))
		cli_fail("cannot be single-stepped: ptrace: %s", strerror(errno));
	raise(SIGSTOP);
	mark();
	operation(mon);
	mark();
	_exit(0);
}

static uint64_t next_address(pid_t child)
{
	struct __ptrace_syscall_info info;
	int status;

	if (ptrace(PTRACE_SINGLESTEP, child, NULL, NULL) || waitpid(child, &status, 0) < 0 ||
	    ptrace(PTRACE_GET_SYSCALL_INFO, child, sizeof(info), &info) < 0)
		cli_fail("cannot single-step: %s", strerror(errno));
	return info.instruction_pointer;
}

/* The C library and the vDSO are left out: reading the clock retries at every tick. */
static void follow(const struct settings *settings, enum cmon_variant variant,
		   enum cmon_backend backend, size_t lanes, struct path *path)
{
	int status, marks = 0;
	pid_t child;

	/* On the child's own CPU a step wakes no other, which is slow in an emulator. */
	move_to(&settings->topology.cpus[0]);
	child = fork();
	if (!child)
		be_followed(settings,
			    (struct cmon_options){ .variant = variant, .backend = backend }, lanes);
	if (child < 0 || waitpid(child, &status, 0) < 0 || !WIFSTOPPED(status))
		cli_fail("there is no child to single-step");
	ptrace(PTRACE_SETOPTIONS, child, NULL, PTRACE_O_EXITKILL);
	*path = (struct path){};
	for (size_t steps = 0; marks < 2; steps++) {
		uint64_t address = next_address(child);

		if (steps == MAX_STEPS || path->length == MAX_PATH)
			cli_fail("an operation took more instructions than can be followed");
		marks += address == (uintptr_t)mark;
		if (marks && address >= (uintptr_t)text_start && address < (uintptr_t)text_end)
			path->addresses[path->length++] = address;
	}
	kill(child, SIGKILL);
	waitpid(child, &status, 0);
}

static json_t *instructions_row(const struct settings *settings, enum cmon_variant variant)
{
	static const char *const fields[] = { "1_lane", "2_lanes", "3_lanes" };
	bool has_module = !access(CMON_DEVICE, R_OK | W_OK), same = true;
	static struct path embedded, mapped;
	json_t *row = json_object();

	for (size_t lanes = 1; lanes <= MAX_LANES; lanes++) {
		follow(settings, variant, CMON_EMBEDDED, lanes, &embedded);
		json_object_set_new(row, fields[lanes - 1],
				    json_integer((json_int_t)embedded.length));
		if (!has_module)
			continue;
		follow(settings, variant, CMON_MAPPED, lanes, &mapped);
		same &= !memcmp(&embedded, &mapped, sizeof(mapped));
	}
	json_object_set_new(row, "mapped",
			    json_string(!has_module ? "no module" :
					same	    ? "identical" :
						      "different"));
	return row;
}

void study_instructions(const struct settings *settings)
{
	static const struct table_column columns[] = {
		{ "variant", "variant", 0 },	{ "1_lane", "1 lane", 0 },
		{ "2_lanes", "2 lanes", 0 },	{ "3_lanes", "3 lanes", 0 },
		{ "mapped", "mapped path", 0 }, {},
	};

	present_variants(settings,
			 "Instructions an operation (two events), embedded, with the caller's",
			 columns, instructions_row);
}
