#include "solve/linear/refresh.h"

#include <math.h>

#include "jacobian/term_probe.h"
#include "linsol/split/split.h"
#include "solve/linear/splitting.h"
#include "solve/linear/state.h"

/* The most steps for which something goes unwatched that has not mattered, or is mildly stiff. */
enum { LONGEST_REST = 8, MILD_REST = 3 };

/* A change in the lines' rows of I - gamma J that is worth a new Jacobian, and one that is none. */
static const double LARGE_DRIFT = 0.05, NO_DRIFT = 1e-3;

/* Of a species' largest value. A large increment keeps the round-off, which shifts invariants,
 * small.
 */
static const double INCREMENT = 0x1p-17;

static long steps_of(const GarkLinear* linear) {
  return linear->term->problem->steps;
}

static int find_linearity(GarkLinear* linear, const GarkPoint* at) {
  GarkWatch* watch = &linear->watch;
  if (watch->started) return 0;
  watch->started = true;
  if (linear->term->linearity != GARK_NONLINEAR || !gark_can_search(&linear->term->problem->space))
    return 0;
  return gark_differences_test_affine(&linear->jacobian.differences, at->t, at->y, &watch->affine);
}

/* The last error test does not vouch for the matrix. */
static bool is_in_doubt(const GarkLinear* linear, GarkOccasion occasion) {
  return !occasion.continues || linear->term->problem->fixed_step;
}

/* The test of linearity is no proof, and f may switch between two steps. */
static bool is_steady(const GarkLinear* linear, GarkOccasion occasion) {
  const GARKLinearity linearity = linear->term->linearity;
  if (linearity == GARK_LINEAR_CONSTANT) return occasion.retries < 2;
  return (linearity == GARK_LINEAR || linear->watch.affine) && !linear->watch.timed &&
         !is_in_doubt(linear, occasion);
}

static void choose_increments(GarkLinear* linear, const GarkPoint* at) {
  const GarkProblem* problem = linear->term->problem;
  const unsigned char* species = gark_split_species(linear->slots[0].factors.solver);
  const sunrealtype *y = N_VGetArrayPointer(at->y), *weights = N_VGetArrayPointer(problem->weights);
  double largest[GARK_SPLIT_MAX_SPECIES] = {0}, heaviest[GARK_SPLIT_MAX_SPECIES] = {0};
  for (sunindextype i = 0; i < problem->space.length; i++) {
    if (fabs(y[i]) > largest[species[i]]) largest[species[i]] = fabs(y[i]);
    if (weights[i] > heaviest[species[i]]) heaviest[species[i]] = weights[i];
  }
  for (int s = 0; s < gark_linear_split(linear)->block_size; s++)
    linear->watch.increments[s] = fmax(INCREMENT * largest[s], 1 / heaviest[s]);
  linear->watch.increments_due = steps_of(linear) + LONGEST_REST;
}

static int call_term(void* data, const double* y, double* out) {
  GarkTermProbe* f = data;
  return gark_probe_call(&f->probe, y, out, &f->term->problem->error);
}

static int watch_lines(GarkLinear* linear, const GarkSplitProbe* probe, sunrealtype gamma,
                       bool* moved) {
  GarkWatch* watch = &linear->watch;
  double drift = 0;
  GARK_TRY(gark_split_check_lines(linear->slots[0].factors.solver, probe, gamma, &drift));
  *moved = !(drift < LARGE_DRIFT);
  watch->drift_rate = drift / fabs(gamma);
  watch->rest =
      drift < NO_DRIFT ? (watch->rest < LONGEST_REST ? 2 * watch->rest + 1 : watch->rest) : 0;
  watch->lines_due = steps_of(linear) + 1 + watch->rest;
  return 0;
}

static int renew_blocks(GarkLinear* linear, const GarkSplitProbe* probe) {
  linear->slots[0].valid = false;
  linear->watch.blocks_step = steps_of(linear);
  return gark_split_renew_blocks(linear->slots[0].factors.solver, probe);
}

