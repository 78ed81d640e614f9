// SPDX-License-Identifier: GPL-2.0 OR MIT
/* One order for ioctl, mapped, 32-bit and kernel writers, and while CPUs come and go. */
#include <libgen.h>
#include <limits.h>
#include <sys/socket.h>

#include "kernel_writer.h"
#include "snapshot.h"
#include "ticket.h"

enum kind { IOCTL_64, MAPPED_64, IOCTL_32, MAPPED_32, KERNEL, NR_KINDS };

struct writer {
	struct cmon *handle;
	struct cmon_lane *lane;
	pid_t child;
	int fd; /* the way to a 32-bit child, or to the kernel's writer */
	pthread_t thread;
};

static struct monitor mon;
static int counter_fd;
static uint32_t *counter;
static bool stop;

static void start_monitor(enum cmon_variant variant, uint32_t capacity)
{
	mon = MONITOR(.variant = variant, .max_lanes = NR_KINDS, .capacity = capacity);
	counter_fd = MUST(memfd_create("tickets", MFD_CLOEXEC));
	MUST(ftruncate(counter_fd, PAGE));
	counter = map(counter_fd, 0, PAGE, READ_WRITE);
}

static void start_client32(struct writer *writer, const char *backend)
{
	char self[PATH_MAX] = "";
	int ends[2];

	MUST(readlink("/proc/self/exe", self, sizeof(self) - 1));
	MUST(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends));
	writer->child = spawn();
	if (!writer->child) {
		dup2(ends[1], STDIN_FILENO);
		dup2(ends[1], STDOUT_FILENO);
		MUST(execl(text("%s/client32", dirname(self)), "client32", text("%d", dup(mon.fd)),
			   text("%d", dup(counter_fd)), backend, NULL));
	}
	close(ends[1]);
	writer->fd = ends[0];
}

static struct writer writer_start(enum kind kind)
{
	struct writer writer = { .fd = -1 };

	if (kind == KERNEL) {
		writer.fd = kernel_writer_open();
	} else if (kind == IOCTL_32 || kind == MAPPED_32) {
		start_client32(&writer, kind == IOCTL_32 ? "ioctl" : "mapped");
	} else {
		MUST(cmon_attach(&writer.handle, mon.fd,
				 kind == IOCTL_64 ? CMON_IOCTL : CMON_MAPPED));
		MUST(cmon_join(writer.handle, &writer.lane));
	}
	return writer;
}

static void writer_end(struct writer *writer)
{
	cmon_leave(writer->lane);
	cmon_close(writer->handle);
	close(writer->fd);
	if (writer->child)
		assert_int_equal(reap(writer->child), 0);
}

static int64_t writer_run(struct writer *writer, uint32_t count)
{
	int64_t id = 0;

	if (writer->child) {
		assert_int_equal(write(writer->fd, &count, sizeof(count)), sizeof(count));
		assert_int_equal(read(writer->fd, &id, sizeof(id)), sizeof(id));
		return id;
	}
	while (count-- && id >= 0)
		id = writer->lane ? ticket_draw(writer->lane, counter) :
				    kernel_writer_record(writer->fd, mon.fd, counter);
	assert_in_range(id, 0, INT64_MAX);
	return id;
}

struct operation {
	uint64_t id, result;
};

static int by_result(const void *a, const void *b)
{
	const struct operation *left = a, *right = b;

	return (left->result > right->result) - (left->result < right->result);
}

/* Appends a lane's operations to @operations, and asserts that its stamps never fall. */
static size_t gather(uint32_t number, struct operation *operations)
{
	void *memory = map_lane(&mon, (struct lane){ .number = number }, PROT_READ);
	const struct cmon_inv_record *invocations = memory + mon.layout.invocations;
	const struct cmon_res_record *responses = memory + mon.layout.responses;
	size_t count = ((struct cmon_lane_header *)memory)->responses;

	for (size_t i = 0; i < count; i++) {
		operations[i] = (struct operation){ CMON_ID(number, i), responses[i].result };
		assert_true(invocations[i].stamp <= responses[i].stamp);
		assert_true(!i || responses[i - 1].stamp <= invocations[i].stamp);
	}
	return count;
}

static void assert_no_false_precedence(void)
{
	struct cmon_stats stats = stats_of(&mon);
	struct operation *all = calloc(stats.responses, sizeof(*all));
	size_t count = 0;

	assert_non_null(all);
	for (uint32_t lane = 0; lane < stats.lanes; lane++)
		count += gather(lane, all + count);
	qsort(all, count, sizeof(*all), by_result);
	for (size_t i = 1; i < count; i++)
		if (all[i - 1].result < all[i].result)
			assert_int_equal(precedes(&mon, all[i].id, all[i - 1].id), 0);
	assert_int_equal(stats.refused, 0);
	free(all);
}

