/* Time per step and memory, from the first adaptive steps of a run. */
#include <math.h>

#include "commands/commands.h"
#include "driver/trial.h"
#include "problems/problems.h"

typedef struct {
  double step_seconds, integrator_bytes, process_bytes;
} Cost;

/* Measures on one thread and, in turns, on --threads. A very large problem runs once. */
static void measure(const Options* options, const Problem* problem, Cost* serial, Cost* threaded) {
  Cost* costs[] = {serial, threaded};
  int variants = options->threads > 1 ? 2 : 1;
  int rounds = problem->size > 5000000 ? 1 : options->repeats;
  double seconds[2][MAX_REPEATS];
  for (int round = 0; round < rounds; round++)
    for (int k = 0; k < variants; k++) {
      Trial trial = {.problem = problem,
                     .contestant = &options->contestants[0],
                     .rtol = options->rtol,
                     .threads = k ? options->threads : 1,
                     .drive = time_first_steps};
      Outcome outcome = trial_run(&trial, NULL);
      if (outcome.status != TRIAL_DONE) die("%s", outcome.message);
      seconds[k][round] = outcome.step_seconds;
      *costs[k] = (Cost){median(seconds[k], round + 1), outcome.peak_bytes - outcome.user_bytes,
                         outcome.peak_bytes};
    }
}

static Cost add_size(const Options* options, const ProblemType* type, int n, Cost previous,
                     json_t* rows) {
  Problem* problem = problem_create(type, n, 1);
  Cost cost = {0}, threaded = {.step_seconds = NAN};
  measure(options, problem, &cost, &threaded);
  double size = (double)problem->size;
  report_add(rows, "{ss si sI sf so sf so sf so so}", "problem", type->name, "n", n, "unknowns",
             (json_int_t)problem->size, "ms_per_step", 1e3 * cost.step_seconds, "time_growth",
             number_cell(cost.step_seconds / previous.step_seconds), "bytes_per_unknown",
             cost.integrator_bytes / size, "memory_growth",
             number_cell(cost.integrator_bytes / previous.integrator_bytes), "with_problem",
             cost.process_bytes / size, "threaded_ms", number_cell(1e3 * threaded.step_seconds),
             "speedup", number_cell(cost.step_seconds / threaded.step_seconds));
  problem_free(problem);
  return cost;
}

static int side_for(const ProblemType* type, double unknowns) {
  Problem* small = problem_create(type, type->small_n, 1);
  int dimensions = 1 + (small->cells[1] > 1) + (small->cells[2] > 1);
  double side = small->n * pow(unknowns / (double)small->size, 1.0 / dimensions);
  problem_free(small);
  return (int)lround(side);
}

int command_scaling(const Options* options) {
  const ProblemType* type = options->problem ? options->problem : &bruss2d;
  if (!type->default_n) die("%s has no grid to refine", type->name);
  json_t* rows = json_array();
  Cost cost = {NAN, NAN, NAN};
  int decades = options->n ? 0 : (int)fmax(floor(log10(options->unknowns)) - 4, 0);
  for (; decades >= 0; decades--) {
    int n = options->n ? options->n : side_for(type, options->unknowns / pow(10, decades));
    cost = add_size(options, type, n, cost, rows);
  }
  report_print(rows, options->format);
  return 0;
}
