// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The recording calls. The mapped and embedded backends run the very same ones.
 * None of them changes errno, which belongs to the operation being recorded.
 */
#include "lib/lane.h"

#define __slow_path __attribute__((noinline, cold))

static __slow_path int64_t direct_invoke_slow(struct cmon_lane *lane, unsigned int method,
					      uint64_t key, uint64_t arg0, uint64_t arg1)
{
	struct cmon_call call = { .key = key, .arg0 = arg0, .arg1 = arg1, .method = method };
	struct cmon *mon = lane->mon;
	int saved = errno;
	int64_t id;

	do {
		id = cmon_add_inv(&lane->writer, mon->config.variant, &call);
		if (id == -EAGAIN && mon->home->wait_for_room(mon, &lane->writer.log))
			id = cmon_refuse(&lane->writer, -ENOSPC);
	} while (id == -EAGAIN);
	errno = saved;
	return id;
}

/* Not cold: a client that keeps several operations open comes here every time. */
static __attribute__((noinline)) int direct_respond_any(struct cmon_lane *lane, int64_t id,
							unsigned int outcome, uint64_t result)
{
	struct cmon_reply reply = { .id = id, .result = result, .outcome = outcome };

	return id < 0 ? (int)id : cmon_add_res(&lane->writer, lane->mon->config.variant, &reply);
}

/* cmon_add_inv() with its rare half as a tail call, so that the rest needs no stack frame. */
static __always_inline int64_t direct_invoke(struct cmon_lane *lane, unsigned int method,
					     uint64_t key, uint64_t arg0, uint64_t arg1,
					     enum cmon_variant variant)
{
	struct cmon_call call = { .key = key, .arg0 = arg0, .arg1 = arg1, .method = method };
	const struct cmon_writer *writer = &lane->writer;
	uint64_t position = cmon_next_position(writer);

	if (unlikely(!cmon_inv_is_plain(writer, position, method) ||
		     cmon_inv_needs_cell(writer, variant)))
		return direct_invoke_slow(lane, method, key, arg0, arg1);
	cmon_record_inv(writer, variant, position, &call);
	return (int64_t)(writer->id_base + position);
}

static __always_inline int direct_respond(struct cmon_lane *lane, int64_t id, unsigned int outcome,
					  uint64_t result, enum cmon_variant variant)
{
	struct cmon_reply reply = { .id = id, .result = result, .outcome = outcome };
	const struct cmon_writer *writer = &lane->writer;
	uint64_t index = cmon_next_response(writer);

	if (unlikely(!cmon_res_is_plain(writer, index, &reply) ||
		     cmon_res_needs_cell(writer, variant)))
		return direct_respond_any(lane, id, outcome, result);
	cmon_record_res(writer, variant, cmon_draft_res(writer, index, index, false, &reply));
	return 0;
}

#define DEFINE_CALLS(name, variant, cells)                                                      \
	static int64_t name##_invoke(struct cmon_lane *lane, unsigned int method, uint64_t key, \
				     uint64_t arg0, uint64_t arg1)                              \
	{                                                                                       \
		return direct_invoke(lane, method, key, arg0, arg1, variant);                   \
	}                                                                                       \
	static int name##_respond(struct cmon_lane *lane, int64_t id, unsigned int outcome,     \
				  uint64_t result)                                              \
	{                                                                                       \
		return direct_respond(lane, id, outcome, result, variant);                      \
	}

CMON_VARIANTS(DEFINE_CALLS)
DEFINE_CALLS(narrow, CMON_STRIPED_NARROW, CMON_CELLS_PER_CPU)

static int lane_ioctl(const struct cmon_lane *lane, unsigned long command, void *argument)
{
	int saved = errno;
	int error = cmon_ioctl(lane->grant.fd, command, argument);

	errno = saved;
	return error;
}

static int64_t ioctl_invoke(struct cmon_lane *lane, unsigned int method, uint64_t key,
			    uint64_t arg0, uint64_t arg1)
{
	struct cmon_ioc_inv inv = { .method = method, .key = key, .arg = { arg0, arg1 } };
	int error = lane_ioctl(lane, CMON_IOC_ADD_INV, &inv);

	return error ? error : (int64_t)inv.id;
}

