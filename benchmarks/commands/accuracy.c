/* Errors are given over the tolerance, in the norm that the integrators control: the root mean
 * square of error / (rtol |y| + atol). */
#include <math.h>

#include "commands/commands.h"
#include "driver/reference.h"
#include "driver/trial.h"
#include "problems/problems.h"

enum { OUTPUTS = 16, LOOSEST = 3, TIGHTEST = 9, DECADES_TO_FALL = 3 };

typedef struct {
  Outcome outcome;
  double final, dense; /* NaN after a failure */
} Errors;

static double weighted_error(const Trial* trial, const double* y, const double* reference) {
  const Problem* problem = trial->problem;
  double sum = 0;
  for (Index i = 0; i < problem->size; i++)
    sum += pow((y[i] - reference[i]) / (fabs(reference[i]) + problem->type->atol_scale), 2);
  return sqrt(sum / (double)problem->size) / trial->rtol;
}

/* The last output ends a step; the others are interpolated. */
static Errors measure(const Trial* trial, double* y, const double* reference) {
  Errors errors = {trial_run(trial, y), NAN, NAN};
  for (Index k = 0; k < OUTPUTS && errors.outcome.status == TRIAL_DONE; k++) {
    Index offset = k * trial->problem->size;
    errors.final = weighted_error(trial, y + offset, reference + offset);
    if (k < OUTPUTS - 1 && !(errors.final <= errors.dense)) errors.dense = errors.final;
  }
  return errors;
}

static bool within_bound(double ours, double arksteps) {
  return ours <= 100 || ours <= 3 * arksteps;
}

/* `earlier` is the final error DECADES_TO_FALL looser tolerances back, over that tolerance. An
 * error within the tolerance need not fall. Returns NULL if all is well. */
static const char* find_fault(const Errors* ours, const Errors* arkstep, double earlier) {
  if (ours->outcome.status != TRIAL_DONE) return ours->outcome.message;
  if (!within_bound(ours->final, arkstep->final)) return "final error too large";
  if (!within_bound(ours->dense, arkstep->dense)) return "dense error too large";
  if (ours->final > 1 && ours->final >= earlier * pow(10, DECADES_TO_FALL))
    return "error does not fall";
  return NULL;
}

static int check_problem(const Options* options, const ProblemType* type, json_t* rows) {
  int n = options->n ? options->n : type->small_n * (options->quick ? 1 : 2);
  Problem* problem = problem_create(type, n, options->case_number);
  const double* reference = reference_solution(problem, OUTPUTS, pow(10, -TIGHTEST));
  double* y = problem_allocate(problem, OUTPUTS * problem->size, sizeof *y);
  const Contestant peer =
      contestant_named(problem->cells[2] > 1 ? "arkstep-krylov+ilu" : "arkstep-klu");
  Trial trial = {.problem = problem,
                 .threads = 1,
                 .outputs = OUTPUTS,
                 .limit = options->limit,
                 .hide_switch = true};
  double finals[TIGHTEST + 1];
  int faults = 0, stride = options->quick ? DECADES_TO_FALL : 1;
  for (int digits = LOOSEST; digits <= (options->quick ? LOOSEST + stride : TIGHTEST);
       digits += stride) {
    trial.rtol = pow(10, -digits);
    trial.contestant = &options->contestants[0];
    Errors ours = measure(&trial, y, reference);
    trial.contestant = &peer;
    Errors arkstep = measure(&trial, y, reference);
    finals[digits] = ours.final;
    int back = digits - DECADES_TO_FALL;
    const char* fault = find_fault(&ours, &arkstep, back >= LOOSEST ? finals[back] : INFINITY);
    faults += fault != NULL;
    report_add(rows, "{ss sI sf sI so so sI so so ss}", "problem", type->name, "unknowns",
               (json_int_t)problem->size, "rtol", trial.rtol, "steps",
               (json_int_t)ours.outcome.steps, "final", number_cell(ours.final), "dense",
               number_cell(ours.dense), "arkstep_steps", (json_int_t)arkstep.outcome.steps,
               "arkstep_final", number_cell(arkstep.final), "arkstep_dense",
               number_cell(arkstep.dense), "note", fault ? fault : "");
  }
  problem_free(problem);
  return faults;
}

int command_accuracy(const Options* options) {
  if (!options->problem && (options->n || options->case_number > 1))
    die("--n and --case need a problem");
  json_t* rows = json_array();
  int faults = 0;
  for (const ProblemType* const* type = problem_types; *type; type++)
    if (!options->problem || options->problem == *type)
      faults += check_problem(options, *type, rows);
  report_print(rows, options->format);
  if (faults) fprintf(stderr, "gark-bench: %d runs break the bound on the error\n", faults);
  return faults > 0;
}
