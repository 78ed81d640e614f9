// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Runs kernel threads and interrupts on a data structure while the module loads,
 * and keeps the monitor until it is unloaded, for "causalmon dump".
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/completion.h>
#include <linux/cpu.h>
#include <linux/jhash.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/random.h>
#include <linux/sched/task.h>
#include <linux/slab.h>
#include <linux/smp.h>
#include <linux/wait.h>

#include <causalmon_kernel.h>

#include "subject.h"

/* A thread mostly adds for this many steps, then mostly removes for as many. */
#define PHASE 128

static char *subject_name = "ptr_ring";
module_param_named(subject, subject_name, charp, 0444);
MODULE_PARM_DESC(subject, "ptr_ring (default), llist, rhashtable, or the faulty sharded_ring");

static unsigned int threads;
module_param(threads, uint, 0444);
MODULE_PARM_DESC(threads, "Number of threads (default: one for each CPU, from 2 to 16)");

static unsigned int ops = 10000;
module_param(ops, uint, 0444);
MODULE_PARM_DESC(ops, "Operations of each thread (default 10000)");

static unsigned int interrupt_every = 64;
module_param(interrupt_every, uint, 0444);
MODULE_PARM_DESC(interrupt_every, "Run every Nth operation in an interrupt (default 64; 0: none)");

static unsigned int variant;
module_param(variant, uint, 0444);
MODULE_PARM_DESC(variant, "0 fainc (default), 1 striped, 2 collect, 3 clock");

static unsigned int seed;
module_param(seed, uint, 0444);
MODULE_PARM_DESC(seed, "Chooses the operations (default: at random)");

static int fd = -1;
module_param(fd, int, 0444);
MODULE_PARM_DESC(fd, "Record into this monitor of the loading process, and not into a new one");

static unsigned long long monitor_id;
module_param_named(monitor, monitor_id, ullong, 0444);
MODULE_PARM_DESC(monitor, "Output: the monitor's id");

static unsigned int in_interrupts;
module_param(in_interrupts, uint, 0444);
MODULE_PARM_DESC(in_interrupts, "Output: operations that ran in hard interrupt context");

struct worker {
	struct run *run;
	struct task_struct *task;
	unsigned int index;
	unsigned int cpu;
	/* Written on @cpu alone: by @task, and by interrupts from the worker before. */
	struct causalmon_lane *lane;
};

struct run {
	const struct torture_subject *subject;
	void *object;
	atomic_t running;
	atomic_t in_interrupts;
	atomic_t arrivals; /* at the starts of phases, of all threads */
	wait_queue_head_t phase_began;
	struct completion finished;
	struct worker workers[];
};

struct step {
	struct worker *worker; /* on whose lane it is recorded */
	const struct torture_method *method;
	unsigned long value;
};

static const struct torture_subject *const subjects[] = {
	&torture_ptr_ring,
	&torture_llist,
	&torture_rhashtable,
	&torture_sharded_ring,
};

static struct causalmon *monitor;

static void perform(void *argument)
{
	const struct step *step = argument;
	const struct worker *worker = step->worker;
	struct run *run = worker->run;
	bool has_result = step->method == &run->subject->remove && !run->subject->elements;
	struct torture_op op = { .thread = worker->index, .value = has_result ? 0 : step->value };
	enum cmon_outcome outcome;
	s64 id;

	id = causalmon_invoke(worker->lane, step->method->method, 0, op.value, 0);
	outcome = step->method->run(run->object, &op);
	causalmon_respond(worker->lane, id, outcome, has_result ? op.value : 0);
	if (in_hardirq())
		atomic_inc(&run->in_interrupts);
}

static struct step choose(struct worker *worker, unsigned int number, bool interrupt)
{
	const struct torture_subject *subject = worker->run->subject;
	u32 random = jhash_2words(number, worker->index, seed);
	unsigned int adds_in_eight = number / PHASE % 2 ? 1 : 7;
	struct step step = {
		.worker = interrupt ? &worker->run->workers[(worker->index + 1) % threads] : worker,
		.method = random % 8 < adds_in_eight ? &subject->add : &subject->remove,
		.value = (unsigned long)number * threads + worker->index + 1,
	};

	if (subject->elements) {
		step.value = (random >> 8) % subject->elements + 1;
		if (!(random >> 3 & 3))
			step.method = &subject->contains;
	}
	return step;
}

/* Without this, threads that get their CPUs at different times would never meet. */
static void wait_for_the_others(struct run *run, unsigned int phase)
{
	unsigned int all = (phase + 1) * threads;

	if (atomic_inc_return(&run->arrivals) == all)
		wake_up_all(&run->phase_began);
	wait_event(run->phase_began, atomic_read(&run->arrivals) >= all || kthread_should_stop());
}

