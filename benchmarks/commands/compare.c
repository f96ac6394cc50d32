/* The race: each contestant homes in on two tolerances that bracket the target error. Then those
 * runs are timed again, the contestants taking turns. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "commands/commands.h"
#include "driver/plot.h"
#include "driver/reference.h"
#include "driver/sweep.h"
#include "driver/trial.h"

typedef struct {
  const Options* options;
  Problem* problem;
  const double* reference;
  double* y;
  int count;
  Contestant contestants[MAX_CONTESTANTS];
  Sweep sweeps[MAX_CONTESTANTS];
} Race;

static void enter_contestants(Race* race) {
  const Options* options = race->options;
  race->count = options->contestant_count;
  memcpy(race->contestants, options->contestants, sizeof race->contestants);
  bool one_dimension = race->problem->cells[1] == 1;
  for (const Peer* peer = peers; options->contestant_count == 1 && peer->name; peer++)
    if (family_is_available(peer->family) && (one_dimension || strcmp(peer->solver, "band") != 0))
      race->contestants[race->count++] = contestant_named(peer->name);
  if (options->contestant_count == 1 && !one_dimension) {
    race->contestants[race->count++] = contestant_named("cvode-gmres+split");
    race->contestants[race->count++] = contestant_named("arkstep-krylov+split");
  }
  for (int k = 0; k < race->count; k++) race->sweeps[k].contestant = &race->contestants[k];
}

static Outcome attempt(const Race* race, const Sweep* sweep, double rtol) {
  Trial trial = {.problem = race->problem,
                 .contestant = sweep->contestant,
                 .rtol = rtol,
                 .threads = race->options->threads,
                 .outputs = 1,
                 .limit = race->options->limit};
  return trial_run(&trial, race->y);
}

static TrialStatus add_point(Race* race, Sweep* sweep, double rtol) {
  Outcome outcome = attempt(race, sweep, rtol);
  if (outcome.status == TRIAL_TIMED_OUT) {
    sweep->stopped_rtol = rtol;
    sweep->stopped_seconds = outcome.seconds;
  }
  if (outcome.status == TRIAL_FAILED) memcpy(sweep->failure, outcome.message, MESSAGE_LENGTH);
  if (outcome.status != TRIAL_DONE) return outcome.status;
  const Options* options = race->options;
  if (!race->reference) race->reference = reference_solution(race->problem, 1, options->error);
  double error = relative_error(race->problem, race->y, race->reference);
  if (!isfinite(error)) {
    snprintf(sweep->failure, MESSAGE_LENGTH, "the solution is not finite");
    return TRIAL_FAILED;
  }
  sweep->points[sweep->count++] =
      (Point){rtol, fmax(error, 1e-17), outcome.steps, 1, {outcome.seconds}};
  return TRIAL_DONE;
}

/* An integrator that fails at a loose tolerance gets two tighter ones. */
static void search(Race* race, Sweep* sweep) {
  double target = race->options->error, rtol = sweep_next_tolerance(sweep, target);
  for (int failures = 0; rtol > 0 && failures < 3;) {
    TrialStatus status = add_point(race, sweep, rtol);
    if (status == TRIAL_TIMED_OUT) return;
    failures += status == TRIAL_FAILED;
    rtol = status == TRIAL_FAILED ? rtol / 10 : sweep_next_tolerance(sweep, target);
  }
}

static bool has_point_near(const Sweep* sweep, double rtol) {
  for (int k = 0; k < sweep->count; k++)
    if (fabs(log(sweep->points[k].rtol / rtol)) < log(2.5)) return true;
  return false;
}

/* Adds points for the diagram, to about a hundred times the target and a hundredth of it. */
static void widen(Race* race, Sweep* sweep) {
  Reading reading = sweep_read(sweep, race->options->error);
  if (reading.kind != TIME_INTERPOLATED) return;
  for (int decade = 2; decade >= -2; decade--) {
    double rtol = reading.rtol * pow(10, decade);
    if (rtol > 0.1 || has_point_near(sweep, rtol)) continue;
    if (add_point(race, sweep, rtol) == TRIAL_TIMED_OUT) return;
    bool next_too_long = 2 * sweep->points[sweep->count - 1].seconds[0] > race->options->limit;
    if (decade < 0 && next_too_long) return;
  }
}

/* A contestant's repeats together take no longer than the time limit. */
static void repeat(Race* race, Sweep* sweep, int round) {
  int ends[2];
  sweep_bracket(sweep, race->options->error, &ends[0], &ends[1]);
  Reading reading = sweep_read(sweep, race->options->error);
  if (reading.kind == TIME_AT_LEAST || 2 * round * reading.seconds > race->options->limit) return;
  for (int k = 0; k < 2; k++) {
    if (ends[k] < 0) continue;
    Point* point = &sweep->points[ends[k]];
    Outcome outcome = attempt(race, sweep, point->rtol);
    if (outcome.status == TRIAL_DONE) point->seconds[point->timings++] = outcome.seconds;
  }
}

static const char* remark(const Sweep* sweep, TimeKind kind) {
  if (kind == TIME_INTERPOLATED) return "";
  if (kind == TIME_AT_MOST) return "not bracketed: every run was more accurate";
  if (sweep->stopped_rtol > 0) return "not bracketed: time limit";
  return *sweep->failure ? sweep->failure : "not bracketed: no run was accurate enough";
}

/* The ratio is each contestant's time over the first one's. */
static void report(const Race* race) {
  static const char* const bounds[] = {"", "", "at least", "at most"};
  const Options* options = race->options;
  Reading first = sweep_read(&race->sweeps[0], options->error);
  json_t* rows = json_array();
  for (const Sweep* sweep = race->sweeps; sweep < race->sweeps + race->count; sweep++) {
    Reading reading = sweep_read(sweep, options->error);
    double ratio = first.kind == TIME_INTERPOLATED ? reading.seconds / first.seconds : NAN;
    report_add(rows, "{ss si ss so so ss so so si ss}", "problem", race->problem->type->name, "n",
               race->problem->n, "contestant", sweep->contestant->name, "rtol",
               number_cell(reading.rtol), "steps", number_cell(round(reading.steps)), "bound",
               bounds[reading.kind], "seconds", number_cell(reading.seconds), "ratio",
               number_cell(ratio), "timings", reading.timings, "note", remark(sweep, reading.kind));
  }
  if (options->format == FORMAT_TABLE) printf("Time at error %g:\n\n", options->error);
  report_print(rows, options->format);
}

int command_compare(const Options* options) {
  warn_of_slow_sundials();
  Race* race = allocate(1, sizeof *race);
  race->options = options;
  race->problem = problem_create(options->problem, options->n, options->case_number);
  race->y = problem_allocate(race->problem, race->problem->size, sizeof *race->y);
  enter_contestants(race);
  for (int k = 0; k < race->count; k++) {
    Sweep* sweep = &race->sweeps[k];
    search(race, sweep);
    if (k == 0 && sweep->count == 0 && *sweep->failure) die("%s", sweep->failure);
    if (options->plot) widen(race, sweep);
  }
  for (int round = 1; round < options->repeats; round++)
    for (int k = 0; k < race->count; k++) repeat(race, &race->sweeps[k], round);
  report(race);
  if (options->plot)
    plot_work_precision(options->plot, race->problem, race->sweeps, race->count, options->error);
  int status = 0;
  for (int k = 0; k < race->count; k++)
    status |= sweep_read(&race->sweeps[k], options->error).kind == TIME_UNKNOWN;
  problem_free(race->problem);
  free(race);
  return status;
}
