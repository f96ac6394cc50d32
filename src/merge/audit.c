#include "merge/audit.h"

#include <math.h>

#include "solve/slope.h"

/* From this sum of unseen errors on, each step must show that it adds none. At as much again, the
 * split drifts. Each time that they have proved harmless, the next doubt waits twice as long. */
static const sunrealtype DOUBT = 10;

/* A defect of this many tolerances, in a step that passes, would cost every later audit a solve. */
static const sunrealtype RIPPLE = 4;

enum { MOST_ACQUITTALS = 2 };

/* With the true Jacobian, a W-method's x is its estimate. It must not fail by a hair. */
static const sunrealtype W_LENIENCE = 0.5;

/* A matrix that is far too stiff holds the state still, and x is then this part of the change that
 * the step has missed. */
static const sunrealtype W_PART = 0.2;

/* The unseen error that may add up while the solution changes by its own size. */
static const sunrealtype PER_CHANGE = 10;

static const sunrealtype TIGHTENING = 0.1;
enum { MOST_STRIKES = 3 };

/* Gamma over h for a step in two halves. */
static const sunrealtype HALVES_DIAGONAL = 0.25;

/* Doubling is blind even in one partition, if the method's factor there tends to +1. A W-method
 * is, if its matrix is far stiffer than f. */
bool gark_audit_applies(const GarkScheme* scheme) {
  if (gark_is_w(scheme)) return gark_count_implicit(scheme->partitions) > 0;
  return gark_count_implicit(scheme->partitions) >= (scheme->table->embedded ? 2 : 1);
}

bool gark_audit_reads_stages(const GarkScheme* scheme) {
  if (gark_is_w(scheme) || gark_count_implicit(scheme->partitions) < 2) return true;
  for (int part = 0; part < scheme->partitions->count; part++)
    if (scheme->partitions->implicit[part] && scheme->plan.end_stage[part] < 0) return false;
  return true;
}

int gark_audit_prepare(GarkAudit* audit, GarkPartitions* partitions) {
  GarkTermSum* sum = &audit->unsplit.sum;
  const bool is_new = sum->count == 0;
  for (int part = 0; is_new && part < partitions->count; part++)
    if (partitions->implicit[part])
      gark_sum_add(sum, &partitions->terms[part], partitions->implicit[part]);
  return gark_unsplit_prepare(&audit->unsplit);
}

void gark_audit_clear(GarkAudit* audit) {
  audit->drift = (GarkDrift){0};
  audit->unsplit.discount = 0;
  audit->rejections = audit->unsplit.solves = 0;
}

static sunrealtype diagonal_of(const GarkAudited* step) {
  const GarkPlan* plan = &step->scheme->plan;
  sunrealtype largest = 0;
  for (int part = 0; !step->midpoint && part < step->scheme->partitions->count; part++)
    if (plan->end_stage[part] >= 0)
      largest = fmax(largest, plan->stages[plan->end_stage[part]].diagonal);
  return largest > 0 ? largest : HALVES_DIAGONAL;
}

/* A stage that is the solution itself leaves no defect but Newton's. */
static bool is_solution(const GarkPlan* plan, int stage) {
  for (int i = 0; i < plan->count; i++)
    if (plan->stages[i].carried_from == stage) return true;
  return false;
}

static void add_term(GarkSum* sum, sunrealtype coefficient, N_Vector vector) {
  sum->coefficients[sum->count] = coefficient;
  sum->vectors[sum->count++] = vector;
}

/* The slope of a partition's last stage stands in for its part of y'. Its slope at the solution
 * costs nothing if the next step begins with it. */
static int defect_of_stages(const GarkAudited* step, sunrealtype gamma, N_Vector defect,
                            GarkSum* sum) {
  GarkScheme* scheme = step->scheme;
  for (int part = 0; part < scheme->partitions->count; part++) {
    const int stage = scheme->plan.end_stage[part];
    if (stage < 0 || is_solution(&scheme->plan, stage)) continue;
    N_Vector kept = gark_scheme_look_ahead(scheme, part);
    N_Vector slope = kept ? kept : scheme->work;
    GARK_TRY(
        gark_term_slope(&scheme->partitions->terms[part], step->leg->end, step->solution, slope));
    add_term(sum, gamma, slope);
    add_term(sum, -gamma, scheme->slopes[stage].vector);
    if (kept) continue;
    gark_combine(&scheme->problem->space, sum, defect);
    sum->count = 0;
    add_term(sum, 1, defect);
  }
  if (sum->count == 0) add_term(sum, 0, step->solution);
  return 0;
}

/* The miss of Simpson's rule, which is of higher order than the step's own error. */
static int defect_of_halves(const GarkAudited* step, sunrealtype gamma, N_Vector defect) {
  GarkScheme* scheme = step->scheme;
  const GarkSpace* space = &scheme->problem->space;
  const GarkLeg* leg = step->leg;
  const sunrealtype times[] = {leg->t, leg->t + leg->h / 2, leg->end}, weights[] = {1, 4, 1};
  N_Vector states[] = {leg->y, step->midpoint, step->solution};
  gark_add(space, gamma / leg->h, leg->y, -gamma / leg->h, step->solution, defect);
  for (int node = 0; node < 3; node++)
    for (int part = 0; part < scheme->partitions->count; part++) {
      GARK_TRY(gark_term_slope(&scheme->partitions->terms[part], times[node], states[node],
                               scheme->work));
      gark_add(space, 1, defect, gamma * weights[node] / 6, scheme->work, defect);
    }
  return 0;
}

