/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The guest around the module: its files, processes, users and CPUs. */
#ifndef GUEST_SYSTEM_H
#define GUEST_SYSTEM_H

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "client.h"

#define SYSFS "/sys/class/misc/causalmon"
#define PARAMETERS "/sys/module/causalmon/parameters"

enum { ALICE = 1001, BOB };

/* @soak under CAUSALMON_SOAK, else @usual. */
unsigned int scale(unsigned int usual, unsigned int soak);

/* The text lasts until this thread has formatted a few more. */
const char *text(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Each gives 0 or a negative errno. The line comes without its newline. */
int read_line(const char *path, char *line, size_t size);
int write_file(const char *path, const char *content);

uint64_t read_number(const char *path);
uint64_t total(const char *name);
const char *monitor_file(uint64_t id, const char *name);

/* As fork(). In the child, as in a thread, an assertion that fails ends the process. */
pid_t spawn(void);
pthread_t start_thread(void *(*run)(void *), void *argument);
/* Waits for the child, and returns its exit status, or minus the signal that ended it. */
int reap(pid_t child);
void kill_and_reap(pid_t child);

/* True in a new child, which must end with _exit(0). The parent waits, and asserts that it did. */
bool in_child(void);

/* The device stays open, as if the user were in its group. */
void become(uid_t user);
void move_to_cpu(int cpu);
void move_to_any_cpu(void);
unsigned int nr_cpus(void);

/* Memory that children share. */
void *shared_memory(size_t size);

/* A descriptor of the module's .ko file. */
int module_file(const char *name);
void load_module(const char *name);
/* 0 or a negative errno. */
int unload_module(const char *name);

/* Gives up all that a test has left open or mapped, and fails if a monitor outlives that. */
int clean_up(void **state);
#define TEST(name) cmocka_unit_test_teardown(name, clean_up)

#endif