static void *draw_many(void *writer)
{
	writer_run(writer, scale(100, 10000));
	return NULL;
}

static void every_kind_of_writer_is_on_one_order(void **state)
{
	for (uint32_t variant = 0; variant < NR_VARIANTS; variant++) {
		struct writer writers[NR_KINDS];
		int64_t ids[2 * NR_KINDS];

		start_monitor(variant, scale(256, 32768));
		for (enum kind kind = 0; kind < NR_KINDS; kind++)
			writers[kind] = writer_start(kind);
		for (int i = 0; i < 2 * NR_KINDS; i++) {
			move_to_cpu(i % nr_cpus());
			ids[i] = writer_run(&writers[i % NR_KINDS], 1);
		}
		for (int a = 0; a < 2 * NR_KINDS; a++)
			for (int b = 0; b < 2 * NR_KINDS; b++)
				if (precedes(&mon, ids[a], ids[b]) != (a < b))
					fail_msg("variant %u misorders calls %d and %d", variant, a,
						 b);

		move_to_any_cpu();
		for (enum kind kind = 0; kind < NR_KINDS; kind++)
			writers[kind].thread = start_thread(draw_many, &writers[kind]);
		for (enum kind kind = 0; kind < NR_KINDS; kind++) {
			pthread_join(writers[kind].thread, NULL);
			writer_end(&writers[kind]);
		}
		assert_no_false_precedence();
	}
}

static void a_kernel_lane_never_passes_to_user_space(void **state)
{
	int writer = kernel_writer_open();
	int read_only;

	start_monitor(CMON_FAINC, 8);
	assert_int_equal(kernel_writer_record(writer, mon.fd, counter), CMON_ID(0, 0));
	for (uint32_t lane = 1; lane < NR_KINDS; lane++)
		assert_int_equal(join(&mon, CMON_JOIN_MAPPED).number, lane);
	assert_rejected(&mon, EUSERS, try_join(&mon, CMON_JOIN_MAPPED));
	assert_int_equal(kernel_writer_record(writer, mon.fd, counter), CMON_ID(0, 1));

	read_only = MUST(CALL(device(), CMON_IOC_OPEN, cmon_ioc_open, .id = mon.id));
	assert_rejected(&mon, EBADF, kernel_writer_record(writer, read_only, counter));
	assert_rejected(&mon, EBADF, kernel_writer_record(writer, device(), counter));
}

static void *draw_until_stopped(void *writer)
{
	for (uint32_t i = 0; i < mon.config.capacity / 16; i++) {
		if (__atomic_load_n(&stop, __ATOMIC_RELAXED))
			break;
		writer_run(writer, 8);
		usleep(5000);
	}
	return NULL;
}

static void set_online(unsigned int cpu, bool online)
{
	MUST(write_file(text("/sys/devices/system/cpu/cpu%u/online", cpu), online ? "1" : "0"));
}

/* The CPU's last event must stay before later ones, although its cell's CPU has gone. */
static void unplug_and_replug(unsigned int cpu, struct writer *before, struct writer *after)
{
	int64_t early, late;

	move_to_cpu(cpu);
	early = writer_run(before, 8);
	set_online(cpu, false);
	late = writer_run(after, 1);
	set_online(cpu, true);
	assert_int_equal(precedes(&mon, early, late), 1);
	move_to_cpu(cpu);
	assert_int_equal(precedes(&mon, late, writer_run(before, 1)), 1);
}

static void stamps_stay_monotonic_while_cpus_come_and_go(void **state)
{
	for (uint32_t variant = 0; variant < NR_VARIANTS; variant++) {
		struct writer writers[4];

		start_monitor(variant, scale(1024, 32768));
		stop = false;
		move_to_any_cpu();
		for (size_t i = 0; i < ARRAY_SIZE(writers); i++)
			writers[i] = writer_start(i % 2 ? MAPPED_64 : IOCTL_64);
		for (int i = 2; i < 4; i++)
			writers[i].thread = start_thread(draw_until_stopped, &writers[i]);
		for (unsigned int i = 0; i < scale(variant == CMON_STRIPED ? 2 : 1, 30); i++)
			unplug_and_replug(1 + (variant + i) % (nr_cpus() - 1), &writers[i % 2],
					  &writers[!(i % 2)]);

		__atomic_store_n(&stop, true, __ATOMIC_RELAXED);
		for (int i = 2; i < 4; i++)
			pthread_join(writers[i].thread, NULL);
		for (size_t i = 0; i < ARRAY_SIZE(writers); i++)
			writer_end(&writers[i]);
		assert_no_false_precedence();
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_kernel_lane_never_passes_to_user_space),
		TEST(every_kind_of_writer_is_on_one_order),
		TEST(stamps_stay_monotonic_while_cpus_come_and_go),
	};

	return cmocka_run_group_tests(tests, kernel_writer_load, kernel_writer_unload);
}
