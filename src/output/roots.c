#include "output/roots.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Bisection takes over when the bracket shrinks slowly, so this is only a backstop. */
enum { MAX_ITERATIONS = 400 };

/* Each look at a function that rests on a root is this much farther from the restart. */
enum { LOOK_GROWTH = 16 };

/* The band about a root, in units of the change of g across its final bracket. */
enum { BAND_WIDTH = 4 };

bool gark_roots_init(GarkRoots* roots, int count, ARKRootFn g) {
  GarkRoots fresh = {.count = count, .g = g, .evaluations = roots->evaluations};
  if (count > 0) {
    fresh.directions = calloc(2 * (size_t)count, sizeof(int));
    fresh.storage = calloc(3 * (size_t)count, sizeof(sunrealtype));
    fresh.last = calloc((size_t)count, sizeof *fresh.last);
    if (!fresh.directions || !fresh.storage || !fresh.last) {
      gark_roots_free(&fresh);
      return false;
    }
    fresh.found = fresh.directions + count;
    fresh.near = fresh.storage;
    fresh.far = fresh.near + count;
    fresh.trial = fresh.far + count;
    if (count == roots->count && g == roots->g)
      memcpy(fresh.last, roots->last, (size_t)count * sizeof *fresh.last);
  }
  gark_roots_free(roots);
  *roots = fresh;
  return true;
}

void gark_roots_free(GarkRoots* roots) {
  free(roots->directions);
  free(roots->storage);
  free(roots->last);
}

static void swap(sunrealtype** a, sunrealtype** b) {
  sunrealtype* kept = *a;
  *a = *b;
  *b = kept;
}

static int evaluate(GarkRoots* roots, GarkDense* dense, sunrealtype t, sunrealtype* values) {
  GarkProblem* problem = dense->problem;
  GARK_TRY(gark_dense_state(dense, t, dense->probe));
  roots->evaluations++;
  problem->busy = true;
  const int flag = roots->g(t, dense->probe, values, problem->user_data);
  problem->busy = false;
  int status = 0;
  if (flag != 0)
    status = gark_fail(&problem->error, ARK_RTFUNC_FAIL, "the root function returned %d at t = %g",
                       flag, t);
  for (int i = 0; i < roots->count && status == 0; i++)
    if (!isfinite(values[i]))
      status = gark_fail(&problem->error, ARK_RTFUNC_FAIL,
                         "root function %d is not finite at t = %g", i, t);
  return gark_agree(&problem->space, status, &problem->error);
}

/* Signs are compared directly, since a product of tiny values underflows. */
static int sign_change(sunrealtype from, sunrealtype to) {
  return (from < 0 && to >= 0) - (from > 0 && to <= 0);
}

/* 1 or -1 if function i rises or falls to `value` through a root that the user wants, else 0. */
static int crossing(const GarkRoots* roots, int i, sunrealtype value) {
  const int direction = roots->last[i].rests ? 0 : sign_change(roots->near[i], value);
  return direction == -roots->directions[i] ? 0 : direction;
}

static bool any_crossing(const GarkRoots* roots, const sunrealtype* values) {
  for (int i = 0; i < roots->count; i++)
    if (crossing(roots, i, values[i]) != 0) return true;
  return false;
}

/* The earliest secant root, as a fraction of the bracket. `bias` weighs the near values. */
static sunrealtype secant_fraction(const GarkRoots* roots, sunrealtype bias) {
  sunrealtype fraction = 1;
  for (int i = 0; i < roots->count; i++)
    if (crossing(roots, i, roots->far[i]) != 0)
      fraction = fmin(fraction, 1 / (1 + fabs(roots->far[i] / roots->near[i]) / bias));
  return fraction;
}

static sunrealtype resolution(const GarkTimeline* timeline) {
  return 100 * SUN_UNIT_ROUNDOFF * (fabs(gark_now(timeline)) + fabs(timeline->last_h));
}

/* The Illinois method, with bisection when it is slow. Leaves the root's far side in *end, and in
 * `state` the very vector that g saw there: a second dense output might fall short of the root. */
