// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The guest around the module: its files, processes, users and CPUs. */
#include <fcntl.h>
#include <grp.h>
#include <inttypes.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "system.h"

unsigned int scale(unsigned int usual, unsigned int soak)
{
	const char *setting = getenv("CAUSALMON_SOAK");

	return setting && *setting ? soak : usual;
}

const char *text(const char *format, ...)
{
	static __thread char texts[4][512];
	static __thread unsigned int next;
	char *result = texts[next++ % ARRAY_SIZE(texts)];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(result, sizeof(*texts), format, arguments);
	va_end(arguments);
	return result;
}

static ssize_t close_after(int fd, ssize_t result)
{
	if (result < 0)
		result = -errno;
	close(fd);
	return result;
}

int read_line(const char *path, char *line, size_t size)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t length = fd < 0 ? -errno : close_after(fd, read(fd, line, size - 1));

	line[length < 0 ? 0 : length] = '\0';
	line[strcspn(line, "\n")] = '\0';
	return length < 0 ? length : 0;
}

int write_file(const char *path, const char *content)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	ssize_t length = fd < 0 ? -errno : close_after(fd, write(fd, content, strlen(content)));

	return length < 0 ? length : 0;
}

uint64_t read_number(const char *path)
{
	char line[32], *end;
	uint64_t number;

	succeeded(read_line(path, line, sizeof(line)), path);
	number = strtoull(line, &end, 10);
	assert_true(end > line && !*end);
	return number;
}

uint64_t total(const char *name)
{
	return read_number(text(SYSFS "/stats/%s", name));
}

const char *monitor_file(uint64_t id, const char *name)
{
	return text(SYSFS "/monitors/%" PRIu64 "/%s", id, name);
}

/* Or cmocka would jump to the next test, in a child too. */
static void abort_on_failure(void)
{
	setenv("CMOCKA_TEST_ABORT", "1", 0);
}

pid_t spawn(void)
{
	pid_t child;

	fflush(NULL);
	child = MUST(fork());
	if (!child) {
		abort_on_failure();
		signal(SIGSEGV, SIG_DFL);
		signal(SIGBUS, SIG_DFL);
		prctl(PR_SET_PDEATHSIG, SIGKILL);
	}
	return child;
}

pthread_t start_thread(void *(*run)(void *), void *argument)
{
	pthread_t thread;

	abort_on_failure();
	assert_int_equal(pthread_create(&thread, NULL, run, argument), 0);
	return thread;
}

int reap(pid_t child)
{
	int status;

	MUST(waitpid(child, &status, 0));
	return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

void kill_and_reap(pid_t child)
{
	MUST(kill(child, SIGKILL));
	assert_int_equal(reap(child), -SIGKILL);
}

bool in_child(void)
{
	pid_t child = spawn();

	if (child)
		assert_int_equal(reap(child), 0);
	return !child;
}

void become(uid_t user)
{
	device();
	MUST(setgroups(0, NULL));
	MUST(setresgid(user, user, user));
	MUST(setresuid(user, user, user));
}

void move_to_cpu(int cpu)
{
	cpu_set_t set;

	CPU_ZERO(&set);
	CPU_SET(cpu, &set);
	MUST(sched_setaffinity(0, sizeof(set), &set));
}

void move_to_any_cpu(void)
{
	cpu_set_t set;

	memset(&set, 0xff, sizeof(set));
	MUST(sched_setaffinity(0, sizeof(set), &set));
}

unsigned int nr_cpus(void)
{
	return sysconf(_SC_NPROCESSORS_CONF);
}

void *shared_memory(size_t size)
{
	void *memory = mmap(NULL, size, READ_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	assert_ptr_not_equal(memory, MAP_FAILED);
	return memory;
}

int module_file(const char *name)
{
	const char *path = text("%s/%s.ko", getenv("CAUSALMON_MODULES") ?: ".", name);

	return succeeded(open(path, O_RDONLY | O_CLOEXEC), path);
}

void load_module(const char *name)
{
	int fd = module_file(name);

	MUST(syscall(SYS_finit_module, fd, "", 0));
	close(fd);
}

int unload_module(const char *name)
{
	return syscall(SYS_delete_module, name, O_NONBLOCK) ? -errno : 0;
}

static void unmap_monitors(void)
{
	FILE *maps = fopen("/proc/self/maps", "re");
	char line[512], *rest;

	assert_non_null(maps);
	while (fgets(line, sizeof(line), maps)) {
		uintptr_t start = strtoul(line, &rest, 16);

		if (strstr(line, "anon_inode:[causalmon"))
			munmap((void *)start, strtoul(rest + 1, NULL, 16) - start);
	}
	fclose(maps);
}

int clean_up(void **state)
{
	move_to_any_cpu();
	device_close();
	closefrom(STDERR_FILENO + 1);
	unmap_monitors();
	return total("monitors") || total("lanes") || total("memory");
}
