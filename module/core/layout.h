/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* From a monitor's settings to the place of everything in its memory. */
#ifndef CMON_CORE_LAYOUT_H
#define CMON_CORE_LAYOUT_H

#include "variants.h"

static inline __u64 cmon_round_up(__u64 size, __u64 unit)
{
	return (size + unit - 1) & ~(unit - 1);
}

/* Checks @config, and fills in its defaults. */
static inline int cmon_config_settle(struct cmon_config *config)
{
	bool views;
	__u32 capacity = 1;

	if (config->variant >= CMON_NR_VARIANTS || config->placement > CMON_UNILATERAL ||
	    config->flags & ~CMON_CONFIG_IOCTL_ONLY || config->reserved[0] || config->reserved[1] ||
	    config->reserved[2])
		return -EINVAL;
	if (config->max_lanes > CMON_MAX_LANES || config->capacity > CMON_MAX_CAPACITY)
		return -ERANGE;

	views = cmon_variant_cells[config->variant] == CMON_CELLS_PER_LANE;
	if (!config->max_lanes)
		config->max_lanes = views ? 16 : 64;
	if (!config->capacity)
		config->capacity = views ? 1 << 16 : 1 << 18;
	while (capacity < config->capacity)
		capacity *= 2;
	config->capacity = capacity;
	return 0;
}

static inline void cmon_layout_cells(struct cmon_layout *layout, const struct cmon_config *config,
				     __u32 nr_cpus, __u32 page_size)
{
	layout->cell_stride = CMON_CELL_PADDING;
	/*
	 * Not at the start of a page, like a lane's lengths: a CPU that compares
	 * only the low 12 bits of two addresses makes the stamp wait for them.
	 */
	layout->first_cell = 2 * CMON_CELL_PADDING;
	switch (cmon_variant_cells[config->variant]) {
	case CMON_CELLS_NONE:
		break;
	case CMON_CELLS_ONE:
		layout->nr_cells = 1;
		break;
	case CMON_CELLS_PER_CPU:
		/*
		 * A page each, so that each can be on its CPU's node, and a little
		 * more, so that they do not all fall into one cache set.
		 */
		layout->nr_cells = nr_cpus;
		layout->first_cell += cmon_round_up(nr_cpus / 8 + 1, page_size);
		layout->cell_stride += page_size;
		break;
	case CMON_CELLS_PER_LANE:
		layout->nr_cells = config->max_lanes;
		layout->view_size = (1 + config->max_lanes) * sizeof(__u64);
		break;
	}
}

static inline __u64 cmon_cell_offset(const struct cmon_layout *layout, __u32 cell)
{
	return layout->first_cell + (__u64)cell * layout->cell_stride;
}

static inline __u64 cmon_lane_offset(const struct cmon_layout *layout, __u32 lane)
{
	return layout->lanes_offset + lane * layout->lane_size;
}

/* Settles @config too. -EINVAL, or -ERANGE past a limit. */
static inline int cmon_layout_init(struct cmon_layout *layout, struct cmon_config *config,
				   __u32 nr_cpus, __u32 page_size)
{
	int error = cmon_config_settle(config);
	__u64 capacity = config->capacity;
	__u64 slots = config->max_lanes * sizeof(struct cmon_lane_slot);

	if (error)
		return error;

	*layout = (struct cmon_layout){};
	cmon_layout_cells(layout, config, nr_cpus, page_size);
	layout->control_size = cmon_round_up(sizeof(struct cmon_control) + slots, page_size);
	layout->cells_offset = layout->control_size;
	layout->cells_size = cmon_round_up(cmon_cell_offset(layout, layout->nr_cells ?: 1),
					   page_size);
	layout->lanes_offset = layout->cells_offset + layout->cells_size;

	layout->invocations = sizeof(struct cmon_lane_header);
	layout->responses = layout->invocations + capacity * sizeof(struct cmon_inv_record);
	layout->views = layout->responses + capacity * sizeof(struct cmon_res_record);
	layout->lane_size = cmon_round_up(layout->views + capacity * layout->view_size, page_size);
	return layout->lane_size > CMON_MAX_LANE_SIZE ? -ERANGE : 0;
}

static inline void cmon_log_init(struct cmon_log *log, const struct cmon_config *config,
				 const struct cmon_layout *layout,
				 const struct cmon_control *control, __u32 lane, void *memory)
{
	log->header = memory;
	log->invocations = memory + layout->invocations;
	log->responses = memory + layout->responses;
	log->mask = config->capacity - 1;
	log->views = memory + layout->views;
	log->slot = &control->slots[lane];
	log->view_words = layout->view_size / sizeof(__u64);
	log->lane = lane;
}

#endif
