#include "driver/options.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "plot/gnuplot.h"
#include "problems/problems.h"

static const struct {
  char code;
  const char *name, *value, *help;
} known[] = {{'n', "n", "N", "cells a side"},
             {'c', "case", "K", "set of parameters, for heston (1)"},
             {'m', "method", "NAME", "GARK's method, a table file, or one-f"},
             {'s', "linsol", "NAME", "GARK's linear solver (lines)"},
             {'p', "peer", "LIST",
              "other contestants, with commas: PEER or METHOD[+SOLVER], and any +SETTING"},
             {'r', "rtol", "X", "relative tolerance (1e-5)"},
             {'e', "error", "X", "relative L2 error at which times are compared (1e-5)"},
             {'l', "limit", "SECONDS", "longest single run (60)"},
             {'R', "repeats", "K", "timings behind each median (3)"},
             {'t', "threads", "K", "OpenMP threads (1)"},
             {'k', "steps", "K", "fixed steps (1000000)"},
             {'u', "unknowns", "X", "largest size (1e6)"},
             {'q', "quick", NULL, "only rtol 1e-3 and 1e-6, on the smallest grids"},
             {'S', "stats", NULL, "print each integrator's counters to stderr"},
             {'P', "plot", "FILE", "draw a .png or .svg picture"},
             {'f', "format", "NAME", "table, csv or json (table)"},
             {'h', "help", NULL, "show this text"}};

static bool accepts(const Command* command, int code) {
  return code == 'f' || code == 'h' || strchr(command->accepted, code);
}

void options_describe(const Command* command) {
  static const char* const operands[] = {"", " [PROBLEM]", " PROBLEM"};
  printf("Usage: gark-bench %s%s [OPTION...]\n%s\n\n", command->name, operands[command->operand],
         command->summary);
  for (int k = 0; k < LENGTH_OF(known); k++)
    if (accepts(command, known[k].code))
      printf("  --%-8s %-7s  %s\n", known[k].name, known[k].value ? known[k].value : "",
             known[k].help);
}

static double real_in(const char* name, double low, double high) {
  char* end = NULL;
  double value = strtod(optarg, &end);
  if (end == optarg || *end || !(value >= low && value <= high))
    die("--%s needs a number from %g to %g, not \"%s\"", name, low, high, optarg);
  return value;
}

static int integer_in(const char* name, int low, int high) {
  double value = real_in(name, low, high);
  if (value != (int)value) die("--%s needs a whole number, not \"%s\"", name, optarg);
  return (int)value;
}

static Format format_named(const char* name) {
  static const char* const names[] = {"table", "csv", "json"};
  for (int k = 0; k < LENGTH_OF(names); k++)
    if (strcmp(name, names[k]) == 0) return (Format)k;
  die("there is no format \"%s\"; choose table, csv or json", name);
}

static void add_contestants(Options* options, char* list) {
  for (const char* name = strsep(&list, ","); name; name = strsep(&list, ",")) {
    if (!*name) die("--peer has an empty name; `gark-bench list` names the peers");
    if (options->contestant_count == MAX_CONTESTANTS)
      die("there can be %d contestants at most", MAX_CONTESTANTS);
    options->contestants[options->contestant_count++] = contestant_named(name);
  }
}

static const char* picture_path(const char* path) {
  GarkError error;
  if (gark_gnuplot_check_path(path, &error)) die("%s", error.text);
  return path;
}

static void read_operands(const Command* command, int count, char** operands, Options* options) {
  int most = command->operand == NO_PROBLEM ? 0 : 1;
  if (count > most) die("%s does not expect \"%s\"", command->name, operands[most]);
  if (count == 0 && command->operand == ONE_PROBLEM)
    die("%s needs a problem; `gark-bench list` names them", command->name);
  if (count) options->problem = find_problem_type(operands[0]);
}

void options_parse(const Command* command, int argc, char** argv, Options* options) {
  struct option table[LENGTH_OF(known) + 1] = {0};
  for (int k = 0, count = 0; k < LENGTH_OF(known); k++)
    if (accepts(command, known[k].code))
      table[count++] = (struct option){known[k].name, known[k].value != NULL, NULL, known[k].code};
  *options = (Options){.case_number = 1,
                       .threads = 1,
                       .repeats = 3,
                       .steps = 1000000,
                       .rtol = 1e-5,
                       .error = 1e-5,
                       .limit = 60,
                       .unknowns = 1e6,
                       .contestant_count = 1};
  const char *method = "gark", *solver = NULL;
  for (int code = 0, at = 0; (code = getopt_long_only(argc, argv, ":", table, &at)) != -1;) {
    const char* name = table[at].name;
    switch (code) {
    case 'n': options->n = integer_in(name, 4, 100000000); break;
    case 'c': options->case_number = integer_in(name, 1, 100); break;
    case 'm': method = optarg; break;
    case 's': solver = optarg; break;
    case 'p': add_contestants(options, optarg); break;
    case 'r': options->rtol = real_in(name, 1e-13, 0.5); break;
    case 'e': options->error = real_in(name, 1e-10, 0.1); break;
    case 'l': options->limit = real_in(name, 1e-3, 1e6); break;
    case 'R': options->repeats = integer_in(name, 1, MAX_REPEATS); break;
    case 't': options->threads = integer_in(name, 1, 1024); break;
    case 'k': options->steps = integer_in(name, 10, 1000000000); break;
    case 'u': options->unknowns = real_in(name, 1e3, 2e8); break;
    case 'q': options->quick = true; break;
    case 'S': options->statistics = true; break;
    case 'P': options->plot = picture_path(optarg); break;
    case 'f': options->format = format_named(optarg); break;
    case 'h': options_describe(command); exit(0);
    case ':': die("%s needs a value", argv[optind - 1]);
    default:
      die("cannot use \"%s\" here; see `gark-bench %s --help`", argv[optind - 1], command->name);
    }
  }
  options->contestants[0] = gark_contestant(method, solver);
  read_operands(command, argc - optind, argv + optind, options);
}
