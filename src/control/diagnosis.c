#include "control/diagnosis.h"

#include <math.h>

#include "api/stepper.h"

/* A run that is over sooner needs no advice. Later probes come at twice the steps each. */
enum { FIRST_PROBE = 128 };

enum { RECENT_STEPS = 16 };

/* Accuracy alone keeps h times the rate of the error's modes well below this. */
static const sunrealtype STIFF = 1;

/* A step that stability limits leaves an error that is mostly the unstable mode. */
static int probe(GARKStep step, sunrealtype h) {
  GarkProblem* problem = &step->problem;
  const GarkSpace* space = &problem->space;
  const sunrealtype size = gark_norm(space, step->error, problem->weights);
  if (!(size > 0 && isfinite(size))) return 0;
  N_Vector moved = step->method.work;
  N_Vector before = problem->spare[0];
  N_Vector after = problem->spare[1];
  gark_add(space, 1, gark_state(step), 1 / size, step->error, moved);
  for (int part = 0; part < step->partitions.count; part++) {
    GarkTerm* term = &step->partitions.terms[part];
    GARK_TRY(gark_term_slope(term, gark_now(step), gark_state(step), before));
    GARK_TRY(gark_term_slope(term, gark_now(step), moved, after));
    gark_add(space, 1, after, -1, before, after);
    step->diagnosis.stiffness[part] = h * gark_norm(space, after, problem->weights);
  }
  return 0;
}

int gark_diagnosis_observe(GARKStep step, const GarkErrorNorms* norms, sunrealtype h,
                           bool audited) {
  if (gark_is_merged(&step->merging.ledger)) {
    step->diagnosis = (GarkDiagnosis){0};
    return 0;
  }
  if (audited) step->diagnosis.audited = step->problem.steps + 1;
  int leader = 0;
  for (int part = 1; part < step->partitions.count; part++)
    if (norms->share[part] > norms->share[leader]) leader = part;
  if (norms->share[leader] > 0) step->diagnosis.led[leader]++;

  const long steps = step->problem.steps;
  if (steps < FIRST_PROBE || (steps & (steps - 1)) != 0) return 0;
  const int status = probe(step, h);
  return status < 0 ? status : 0;
}

/* The stiffest partition of a kind, other than `other`, or -1 if none is stiff. */
static int stiffest(GARKStep step, bool implicit, int other) {
  const sunrealtype* stiffness = step->diagnosis.stiffness;
  int found = -1;
  for (int part = 0; part < step->partitions.count; part++)
    if ((step->partitions.implicit[part] != NULL) == implicit && part != other &&
        stiffness[part] >= (found < 0 ? STIFF : stiffness[found]))
      found = part;
  return found;
}

static int most_often_leading(GARKStep step) {
  const long* led = step->diagnosis.led;
  int found = 0;
  for (int part = 1; part < step->partitions.count; part++)
    if (led[part] > led[found]) found = part;
  return led[found] > 0 ? found : -1;
}

int gark_diagnosis_advise(GARKStep step, char* text, size_t size) {
  const sunrealtype* stiffness = step->diagnosis.stiffness;
  int part = stiffest(step, false, -1);
  if (part >= 0) {
    snprintf(text, size,
             "Partition %d limits the step: it is explicit but stiff (h |J| = %.2g). Mark it "
             "GARK_IMPLICIT or move its stiff terms into an implicit partition",
             part, stiffness[part]);
    return part;
  }
  part = stiffest(step, true, -1);
  const long audited = step->diagnosis.audited;
  const int second = stiffest(step, true, part);
  const char* remedy = step->merging.possible ? "Merged steps would cost more"
                                              : "Merge them or allow a built-in method to do so";
  if (second >= 0) {
    snprintf(
        text, size,
        "The split of partitions %d and %d limits the step: both are stiff on the error (h |J| "
        "= %.2g and %.2g). %s",
        part, second, stiffness[part], stiffness[second], remedy);
    return part;
  }
  part = most_often_leading(step);
  if (audited > 0 && step->problem.steps - audited < RECENT_STEPS) {
    snprintf(text, size, "The split of partitions limits the step: longer steps fail the audit. %s",
             remedy);
    return part < 0 ? 0 : part;
  }
  if (part >= 0)
    snprintf(text, size, "Accuracy limits the step and partition %d has the largest error", part);
  else
    snprintf(text, size, "%s", "");
  return part;
}

void gark_diagnosis_explain(GARKStep step, int code) {
  GarkProblem* problem = &step->problem;
  if (problem->fixed_step || (code != ARK_TOO_MUCH_WORK && code != ARK_ERR_FAILURE)) return;
  if (gark_is_merged(&step->merging.ledger)) return;
  const GarkError failure = problem->error;
  /* If the probe fails too, the advice rests on an earlier one. */
  (void)probe(step, fabs(code == ARK_TOO_MUCH_WORK ? step->last_h : problem->h));
  problem->error = failure;
  char advice[GARK_ERROR_SIZE];
  if (gark_diagnosis_advise(step, advice, sizeof advice) >= 0)
    gark_error_append(&problem->error, ". %s", advice);
}
