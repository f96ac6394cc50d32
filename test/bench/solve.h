#ifndef TEST_BENCH_SOLVE_H
#define TEST_BENCH_SOLVE_H

#include "driver/trial.h"
#include "support/check.h"

/* The solution at the end, by the named contestant, which must succeed. The problem owns it. */
static inline const double* solve(Problem* problem, const char* name, double rtol, int threads) {
  Contestant contestant = contestant_named(name);
  Trial trial = {.problem = problem,
                 .contestant = &contestant,
                 .rtol = rtol,
                 .threads = threads,
                 .outputs = 1};
  double* y = problem_allocate(problem, problem->size, sizeof *y);
  Outcome outcome = trial_run(&trial, y);
  assert_string_equal(outcome.message, "");
  assert_int_equal(outcome.status, TRIAL_DONE);
  return y;
}

#endif
