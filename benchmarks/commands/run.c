#include <math.h>

#include "commands/commands.h"
#include "driver/plot.h"
#include "driver/reference.h"
#include "driver/trial.h"

static void add_result(json_t* rows, const Trial* trial, const Outcome* outcome, const double* y,
                       const double* reference) {
  const Problem* problem = trial->problem;
  bool done = outcome->status == TRIAL_DONE, priced = done && problem->price;
  report_add(rows, "{ss sI ss sf so so so so so ss}", "problem", problem->type->name, "unknowns",
             (json_int_t)problem->size, "contestant", trial->contestant->name, "rtol", trial->rtol,
             "steps", done ? json_integer(outcome->steps) : json_null(), "error",
             number_cell(done ? relative_error(problem, y, reference) : NAN), "seconds",
             number_cell(done ? outcome->seconds : NAN), "price",
             number_cell(priced ? problem->price(problem, y) : NAN), "true_price",
             number_cell(priced ? problem->true_price : NAN), "note", outcome->message);
}

int command_run(const Options* options) {
  Problem* problem = problem_create(options->problem, options->n, options->case_number);
  double* y = problem_allocate(problem, problem->size, sizeof *y);
  const double* reference = NULL;
  json_t* rows = json_array();
  int status = 0;
  for (int k = 0; k < options->contestant_count; k++) {
    Trial trial = {.problem = problem,
                   .contestant = &options->contestants[k],
                   .rtol = options->rtol,
                   .threads = options->threads,
                   .outputs = 1,
                   .limit = options->limit,
                   .print_statistics = options->statistics};
    Outcome outcome = trial_run(&trial, y);
    bool done = outcome.status == TRIAL_DONE;
    /* The reference comes second, so that a misspelt name is not reported after a long wait. */
    if (done && !reference) reference = reference_solution(problem, 1, options->rtol);
    if (done && k == 0 && options->plot) plot_solution(options->plot, problem, y);
    if (!done) status = 1;
    add_result(rows, &trial, &outcome, y, reference);
  }
  report_print(rows, options->format);
  if (options->contestant_count > 1) warn_of_slow_sundials();
  problem_free(problem);
  return status;
}