/* The local error that is no worse than any integrator's. Only a doubt is worth all of the sum. */
static sunrealtype allowance_of(const GarkAudited* step, bool doubts) {
  const GarkProblem* problem = step->scheme->problem;
  const sunrealtype seen = (gark_is_w(step->scheme) ? W_LENIENCE / W_PART : 1) * step->estimate;
  if (!doubts) return seen;
  const GarkSum change = {2, (sunrealtype[]){1, -1}, (N_Vector[]){step->solution, step->leg->y}};
  const sunrealtype size = gark_norm(&problem->space, step->solution, problem->weights);
  return seen + PER_CHANGE * gark_sum_norm(&problem->space, &change, problem->weights) / (1 + size);
}

static GarkDrift gather(GarkDrift drift, sunrealtype unseen, sunrealtype h) {
  drift.unseen += unseen;
  if (unseen > 0) drift.h += (h - drift.h) * unseen / drift.unseen;
  return drift;
}

/* A step that adds nothing speaks for those before it only if it is about as long as they were:
 * any split is right at a step that is short enough. */
static GarkDrift acquit(GarkDrift drift, sunrealtype h) {
  if (2 * h >= drift.h)
    return (GarkDrift){.acquittals = drift.acquittals + (drift.acquittals < MOST_ACQUITTALS)};
  drift.unseen *= 1 - 2 * h / drift.h;
  return drift;
}

/* Gives r as a sum, of which `defect` may be the first term. Also gives the gamma of its matrix and
 * the part of the step whose error x holds. */
static int find_defect(const GarkAudited* step, N_Vector defect, GarkSum* sum, GarkPoint* at,
                       sunrealtype* part) {
  GarkScheme* scheme = step->scheme;
  *part = gark_is_w(scheme) ? W_PART : diagonal_of(step);
  const sunrealtype diagonal = gark_is_w(scheme) ? scheme->w.method->gamma : *part;
  *at = (GarkPoint){step->leg->end, diagonal * step->leg->h, step->solution, NULL};
  if (gark_is_w(scheme)) {
    add_term(sum, W_LENIENCE, scheme->w.defect);
    return gark_w_finish_defect(&scheme->w, step->leg);
  }
  if (!step->midpoint) return defect_of_stages(step, at->gamma, defect, sum);
  add_term(sum, 1, defect);
  return defect_of_halves(step, at->gamma, defect);
}

int gark_audit_step(GarkAudit* audit, const GarkAudited* step, GarkFinding* finding) {
  const GarkProblem* problem = step->scheme->problem;
  GarkUnsplit* unsplit = &audit->unsplit;
  GarkPoint at;
  sunrealtype part = 1;
  sunrealtype coefficients[2 * GARK_MAX_PARTITIONS + 1];
  N_Vector terms[2 * GARK_MAX_PARTITIONS + 1];
  GarkSum sum = {0, coefficients, terms};
  GARK_TRY(find_defect(step, gark_unsplit_defect(unsplit), &sum, &at, &part));

  const sunrealtype patience = ldexp(DOUBT, audit->strict ? 0 : audit->drift.acquittals);
  const bool doubts = step->wary || audit->drift.unseen > patience;
  const sunrealtype allowance = allowance_of(step, doubts);
  const sunrealtype limit = pow(TIGHTENING, audit->drift.strikes);
  const sunrealtype aim = doubts ? fmin(limit, part * allowance) : limit;
  if (doubts || audit->strict) unsplit->discount = 0;
  sunrealtype bound = gark_sum_norm(&problem->space, &sum, problem->weights);
  const sunrealtype defect = bound;
  const long solves = unsplit->solves;
  GARK_TRY(gark_unsplit_bound(unsplit, &at, &sum, aim, &bound));
  finding->error = bound / limit;
  audit->rejections += finding->error > 1;
  const bool looks_on = doubts && !audit->strict && bound > aim && finding->error <= 1;
  finding->ripples =
      !looks_on && !audit->strict && unsplit->solves > solves && defect > RIPPLE * fmax(bound, 1);
  if (looks_on) GARK_TRY(gark_unsplit_lasting(unsplit, &at, aim, &bound));

  const sunrealtype unseen = fmax(bound / part - allowance, 0), h = fabs(step->leg->h);
  finding->drift =
      doubts && unseen == 0 ? acquit(audit->drift, h) : gather(audit->drift, unseen, h);
  finding->drifts = step->wary ? unseen > 0 : doubts && finding->drift.unseen > patience + DOUBT;
  return 0;
}

void gark_audit_smooth(const GarkAudit* audit, const GarkAudited* step, N_Vector estimate) {
  /* A W-method's x also holds its estimate, which is no error of the solution. */
  const GarkSum sum = {gark_is_w(step->scheme) ? 3 : 2, (sunrealtype[]){1, 1, -W_LENIENCE},
                       (N_Vector[]){step->solution, gark_unsplit_found(&audit->unsplit), estimate}};
  gark_combine(&step->scheme->problem->space, &sum, step->solution);
}

int gark_audit_tighten(GarkAudit* audit, sunrealtype t, GarkError* error) {
  if (audit->drift.strikes < MOST_STRIKES) {
    audit->drift = (GarkDrift){.strikes = audit->drift.strikes + 1};
    return 0;
  }
  return gark_fail(
      error, ARK_ERR_FAILURE,
      "at t = %g the split gets a slow mode wrong that its stiff partitions share, and "
      "smaller steps do not help. Merge the partitions, or let the stepper do so: "
      "that takes a built-in method, and GARKStepSetMerging on",
      t);
}