static int ioctl_respond(struct cmon_lane *lane, int64_t id, unsigned int outcome, uint64_t result)
{
	struct cmon_ioc_res res = { .outcome = outcome, .id = id, .result = result };

	return id < 0 ? (int)id : lane_ioctl(lane, CMON_IOC_ADD_RES, &res);
}

static int64_t disowned_invoke(struct cmon_lane *lane, unsigned int method, uint64_t key,
			       uint64_t arg0, uint64_t arg1)
{
	return -EPERM;
}

static int disowned_respond(struct cmon_lane *lane, int64_t id, unsigned int outcome,
			    uint64_t result)
{
	return -EPERM;
}

/* clang-format off */
#define ROW_INVOKE(name, variant, cells) \
	[variant] = name##_invoke,
#define ROW_RESPOND(name, variant, cells) \
	[variant] = name##_respond,
/* clang-format on */

void cmon_lane_bind(struct cmon_lane *lane, struct cmon *mon)
{
	static const typeof(lane->invoke) invoke[] = { CMON_VARIANTS(ROW_INVOKE) };
	static const typeof(lane->respond) respond[] = { CMON_VARIANTS(ROW_RESPOND) };
	struct cmon_log log;

	if (mon->backend == CMON_IOCTL) {
		lane->invoke = ioctl_invoke;
		lane->respond = ioctl_respond;
		return;
	}
	cmon_log_init(&log, &mon->config, &mon->layout, mon->control, lane->grant.lane,
		      lane->grant.memory);
	cmon_writer_init(&lane->writer, &log, &mon->layout, mon->control, mon->cells);
	lane->writer.may_wait = true;
	lane->invoke = invoke[mon->config.variant];
	lane->respond = respond[mon->config.variant];
	if (mon->config.variant == CMON_STRIPED && mon->layout.nr_cells <= 64) {
		lane->invoke = narrow_invoke;
		lane->respond = narrow_respond;
	}
}

void cmon_lane_disown(struct cmon_lane *lane)
{
	lane->invoke = disowned_invoke;
	lane->respond = disowned_respond;
}

int64_t cmon_lane_invoke(struct cmon_lane *lane, unsigned int method, uint64_t key, uint64_t arg0,
			 uint64_t arg1)
{
	return lane->invoke(lane, method, key, arg0, arg1);
}

int cmon_lane_respond(struct cmon_lane *lane, int64_t id, unsigned int outcome, uint64_t result)
{
	return lane->respond(lane, id, outcome, result);
}

static __slow_path int64_t thread_invoke_slow(struct cmon *mon, unsigned int method, uint64_t key,
					      uint64_t arg0, uint64_t arg1)
{
	int saved = errno;
	int error = cmon_thread_find(mon) ? 0 : cmon_thread_join(mon);

	if (error)
		mon->home->count_lost(mon);
	errno = saved;
	return error ? error : cmon_lane_invoke(cmon_thread_lanes, method, key, arg0, arg1);
}

static __slow_path int thread_respond_slow(struct cmon *mon, int64_t id, unsigned int outcome,
					   uint64_t result)
{
	int saved = errno;
	int error;

	if (id < 0)
		error = (int)id;
	else if (cmon_thread_find(mon))
		error = cmon_lane_respond(cmon_thread_lanes, id, outcome, result);
	else
		error = cmon_precedes(mon, id, id) == -ENOENT ? -ENOENT : -EXDEV;
	errno = saved;
	return error;
}

int64_t cmon_invoke(struct cmon *mon, unsigned int method, uint64_t key, uint64_t arg0,
		    uint64_t arg1)
{
	struct cmon_lane *lane = cmon_thread_lanes;

	if (unlikely(__atomic_load_n(&lane->mon, __ATOMIC_RELAXED) != mon))
		return thread_invoke_slow(mon, method, key, arg0, arg1);
	return lane->invoke(lane, method, key, arg0, arg1);
}

int cmon_respond(struct cmon *mon, int64_t id, unsigned int outcome, uint64_t result)
{
	struct cmon_lane *lane = cmon_thread_lanes;

	if (unlikely(__atomic_load_n(&lane->mon, __ATOMIC_RELAXED) != mon))
		return thread_respond_slow(mon, id, outcome, result);
	return lane->respond(lane, id, outcome, result);
}
