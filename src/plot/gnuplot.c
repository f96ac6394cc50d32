#include "plot/gnuplot.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <strings.h>
#include <sys/wait.h>
#include <unistd.h>

extern char** environ;

enum { STREAMS = 3 }; /* gnuplot's standard input, output and error, by their descriptors */

static bool has_extension(const char* path, const char* extension) {
  const char* dot = strrchr(path, '.');
  return dot && strcasecmp(dot + 1, extension) == 0;
}

static int no_temporary_file(GarkError* error) {
  return gark_fail(error, ARK_MEM_FAIL, "cannot write a temporary file for gnuplot: %s",
                   strerror(errno));
}

int gark_gnuplot_check_path(const char* path, GarkError* error) {
  if (has_extension(path, "png") || has_extension(path, "svg")) return 0;
  return gark_fail(error, ARK_ILL_INPUT,
                   "cannot tell the picture format from \"%s\"; end the name in .png or .svg",
                   path);
}

int gark_gnuplot_begin(GarkGnuplot* plot, const char* path, int width, int height,
                       GarkError* error) {
  GARK_TRY(gark_gnuplot_check_path(path, error));
  *plot = (GarkGnuplot){.script = tmpfile(), .path = path, .svg = has_extension(path, "svg")};
  if (!plot->script) return no_temporary_file(error);
  fprintf(plot->script,
          "set encoding utf8\nset terminal %s size %d,%d noenhanced background 'white'\n",
          plot->svg ? "svg font 'sans-serif,14'" : "pngcairo font 'sans,11'", width, height);
  return 0;
}

void gark_gnuplot_text(const GarkGnuplot* plot, const char* text) {
  fputc('"', plot->script);
  for (const unsigned char* c = (const unsigned char*)text; *c; c++) {
    if (*c < ' ' || *c == 0x7f) {
      fputc(' ', plot->script);
    } else if (*c == '&' && plot->svg) {
      fputs("&#x26;", plot->script); /* gnuplot would pass the text's own "&#x" on as markup */
    } else if (strchr("\"'`\\@", *c)) {
      fprintf(plot->script, "\\0%03o", *c); /* decoded only after commands and macros have run */
    } else {
      fputc(*c, plot->script);
    }
  }
  fputc('"', plot->script);
}

static bool has_path(FILE* file) {
  char path[32];
  snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
  return access(path, R_OK) == 0;
}

/* Returns 0 or an errno value. */
static int spawn_gnuplot(FILE* const streams[STREAMS], pid_t* child) {
  char program[] = "gnuplot";
  char no_startup_files[] = "--default-settings";
  /* gnuplot reads its standard input a byte at a time, unless it is given as a file. */
  char script[] = "/dev/fd/0";
  char* const arguments[] = {program, no_startup_files,
                             has_path(streams[STDIN_FILENO]) ? script : NULL, NULL};
  posix_spawn_file_actions_t actions;
  int cause = posix_spawn_file_actions_init(&actions);
  if (cause != 0) return cause;
  for (int i = 0; i < STREAMS && cause == 0; i++)
    cause = posix_spawn_file_actions_adddup2(&actions, fileno(streams[i]), i);
  if (cause == 0) cause = posix_spawnp(child, program, &actions, NULL, arguments, environ);
  posix_spawn_file_actions_destroy(&actions);
  return cause;
}

static bool succeeds(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0)
    if (errno != EINTR) return false;
  return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

static long length_of(FILE* file) {
  return fseek(file, 0, SEEK_END) == 0 ? ftell(file) : 0;
}

/* gnuplot names the cause last, after any warnings. */
static int fail_with_last_words(FILE* messages, const char* path, GarkError* error) {
  char words[GARK_ERROR_SIZE / 2] = "";
  const long excess = length_of(messages) - (long)sizeof words + 1;
  size_t length = 0;
  if (fseek(messages, excess > 0 ? excess : 0, SEEK_SET) == 0)
    length = fread(words, 1, sizeof words - 1, messages);
  while (length > 0 && words[length - 1] == '\n') length--;
  return gark_fail(error, ARK_ILL_INPUT, "gnuplot could not draw \"%s\": %.*s", path,
                   length > 0 ? (int)length : (int)sizeof words,
                   length > 0 ? words : "it gave no reason");
}

static bool copy(FILE* from, FILE* to) {
  char buffer[BUFSIZ];
  if (fseek(from, 0, SEEK_SET) != 0) return false;
  while (!feof(from) && !ferror(from)) {
    const size_t length = fread(buffer, 1, sizeof buffer, from);
    if (fwrite(buffer, 1, length, to) != length) return false;
  }
  return !ferror(from);
}

static int save(FILE* picture, const char* path, GarkError* error) {
  FILE* file = fopen(path, "wb");
  if (file) {
    const bool copied = copy(picture, file);
    if (fclose(file) == 0 && copied) return 0;
  }
  return gark_fail(error, ARK_ILL_INPUT, "cannot write \"%s\": %s", path, strerror(errno));
}

static int draw(FILE* const streams[STREAMS], const char* path, GarkError* error) {
  FILE* script = streams[STDIN_FILENO];
  FILE* picture = streams[STDOUT_FILENO];
  FILE* messages = streams[STDERR_FILENO];
  if (!picture || !messages || fflush(script) != 0 || ferror(script) ||
      lseek(fileno(script), 0, SEEK_SET) != 0)
    return no_temporary_file(error);

  pid_t child = 0;
  const int cause = spawn_gnuplot(streams, &child);
  if (cause != 0)
    return gark_fail(error, ARK_ILL_INPUT,
                     "cannot start gnuplot (%s); install it (Debian: gnuplot-nox) and put it on "
                     "the PATH",
                     strerror(cause));
  if (!succeeds(child) || length_of(picture) <= 0)
    return fail_with_last_words(messages, path, error);
  return save(picture, path, error);
}

int gark_gnuplot_finish(GarkGnuplot* plot, GarkError* error) {
  FILE* const streams[STREAMS] = {plot->script, tmpfile(), tmpfile()};
  const int status = draw(streams, plot->path, error);
  for (int i = 0; i < STREAMS; i++)
    if (streams[i]) fclose(streams[i]);
  plot->script = NULL;
  return status;
}