/* The stiffer the blocks, the more their age shows. */
static long block_interval(const GarkSplitDescription* split, sunrealtype gamma) {
  const GarkSplitFactor* blocks = &split->factor[split->families];
  if (!blocks->active) return LONGEST_REST;
  return fabs(gamma) * blocks->rate < 1 ? MILD_REST : 1;
}

/* Renews the cell blocks, unless the lines have moved too and all must be renewed. */
static int renew_in_part(GarkLinear* linear, const GarkPoint* at, bool wary, bool* stale) {
  GarkProblem* problem = linear->term->problem;
  const GarkWatch* watch = &linear->watch;
  const GarkSplitDescription* split = gark_linear_split(linear);
  if (wary || steps_of(linear) >= watch->increments_due) choose_increments(linear, at);
  GarkTermProbe f;
  gark_term_probe_init(&f, linear->term, at->t, at->y);
  const GarkSplitProbe probe = {call_term,
                                &f,
                                f.probe.y,
                                N_VGetArrayPointer(at->fy),
                                watch->increments,
                                N_VGetArrayPointer(problem->spare[0]),
                                N_VGetArrayPointer(problem->spare[1])};
  int status = 0;
  if (wary || steps_of(linear) >= watch->lines_due)
    status = watch_lines(linear, &probe, at->gamma, stale);
  const bool due =
      wary || steps_of(linear) - watch->blocks_step >= block_interval(split, at->gamma);
  if (status == 0 && !*stale && due) status = renew_blocks(linear, &probe);
  linear->counters.rhs_evaluations += f.calls;
  if (status == GARK_LS_MEM_FAIL) return gark_out_of_memory(&problem->error);
  if (status < 0 && status != GARK_LS_ILL_INPUT) return status;
  *stale |= status != 0;
  return 0;
}

static bool renews_in_part(const GarkLinear* linear, GarkOccasion occasion) {
  const GarkSplitDescription* split = gark_linear_split(linear);
  return linear->plan.solver == GARK_SOLVER_SPLIT && split && split->renewable &&
         occasion.retries < 2 && linear->slots[0].factors.loaded == linear->evaluation.version;
}

/* Factors that are dear are kept for as long as they serve. */
static bool is_due(GarkLinear* linear, const GarkPoint* at, GarkOccasion occasion) {
  return is_in_doubt(linear, occasion) || !gark_linear_setup_is_expensive(linear) ||
         steps_of(linear) - linear->evaluation.step >= LONGEST_REST / 2 ||
         gark_linear_needs_setup(linear, linear->evaluation.t, at->gamma);
}

static int renew_if_due(GarkLinear* linear, const GarkPoint* at, GarkOccasion occasion) {
  GARK_TRY(find_linearity(linear, at));
  linear->watch.timed |= occasion.timed;
  /* A change that was nothing to a short step may matter to a long one. */
  if (linear->watch.drift_rate * fabs(at->gamma) >= LARGE_DRIFT) occasion.continues = false;
  if (!linear->evaluation.valid || linear->evaluation.t == at->t || is_steady(linear, occasion))
    return 0;
  bool stale = false;
  if (renews_in_part(linear, occasion))
    GARK_TRY(renew_in_part(linear, at, is_in_doubt(linear, occasion), &stale));
  else
    stale = is_due(linear, at, occasion);
  if (!stale) return 0;
  gark_linear_invalidate(linear);
  linear->watch.drift_rate = 0;
  return 0;
}

int gark_linear_refresh(GarkLinear* linear, const GarkPoint* at, GarkOccasion occasion) {
  if (!gark_linear_has_setup(linear)) return 0;
  if (!occasion.aside) GARK_TRY(renew_if_due(linear, at, occasion));
  bool fresh = false;
  return gark_linear_needs_setup(linear, at->t, at->gamma)
             ? gark_linear_setup(linear, at, false, &fresh)
             : 0;
}
