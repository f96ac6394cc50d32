/* The order that fixed steps show on the heat equation, with and without moving boundary data. */
#include <math.h>

#include "commands/commands.h"
#include "driver/reference.h"
#include "driver/trial.h"
#include "problems/problems.h"

enum { COARSE_STEPS = 40, FINE_STEPS = 160 };

static double error_after(Trial trial, int steps, double* y, const double* exact) {
  trial.fixed_steps = steps;
  Outcome outcome = trial_run(&trial, y);
  if (outcome.status != TRIAL_DONE) die("%s: %s", trial.contestant->name, outcome.message);
  return relative_error(trial.problem, y, exact);
}

static void measure_case(const Options* options, int number, const char* label, json_t* rows) {
  Problem* problem = problem_create(&heat2d, options->n, number);
  const double* exact = reference_solution(problem, 1, 0);
  double* y = problem_allocate(problem, problem->size, sizeof *y);
  for (int k = 0; k < options->contestant_count; k++) {
    /* The tolerance only governs the solvers. */
    Trial trial = {.problem = problem,
                   .contestant = &options->contestants[k],
                   .rtol = 1e-11,
                   .threads = 1,
                   .outputs = 1,
                   .limit = options->limit};
    double coarse = error_after(trial, COARSE_STEPS, y, exact);
    double fine = error_after(trial, FINE_STEPS, y, exact);
    report_add(rows, "{ss ss so so so}", "boundary_data", label, "contestant",
               trial.contestant->name, "error_40_steps", number_cell(coarse), "error_160_steps",
               number_cell(fine), "order",
               number_cell(log(coarse / fine) / log((double)FINE_STEPS / COARSE_STEPS)));
  }
  problem_free(problem);
}

int command_order(const Options* options) {
  for (int k = 0; k < options->contestant_count; k++)
    if (options->contestants[k].family == &cvode_family)
      die("%s cannot take fixed steps", options->contestants[k].name);
  json_t* rows = json_array();
  measure_case(options, DATA_ZERO, "zero", rows);
  measure_case(options, DATA_CORRECTED, "moving: with their axis and corrected", rows);
  measure_case(options, DATA_WITH_AXIS, "moving: with their axis", rows);
  measure_case(options, DATA_IN_FIRST, "moving: all in the x partition", rows);
  measure_case(options, DATA_EXPLICIT, "moving: in the explicit partition", rows);
  report_print(rows, options->format);
  return 0;
}
