/* The command line. */
#ifndef BENCH_DRIVER_OPTIONS_H
#define BENCH_DRIVER_OPTIONS_H

#include "driver/report.h"
#include "peers/contestant.h"

enum { MAX_CONTESTANTS = 24, MAX_REPEATS = 25 };

typedef struct {
  const ProblemType* problem; /* NULL if none was named */
  int n, case_number, threads, repeats, steps;
  double rtol, error, limit, unknowns;
  const char* plot;
  Format format;
  bool statistics, quick;
  /* The first is GARK with --method and --linsol; the others come from --peer. */
  int contestant_count;
  Contestant contestants[MAX_CONTESTANTS];
} Options;

typedef struct {
  const char* name;
  int (*perform)(const Options* options);
  enum { NO_PROBLEM, OPTIONAL_PROBLEM, ONE_PROBLEM } operand;
  const char* accepted; /* the codes of its options */
  const char* summary;
} Command;

/* argv[0] is the command's name. Dies on a bad argument. */
void options_parse(const Command* command, int argc, char** argv, Options* options);
void options_describe(const Command* command);

#endif