static int narrow(GarkRoots* roots, GarkDense* dense, sunrealtype* end, N_Vector state) {
  gark_scale(&dense->problem->space, 1, dense->probe, state);
  sunrealtype bias = 1;
  sunrealtype earlier_width = INFINITY;
  int last_side = 0;
  for (int i = 0; i < MAX_ITERATIONS && fabs(*end - roots->time) > resolution(dense->timeline);
       i++) {
    const sunrealtype width = fabs(*end - roots->time);
    const bool slow = i % 3 == 0 && width > earlier_width / 2;
    if (i % 3 == 0) earlier_width = width;
    const sunrealtype margin = resolution(dense->timeline) / (2 * width);
    const sunrealtype fraction = slow ? 0.5 : secant_fraction(roots, bias);
    const sunrealtype t =
        roots->time + fmin(fmax(fraction, margin), 1 - margin) * (*end - roots->time);
    GARK_TRY(evaluate(roots, dense, t, roots->trial));

    const int side = any_crossing(roots, roots->trial) ? 1 : -1;
    swap(&roots->trial, side > 0 ? &roots->far : &roots->near);
    *(side > 0 ? end : &roots->time) = t;
    if (side > 0) gark_scale(&dense->problem->space, 1, dense->probe, state);
    bias = side == last_side ? ldexp(bias, -side) : 1;
    last_side = side;
  }
  return 0;
}

static bool any_zero(const GarkRoots* roots) {
  for (int i = 0; i < roots->count; i++)
    if (roots->near[i] == 0) return true;
  return false;
}

static bool any_rests(const GarkRoots* roots) {
  for (int i = 0; i < roots->count; i++)
    if (roots->last[i].rests) return true;
  return false;
}

static void measure_changes(GarkRoots* roots) {
  for (int i = 0; i < roots->count; i++)
    roots->last[i].change = fabs(roots->far[i] - roots->near[i]);
}

/* Also of the functions whose root is in a direction that the user does not want. */
static void remember_roots(GarkRoots* roots) {
  for (int i = 0; i < roots->count; i++) {
    GarkLastRoot* last = &roots->last[i];
    if (last->rests || sign_change(roots->near[i], roots->far[i]) == 0) continue;
    const sunrealtype change = fabs(roots->far[i] - roots->near[i]);
    last->band = BAND_WIDTH * change;
    last->jumps = last->band * LOOK_GROWTH > last->change;
  }
}

static void forget_roots_left(GarkRoots* roots, GarkDense* dense) {
  const bool beyond_rounding =
      fabs(roots->time - roots->origin) > 2 * LOOK_GROWTH * resolution(dense->timeline);
  for (int i = 0; i < roots->count; i++) {
    GarkLastRoot* last = &roots->last[i];
    if (fabs(roots->near[i]) > last->band || (last->rests && last->jumps && beyond_rounding))
      *last = (GarkLastRoot){0};
  }
}

static int search(GarkRoots* roots, GarkDense* dense, sunrealtype end, N_Vector state,
                  bool* found) {
  GARK_TRY(evaluate(roots, dense, end, roots->far));
  if (any_crossing(roots, roots->far)) {
    measure_changes(roots);
    GARK_TRY(narrow(roots, dense, &end, state));
  }
  *found = any_crossing(roots, roots->far);
  for (int i = 0; i < roots->count; i++) roots->found[i] = crossing(roots, i, roots->far[i]);
  if (*found) remember_roots(roots);
  swap(&roots->near, &roots->far);
  roots->time = end;
  forget_roots_left(roots, dense);
  return 0;
}

static int begin(GarkRoots* roots, GarkDense* dense) {
  GARK_TRY(evaluate(roots, dense, dense->timeline->returned_time, roots->near));
  roots->origin = roots->time = dense->timeline->returned_time;
  roots->started = true;
  for (int i = 0; i < roots->count; i++)
    roots->last[i].rests = fabs(roots->near[i]) <= roots->last[i].band;
  return 0;
}

/* One step may hold both a function's way off its root and its next root, however close they are.
 * So the search moves away in growing strides until every function shows its sign. */
static int leave_roots(GarkRoots* roots, GarkDense* dense, sunrealtype end, N_Vector state,
                       bool* found) {
  while (!*found && any_rests(roots)) {
    const sunrealtype stride =
        LOOK_GROWTH * fmax(resolution(dense->timeline), fabs(roots->time - roots->origin));
    if (!(stride > 0 && stride < fabs(end - roots->time))) break;
    GARK_TRY(search(roots, dense, roots->time + dense->timeline->direction * stride, state, found));
  }
  return 0;
}

int gark_roots_search(GarkRoots* roots, GarkDense* dense, sunrealtype end, N_Vector state,
                      bool* found) {
  *found = false;
  if (!roots->started) GARK_TRY(begin(roots, dense));
  if ((end - roots->time) * dense->timeline->direction <= 0) return 0;
  GARK_TRY(leave_roots(roots, dense, end, state, found));
  /* A function that stands at zero takes its sign from just ahead, so that a root which follows in
   * the same step is not missed. */
  if (!*found && any_zero(roots))
    GARK_TRY(search(roots, dense, roots->time + 1e-6 * (end - roots->time), state, found));
  return *found ? 0 : search(roots, dense, end, state, found);
}