static int work(void *argument)
{
	struct worker *worker = argument;
	struct run *run = worker->run;

	for (unsigned int number = 0; number < ops && !kthread_should_stop(); number++) {
		bool interrupt = interrupt_every && (number + 1) % interrupt_every == 0;
		struct step step = choose(worker, number, interrupt);

		if (number % PHASE == 0)
			wait_for_the_others(run, number / PHASE);
		/* It lands anywhere in the next worker's code, and writes that one's lane. */
		if (interrupt)
			smp_call_function_single(step.worker->cpu, perform, &step, true);
		else
			perform(&step);
		cond_resched();
	}
	if (atomic_dec_and_test(&run->running))
		complete(&run->finished);
	return 0;
}

static int worker_prepare(struct run *run, unsigned int index)
{
	struct worker *worker = &run->workers[index];
	struct causalmon_lane *lane = causalmon_join(monitor);
	struct task_struct *task;

	if (IS_ERR(lane))
		return PTR_ERR(lane);
	worker->run = run;
	worker->index = index;
	worker->cpu = cpumask_local_spread(index, NUMA_NO_NODE);
	worker->lane = lane;

	task = kthread_create(work, worker, "cmon_torture/%u", index);
	if (IS_ERR(task))
		return PTR_ERR(task);
	kthread_bind(task, worker->cpu);
	/* It may end before kthread_stop(). */
	worker->task = get_task_struct(task);
	return 0;
}

/* Every thread stops first, since each writes its neighbour's lane too. */
static void workers_end(struct run *run)
{
	for (unsigned int i = 0; i < threads && run->workers[i].task; i++) {
		kthread_stop(run->workers[i].task);
		put_task_struct(run->workers[i].task);
	}
	for (unsigned int i = 0; i < threads && run->workers[i].lane; i++)
		causalmon_leave(run->workers[i].lane);
}

static int workers_run(struct run *run)
{
	int error = 0;

	/* A thread that lost its CPU would write its lane while an interrupt does. */
	cpus_read_lock();
	for (unsigned int i = 0; !error && i < threads; i++)
		error = worker_prepare(run, i);
	if (!error) {
		for (unsigned int i = 0; i < threads; i++)
			wake_up_process(run->workers[i].task);
		error = wait_for_completion_killable(&run->finished) ? -EINTR : 0;
	}
	workers_end(run);
	cpus_read_unlock();
	return error;
}

static int torture(const struct torture_subject *subject)
{
	struct run *run = kvzalloc(struct_size(run, workers, threads), GFP_KERNEL);
	int error = -ENOMEM;

	if (!run)
		return error;
	run->subject = subject;
	atomic_set(&run->running, threads);
	init_waitqueue_head(&run->phase_began);
	init_completion(&run->finished);
	run->object = subject->create();
	if (run->object) {
		error = workers_run(run);
		subject->destroy(run->object);
	}
	in_interrupts = atomic_read(&run->in_interrupts);
	kvfree(run);
	return error;
}

static const struct torture_subject *find_subject(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(subjects); i++)
		if (!strcmp(subjects[i]->name, subject_name))
			return subjects[i];
	return NULL;
}

static struct causalmon *get_monitor(void)
{
	/* A lane takes as many operations from its neighbour as it gives to the next. */
	struct cmon_config config = { .variant = variant, .max_lanes = threads, .capacity = ops };

	return fd < 0 ? causalmon_create(&config, subject_name) : causalmon_get_from_fd(fd);
}

static int __init torture_init(void)
{
	const struct torture_subject *subject = find_subject();
	int error;

	if (!subject || !ops || ops > CMON_MAX_CAPACITY || threads > CMON_MAX_LANES) {
		pr_err("needs a subject that modinfo names, 1 to %u ops, and at most %u threads\n",
		       CMON_MAX_CAPACITY, CMON_MAX_LANES);
		return -EINVAL;
	}
	threads = threads ?: clamp(num_online_cpus(), 2U, 16U);
	seed = seed ?: get_random_u32();
	/* Under PREEMPT_RT every subject's locks sleep. */
	if (subject->threads_only || IS_ENABLED(CONFIG_PREEMPT_RT))
		interrupt_every = 0;

	monitor = get_monitor();
	if (IS_ERR(monitor))
		return PTR_ERR(monitor);
	monitor_id = causalmon_id(monitor);
	error = torture(subject);
	if (error)
		causalmon_put(monitor);
	else
		pr_info("%s: %u threads of %u operations, seed %u, are in monitor %llu\n",
			subject->name, threads, ops, seed, monitor_id);
	return error;
}
module_init(torture_init);

static void __exit torture_exit(void)
{
	causalmon_put(monitor);
}
module_exit(torture_exit);

MODULE_DESCRIPTION("Records kernel data structures under load, for causalmon to check");
MODULE_LICENSE("Dual MIT/GPL");
