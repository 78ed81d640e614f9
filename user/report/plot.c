// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Runs gnuplot on the script for a plot, and saves what it draws. */
#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "history/history.h"
#include "lib/outfile.h"
#include "report/gnuplot.h"

static bool ends_with(const char *text, const char *end)
{
	return strlen(text) >= strlen(end) && !strcasecmp(text + strlen(text) - strlen(end), end);
}

/* Ours, in a UTF-8 locale: in any other, gnuplot warns about a degree sign that no plot has. */
static char **gnuplot_environment(void)
{
	size_t count = 0, used = 0;
	char **variables;

	while (environ[count])
		count++;
	variables = calloc(count + 2, sizeof(*variables));
	if (!variables)
		return NULL;
	for (size_t i = 0; i < count; i++)
		if (strncmp(environ[i], "LC_ALL=", strlen("LC_ALL=")) != 0)
			variables[used++] = environ[i];
	variables[used] = "LC_ALL=C.UTF-8";
	return variables;
}

static int spawn_gnuplot(pid_t *pid, FILE *script, FILE *out, char *const *variables)
{
	/* -d keeps a user's own start-up file from changing the picture. */
	static char *const argv[] = { "gnuplot", "-d", NULL };
	posix_spawn_file_actions_t actions;
	int err = posix_spawn_file_actions_init(&actions);

	if (err)
		return -err;
	err = posix_spawn_file_actions_adddup2(&actions, fileno(script), STDIN_FILENO)	     ?:
		      posix_spawn_file_actions_adddup2(&actions, fileno(out), STDOUT_FILENO) ?:
		      posix_spawnp(pid, argv[0], &actions, NULL, argv, variables);
	posix_spawn_file_actions_destroy(&actions);
	return -err;
}

static int run_gnuplot(FILE *script, FILE *out, struct cmon_error *error)
{
	char **variables;
	int status, err;
	pid_t pid = 0;

	if (fseek(script, 0, SEEK_SET) || ferror(script))
		return cmon_error_set(error, -EIO, 0, "cannot write gnuplot's script in /tmp");
	variables = gnuplot_environment();
	if (!variables)
		return cmon_error_set(error, -ENOMEM, 0, "out of memory");
	err = spawn_gnuplot(&pid, script, out, variables);
	free(variables);
	if (err)
		return cmon_error_set(error, err, 0,
				      "cannot run gnuplot, which draws plots: %s; on Debian, "
				      "install gnuplot-nox",
				      strerror(-err));
	if (TEMP_FAILURE_RETRY(waitpid(pid, &status, 0)) < 0 || status)
		return cmon_error_set(error, -EIO, 0, "gnuplot failed; its own message is above");
	return 0;
}

static int file_error(struct cmon_error *error, int err)
{
	return err ? cmon_error_set(error, err, 0, "cannot write the plot: %s", strerror(-err)) : 0;
}

/* With no @plot it goes through the motions, and leaves @path alone. */
static int draw(const char *path, const struct plot *plot, const json_t *rows,
		struct cmon_error *error)
{
	bool png = ends_with(path, ".png");
	struct cmon_outfile file;
	FILE *script;
	int err;

	if (!png && !ends_with(path, ".svg"))
		return cmon_error_set(error, -EINVAL, 0, "a plot's name must end in .svg or .png");
	script = tmpfile();
	if (!script)
		return file_error(error, -errno);
	err = file_error(error, cmon_outfile_open(&file, path));
	if (!err) {
		if (plot)
			gnuplot_write(script, plot, rows, png);
		err = run_gnuplot(script, file.stream, error);
		if (err || !plot)
			cmon_outfile_discard(&file);
		else
			err = file_error(error, cmon_outfile_commit(&file));
	}
	fclose(script);
	return err;
}

int plot_check(const char *path, struct cmon_error *error)
{
	return draw(path, NULL, NULL, error);
}

int plot_save(const char *path, const struct plot *plot, const json_t *rows,
	      struct cmon_error *error)
{
	if (!json_array_size(rows))
		return cmon_error_set(error, -EINVAL, 0, "there are no figures to plot");
	return draw(path, plot, rows, error);
}
