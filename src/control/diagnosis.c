#include "control/diagnosis.h"

#include <math.h>

#include "solve/slope.h"

/* A run that is over sooner needs no advice. Later probes come at twice the steps each. */
enum { FIRST_PROBE = 128 };

enum { RECENT_STEPS = 16 };

/* Accuracy alone keeps h times the rate of the error's modes well below this. */
static const sunrealtype STIFF = 1;

/* A step that stability limits leaves an error that is mostly the unstable mode. */
static int probe(GarkDiagnosis* diagnosis, GarkScheme* method, N_Vector error, sunrealtype h) {
  GarkProblem* problem = method->problem;
  const GarkSpace* space = &problem->space;
  const sunrealtype size = gark_norm(space, error, problem->weights);
  if (!(size > 0 && isfinite(size))) return 0;
  const sunrealtype t = method->history->times[0];
  N_Vector y = method->history->states[0];
  N_Vector moved = method->work;
  N_Vector before = problem->spare[0];
  N_Vector after = problem->spare[1];
  gark_add(space, 1, y, 1 / size, error, moved);
  for (int part = 0; part < method->partitions->count; part++) {
    GarkTerm* term = &method->partitions->terms[part];
    GARK_TRY(gark_term_slope(term, t, y, before));
    GARK_TRY(gark_term_slope(term, t, moved, after));
    gark_add(space, 1, after, -1, before, after);
    diagnosis->stiffness[part] = h * gark_norm(space, after, problem->weights);
  }
  return 0;
}

int gark_diagnosis_observe(GarkDiagnosis* diagnosis, GarkScheme* method, N_Vector error,
                           const GarkErrorNorms* norms, sunrealtype h, bool audited) {
  if (audited) diagnosis->audited = method->problem->steps + 1;
  int leader = 0;
  for (int part = 1; part < method->partitions->count; part++)
    if (norms->share[part] > norms->share[leader]) leader = part;
  if (norms->share[leader] > 0) diagnosis->led[leader]++;

  const long steps = method->problem->steps;
  if (steps < FIRST_PROBE || (steps & (steps - 1)) != 0) return 0;
  const int status = probe(diagnosis, method, error, h);
  return status < 0 ? status : 0;
}

/* The stiffest partition of a kind, other than `other`, or -1 if none is stiff. */
static int stiffest(const GarkDiagnosis* diagnosis, const GarkScheme* method, bool implicit,
                    int other) {
  const sunrealtype* stiffness = diagnosis->stiffness;
  int found = -1;
  for (int part = 0; part < method->partitions->count; part++)
    if ((method->partitions->implicit[part] != NULL) == implicit && part != other &&
        stiffness[part] >= (found < 0 ? STIFF : stiffness[found]))
      found = part;
  return found;
}

static int most_often_leading(const GarkDiagnosis* diagnosis, const GarkScheme* method) {
  const long* led = diagnosis->led;
  int found = 0;
  for (int part = 1; part < method->partitions->count; part++)
    if (led[part] > led[found]) found = part;
  return led[found] > 0 ? found : -1;
}

int gark_diagnosis_advise(const GarkDiagnosis* diagnosis, const GarkScheme* method, bool may_merge,
                          char* text, size_t size) {
  const sunrealtype* stiffness = diagnosis->stiffness;
  int part = stiffest(diagnosis, method, false, -1);
  if (part >= 0) {
    snprintf(text, size,
             "Partition %d limits the step: it is explicit but stiff (h |J| = %.2g). Mark it "
             "GARK_IMPLICIT or move its stiff terms into an implicit partition",
             part, stiffness[part]);
    return part;
  }
  part = stiffest(diagnosis, method, true, -1);
  const long audited = diagnosis->audited;
  const int second = stiffest(diagnosis, method, true, part);
  const char* remedy =
      may_merge ? "Merged steps would cost more" : "Merge them or allow a built-in method to do so";
  if (second >= 0) {
    snprintf(
        text, size,
        "The split of partitions %d and %d limits the step: both are stiff on the error (h |J| "
        "= %.2g and %.2g). %s",
        part, second, stiffness[part], stiffness[second], remedy);
    return part;
  }
  part = most_often_leading(diagnosis, method);
  if (audited > 0 && method->problem->steps - audited < RECENT_STEPS) {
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

void gark_diagnosis_explain(GarkDiagnosis* diagnosis, GarkScheme* method, N_Vector error,
                            sunrealtype h, bool may_merge) {
  GarkProblem* problem = method->problem;
  const GarkError failure = problem->error;
  /* If the probe fails too, the advice rests on an earlier one. */
  (void)probe(diagnosis, method, error, h);
  problem->error = failure;
  char advice[GARK_ERROR_SIZE];
  if (gark_diagnosis_advise(diagnosis, method, may_merge, advice, sizeof advice) >= 0)
    gark_error_append(&problem->error, ". %s", advice);
}
