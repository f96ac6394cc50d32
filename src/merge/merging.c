#include "merge/merging.h"

#include <math.h>

#include "scheme/auto.h"

/* A merged trial is at least this many split steps long, and so is a step that is worth one. */
static const sunrealtype LEAST_GAIN = 2;

/* An explicit partition with this part of the estimate has a hand in the step size. */
static const sunrealtype HEAVY_SHARE = 0.2;

/* A merged trial is broken off at this many times its expected work. */
static const double OVERRUN = 2;

/* Steps that change the state by fewer than this many times their error get nowhere. */
static const sunrealtype CRAWL = 30;

/* Binding a method and allocating its solver, whatever the size of the problem. */
static const double BUILDING_WORK = 5e4;

/* The steps between two looks at the solution's smoothness, and before a way is judged. */
enum { LOOK_INTERVAL = 6, SETTLING_STEPS = 3 };

static GarkProblem* problem_of(const GarkMerging* merging) {
  return merging->split->problem;
}

static int build(GarkMerging* merging, unsigned joining, sunrealtype h) {
  const GarkHistory* history = merging->split->history;
  const GarkRecipe recipe = {gark_scheme_order(merging->split),
                             merging->merged.recipe.joined | joining};
  if (recipe.joined != merging->merged.recipe.joined) merging->ledger.step_work[1] = 0;
  const GarkLeg leg = {history->times[0], h, history->times[0] + h, history->states[0]};
  return gark_merged_scheme_prepare(&merging->merged, merging->split->partitions, recipe, &leg);
}

/* Neither way knows what the other has done. */
static void start_afresh(GarkMerging* merging) {
  gark_scheme_forget(merging->split);
  gark_scheme_forget(&merging->merged.scheme);
  gark_controller_reset(&merging->size->controller);
}

int gark_merging_prepare(GarkMerging* merging, bool built_in, bool for_output) {
  const GarkProblem* problem = problem_of(merging);
  merging->possible = built_in && gark_scheme_is_split(merging->split) && !merging->forbidden &&
                      !problem->fixed_step && gark_can_merge(problem);
  const bool merged = gark_is_merged(&merging->ledger);
  const int status =
      for_output || (merged && merging->possible) ? build(merging, 0, problem->h) : 0;
  if (status < 0) return status;
  if (!merged || (merging->possible && status == 0)) return 0;
  gark_ledger_switch(&merging->ledger, GARK_SPLIT);
  start_afresh(merging);
  return 0;
}

void gark_merging_release(GarkMerging* merging) {
  gark_merged_scheme_release(&merging->merged);
  merging->ledger.step_work[0] = merging->ledger.step_work[1] = merging->ledger.credit = 0;
}

void gark_merging_clear(GarkMerging* merging) {
  gark_merged_scheme_release(&merging->merged);
  merging->merged.recipe.joined = merging->heavy = 0;
  merging->ledger = (GarkLedger){.booked_work = problem_of(merging)->work};
}

static double merged_price(const GarkMerging* merging) {
  if (!merging->merged.solver) return gark_merged_survey_work(problem_of(merging));
  const double counted = merging->ledger.step_work[1];
  return counted > 0 ? counted : gark_merged_scheme_work(&merging->merged);
}

/* The price of starting to take merged steps. */
static double entry_price(const GarkMerging* merging) {
  const GarkMerged* solver = merging->merged.solver;
  return merged_price(merging) + (solver ? gark_merged_first_step_work(solver) : 0);
}

static void begin_trial(GarkMerging* merging, sunrealtype h) {
  GarkProblem* problem = problem_of(merging);
  if (!gark_is_merged(&merging->ledger)) {
    merging->ledger.step_work[1] = merged_price(merging);
    merging->ledger.booked_work += gark_merged_first_step_work(merging->merged.solver);
    problem->work_limit = problem->work + OVERRUN * entry_price(merging);
  }
  gark_ledger_begin_trial(&merging->ledger, merging->size->next);
  merging->size->next = h;
  start_afresh(merging);
}

