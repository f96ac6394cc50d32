/* gark-bench: races GARK against SUNDIALS' own integrators. */
#include <string.h>

#include "commands/commands.h"

static const Command commands[] = {
    {"list", command_list, NO_PROBLEM, "", "Names the problems and the peers."},
    {"run", command_run, ONE_PROBLEM, "ncmsprltSP",
     "Solves a problem at one tolerance, and prints steps, error and time."},
    {"compare", command_compare, ONE_PROBLEM, "ncmspelRtP",
     "Finds each contestant's time at equal error."},
    {"accuracy", command_accuracy, OPTIONAL_PROBLEM, "ncmslq",
     "Checks that the error follows the tolerance, at the end and in dense output."},
    {"order", command_order, NO_PROBLEM, "nmspl",
     "Measures the order at fixed steps on the heat equation, with and without moving boundary "
     "data."},
    {"overhead", command_overhead, NO_PROBLEM, "kR",
     "Times fixed steps on three unknowns, against ARKStep with the same pair."},
    {"scaling", command_scaling, OPTIONAL_PROBLEM, "nmsuRt",
     "Measures time per step and memory at growing sizes, or at --n alone."},
    {"bandwidth", command_bandwidth, NO_PROBLEM, "u",
     "Times the fused sum and the line solver against a copy of as many bytes."}};

static void print_usage(FILE* file) {
  fputs("Usage: gark-bench COMMAND [PROBLEM] [OPTION...]\n\n", file);
  for (int k = 0; k < LENGTH_OF(commands); k++)
    fprintf(file, "  %-10s %s\n", commands[k].name, commands[k].summary);
  fputs("\n`gark-bench COMMAND --help` lists a command's options.\n", file);
}

int main(int argc, char** argv) {
  const char* name = argc > 1 ? argv[1] : "";
  if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0) {
    print_usage(stdout);
    return 0;
  }
  if (strcmp(name, "--version") == 0) {
    puts("GARK " BENCH_VERSION " and SUNDIALS " SUNDIALS_VERSION);
    return 0;
  }
  for (int k = 0; k < LENGTH_OF(commands); k++) {
    if (strcmp(name, commands[k].name) != 0) continue;
    Options options;
    options_parse(&commands[k], argc - 1, argv + 1, &options);
    return commands[k].perform(&options);
  }
  if (argc > 1) fprintf(stderr, "gark-bench: there is no command \"%s\"\n", name);
  print_usage(stderr);
  return 2;
}