static int plan_merged_trial(GarkMerging* merging, sunrealtype direction, sunrealtype longest) {
  GarkLedger* ledger = &merging->ledger;
  const sunrealtype h = merging->size->next;
  const double outlay = merging->merged.solver ? 0 : BUILDING_WORK;
  if (ledger->credit < outlay + fmax(entry_price(merging), ledger->step_work[0])) return 0;
  if (gark_ledger_break_even(ledger, merged_price(merging), h) > longest && merging->merged.solver)
    return 0;
  const double before = problem_of(merging)->work;
  const int status = build(merging, merging->heavy, direction * h);
  ledger->booked_work += problem_of(merging)->work - before;
  if (status > 0) ledger->credit = 0;
  if (status != 0 || ledger->credit < entry_price(merging)) return status < 0 ? status : 0;
  const sunrealtype even = gark_ledger_break_even(ledger, merged_price(merging), h);
  if (even <= longest) begin_trial(merging, fmin(fmax(even, LEAST_GAIN * h), longest));
  return 0;
}

static int plan_while_merged(GarkMerging* merging, sunrealtype direction) {
  GarkLedger* ledger = &merging->ledger;
  const sunrealtype h = merging->size->next;
  if (merging->heavy) {
    const int status = build(merging, merging->heavy, direction * h);
    merging->heavy = 0;
    if (status > 0) gark_ledger_switch(ledger, GARK_SPLIT);
    return status < 0 ? status : 0;
  }
  if (ledger->stay <= LOOK_INTERVAL || ledger->credit < ledger->step_work[0] ||
      ledger->step_work[0] == 0)
    return 0;
  const sunrealtype even = gark_ledger_break_even(ledger, ledger->step_work[0], h);
  if (even < h && even >= merging->size->options.min) {
    begin_trial(merging, even);
  } else {
    /* The price may be from a phase in which the split struggled. */
    ledger->step_work[0] /= 2;
    ledger->credit = 0;
  }
  return 0;
}

static int merge_again(GarkMerging* merging, sunrealtype direction) {
  GarkLedger* ledger = &merging->ledger;
  const GarkWay way = ledger->left_way;
  ledger->left_way = GARK_SPLIT;
  const int status = build(merging, 0, direction * merging->size->next);
  if (status != 0) return status < 0 ? status : 0;
  gark_ledger_switch(ledger, way);
  start_afresh(merging);
  return 0;
}

int gark_merging_plan(GarkMerging* merging, sunrealtype direction, sunrealtype longest) {
  if (!merging->possible || merging->ledger.stay < SETTLING_STEPS) return 0;
  if (gark_is_merged(&merging->ledger)) return plan_while_merged(merging, direction);
  if (gark_ledger_regrets_split(&merging->ledger, merging->size->next))
    return merge_again(merging, direction);
  return plan_merged_trial(merging, direction, longest);
}

void gark_merging_end_trial(GarkMerging* merging, sunrealtype h, sunrealtype error) {
  GarkLedger* ledger = &merging->ledger;
  const int order = gark_is_merged(ledger) ? merging->merged.scheme.table->embedded_order : 0;
  const sunrealtype fit = order > 0 && isfinite(error)
                              ? merging->size->options.safety * h * pow(error, -1.0 / (order + 1))
                              : 0;
  problem_of(merging)->work_limit = 0;
  const bool stays = gark_ledger_end_trial(ledger, problem_of(merging)->work, fit);
  merging->size->next = gark_step_size_bounded(merging->size, stays ? fit : ledger->left_h);
}

/* The explicit partitions to blame if steps are held back. The error may well show in another's
 * share, so all are blamed once merging the implicit ones alone has not helped. */
static unsigned heavy_partitions(const GarkMerging* merging, const GarkErrorNorms* norms) {
  const GarkPartitions* partitions = merging->split->partitions;
  if (gark_count_implicit(partitions) < 2) return 0;
  const bool all = gark_is_merged(&merging->ledger) || merging->ledger.thrift > 0;
  unsigned heavy = 0;
  for (int part = 0; part < partitions->count; part++)
    if (!partitions->implicit[part] &&
        (all || (norms && norms->share[part] > HEAVY_SHARE * norms->total)))
      heavy |= 1U << part;
  return heavy & ~merging->merged.recipe.joined;
}

int gark_merging_rescue(GarkMerging* merging, const GarkLeg* leg, bool urgent, bool* merges) {
  GarkLedger* ledger = &merging->ledger;
  const double work = problem_of(merging)->work;
  *merges = false;
  if (!merging->possible || gark_is_merged(ledger)) return 0;
  if (!urgent && !gark_ledger_affords_rescue(ledger, work, entry_price(merging))) return 0;
  const int status = build(merging, heavy_partitions(merging, NULL), leg->h);
  ledger->booked_work += problem_of(merging)->work - work;
  if (status != 0) return status < 0 ? status : 0;
  if (!urgent &&
      !gark_ledger_affords_rescue(ledger, problem_of(merging)->work, entry_price(merging)))
    return 0;
  if (ledger->step_work[0] == 0)
    ledger->step_work[0] = problem_of(merging)->work - ledger->booked_work;
  ledger->booked_work = problem_of(merging)->work;
  gark_ledger_switch(ledger, GARK_MERGED_AS_WRONG);
  start_afresh(merging);
  *merges = true;
  return 0;
}

/* The estimate of a step with all partitions merged would be about this times h^(p+1) y^(p+1), for
 * p from 1 to 3: the miss of each pair's embedded weights in integrating t^p / p!. */
static sunrealtype error_constant(int order) {
  static const sunrealtype CONSTANTS[] = {4.3e-2, 6.2e-3, 2.4e-4};
  return CONSTANTS[order - 1];
}

/* A mode that the split keeps alive roughens the solution, and so hides the gain. But a step that
 * accuracy limits changes the state by far more than its error. */
static bool crawls(const GarkProblem* problem, const GarkHistory* history, int steps,
                   sunrealtype error) {
  const GarkSum change = {2, (sunrealtype[]){1, -1},
                          (N_Vector[]){history->states[0], history->states[steps]}};
  return gark_sum_norm(&problem->space, &change, problem->weights) < CRAWL * steps * error;
}

static sunrealtype possible_gain(GarkMerging* merging, sunrealtype error) {
  const GarkProblem* problem = problem_of(merging);
  const GarkHistory* history = merging->split->history;
  const int order = gark_scheme_order(merging->split) < 2 ? 2 : gark_scheme_order(merging->split);
  if (order > 4 || history->count <= order) return 0;
  if (!gark_is_merged(&merging->ledger) && crawls(problem, history, order, error)) return INFINITY;
  gark_history_evaluate(history, order + 1, history->times[0], order, problem->spare[0]);
  const sunrealtype h = fabs(history->times[0] - history->times[order]) / order;
  const sunrealtype expected = error_constant(order - 1) * pow(h, order) *
                               gark_norm(&problem->space, problem->spare[0], problem->weights);
  return error > 0 ? pow(error / expected, 1.0 / order) : 0;
}

static GarkSuspicion suspicion_of(const GarkMerging* merging, bool hindered) {
  const GarkLedger* ledger = &merging->ledger;
  if (gark_is_merged(ledger)) return GARK_WEAK_SIGN;
  if (hindered) return GARK_STRONG_SIGN;
  if (merging->gain < LEAST_GAIN) return GARK_NO_SIGN;
  const bool pays = merging->gain > gark_ledger_break_even(ledger, merged_price(merging), 1);
  return pays ? GARK_STRONG_SIGN : GARK_WEAK_SIGN;
}

int gark_merging_observe(GarkMerging* merging, const GarkErrorNorms* norms, bool hindered) {
  GarkLedger* ledger = &merging->ledger;
  problem_of(merging)->work_limit = 0;
  if (!merging->possible) return 0;
  const bool merged = gark_is_merged(ledger);
  if (ledger->stay == 0) merging->gain = 0, merging->heavy = 0;
  if (ledger->stay % LOOK_INTERVAL == LOOK_INTERVAL - 1) {
    const unsigned heavy = heavy_partitions(merging, norms);
    merging->gain = !merged || heavy ? possible_gain(merging, norms->total) : 0;
    merging->heavy = merging->gain > LEAST_GAIN ? heavy : 0;
  }
  gark_ledger_book(ledger, problem_of(merging)->work, suspicion_of(merging, hindered));
  return merged ? gark_merged_review(merging->merged.solver) : 0;
}
