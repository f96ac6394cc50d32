#include "output/dense.h"

#include <math.h>

#include "api/stepper.h"
#include "drive/side_step.h"

enum { MAX_DEGREE = 5, MAX_WINDOWS = 8 };

static const sunrealtype WINDOW_RATIO = 0.25;

/* From this many outputs in one step on, new nodes inside it are cheaper than more side steps. */
enum { SIDE_STEPS_BEFORE_RESAMPLING = 2 };

/* The last term, in tolerances, up to which the polynomial serves. Its error is the next term,
 * which after a kink or in long stiff steps may be ten times as large. */
static const sunrealtype TRUSTED_TERM = 1;

/* Where in the step that term is taken: far from the ends, and never on a node. */
static const sunrealtype CHECK_FRACTION = 0.45;

/* Nodes that lie more steps' lengths apart than this, on average, add little to the polynomial
 * whatever its error is. They are left from before a sudden change. */
static const sunrealtype WIDEST_SPACING = 3;

/* Steps that grow fast leave a cluster of nodes. The polynomial and its last term are then mostly
 * rounding, and that term may vanish by chance. */
static const sunrealtype LARGEST_MAGNIFICATION = 1e3;

static const sunrealtype SLIVER = 0.02;

int gark_dense_nodes(GARKStep step) {
  const int order = gark_scheme_order(&step->method);
  const int degree = order > step->dense.degree ? order : step->dense.degree;
  return degree + 2 < GARK_HISTORY_NODES ? degree + 2 : GARK_HISTORY_NODES;
}

static sunrealtype start_time(GARKStep step) {
  return step->history.times[step->dense.start];
}

static sunrealtype time_at(GARKStep step, sunrealtype fraction) {
  return start_time(step) + fraction * (gark_now(step) - start_time(step));
}

static sunrealtype age_of(GARKStep step, int node) {
  return fabs(gark_now(step) - step->history.times[node]);
}

void gark_dense_drop_sliver(GARKStep step, sunrealtype h) {
  GarkDense* dense = &step->dense;
  if (dense->start == 0 || age_of(step, dense->start) >= SLIVER * h) return;
  while (step->history.count > 1 && age_of(step, 1) < SLIVER * h)
    gark_history_remove(&step->history, 1);
  gark_dense_open(dense, step->history.count > 1, dense->scheme);
}

bool gark_dense_covers(GARKStep step, sunrealtype t) {
  const sunrealtype fuzz = gark_time_fuzz(step) + 8 * SUN_UNIT_ROUNDOFF * fabs(start_time(step));
  return t >= fmin(start_time(step), gark_now(step)) - fuzz &&
         t <= fmax(start_time(step), gark_now(step)) + fuzz;
}

static int nodes_in_use(GARKStep step) {
  const int degree = step->dense.degree;
  const int wanted = degree < 0 ? gark_dense_nodes(step) : (degree > 1 ? degree : 1) + 1;
  return wanted < step->history.count ? wanted : step->history.count;
}

/* The factor by which the polynomial can magnify the errors of its nodes. */
static sunrealtype magnification(GARKStep step) {
  const int nodes = nodes_in_use(step);
  sunrealtype sum = 0;
  for (int node = 0; node < nodes; node++)
    sum += fabs(gark_lagrange(step->history.times, nodes, node, time_at(step, CHECK_FRACTION), 0));
  return sum;
}

static void check_polynomial(GARKStep step) {
  const GarkProblem* problem = &step->problem;
  step->dense.source = GARK_DENSE_SIDE_STEP;
  if (nodes_in_use(step) < gark_dense_nodes(step) - 1 || nodes_in_use(step) < 3) return;
  for (int node = 2; node < nodes_in_use(step); node++)
    if (age_of(step, node) > WIDEST_SPACING * node * age_of(step, step->dense.start)) return;
  if (magnification(step) > LARGEST_MAGNIFICATION) return;
  gark_history_last_term(&step->history, nodes_in_use(step), time_at(step, CHECK_FRACTION),
                         problem->spare[0]);
  if (gark_norm(&problem->space, problem->spare[0], problem->weights) <= TRUSTED_TERM)
    step->dense.source = GARK_DENSE_POLYNOMIAL;
}

static int solution_by_side_step(GARKStep step, sunrealtype t, N_Vector out) {
  if (t != start_time(step)) return gark_side_step(step, t, out);
  gark_scale(&step->problem.space, 1, step->history.states[step->dense.start], out);
  return 0;
}

/* Replaces the older nodes by side steps. One vector stays free for the next step. */
static int resample(GARKStep step) {
  GarkDense* dense = &step->dense;
  GARK_TRY(gark_step_prepare(step));
  const int intervals = gark_dense_nodes(step) - 2;
  while (dense->start > 1) {
    gark_history_remove(&step->history, 1);
    dense->start--;
  }
  step->history.count = 2;
  for (int i = 1; i < intervals; i++) {
    const sunrealtype t = time_at(step, (sunrealtype)i / intervals);
    /* A step of a few roundings has no room for more nodes. */
    if (t == step->history.times[1] || t == gark_now(step)) continue;
    GARK_TRY(gark_side_step(step, t, gark_history_vacancy(&step->history)));
    gark_history_insert(&step->history, 1, t);
    dense->start++;
  }
  dense->resampled = true;
  check_polynomial(step);
  return 0;
}

static int choose_source(GARKStep step, bool wants_polynomial) {
  GarkDense* dense = &step->dense;
  if (dense->source == GARK_DENSE_UNCHECKED) check_polynomial(step);
  if (dense->source == GARK_DENSE_POLYNOMIAL || dense->resampled) return 0;
  return wants_polynomial || dense->side_steps >= SIDE_STEPS_BEFORE_RESAMPLING ? resample(step) : 0;
}

/* A callback in mid-step cannot have side steps. */
static bool is_checked(GARKStep step) {
  return step->dense.degree < 0 && !step->busy && step->dense.start > 0;
}

/* Within rounding of either end the chord is exact enough, and needs no check. */
static void follow_chord(GARKStep step, sunrealtype t, N_Vector out) {
  const sunrealtype back = (gark_now(step) - t) / (gark_now(step) - start_time(step));
  gark_add(&step->problem.space, 1 - back, gark_state(step), back,
           step->history.states[step->dense.start], out);
}

int gark_dense_state(GARKStep step, sunrealtype t, N_Vector out) {
  const sunrealtype fuzz = gark_time_fuzz(step);
  if (t == gark_now(step) || step->dense.start == 0) {
    gark_scale(&step->problem.space, 1, gark_state(step), out);
    return 0;
  }
  if (fabs(t - gark_now(step)) <= fuzz || fabs(t - start_time(step)) <= fuzz) {
    follow_chord(step, t, out);
    return 0;
  }
  if (is_checked(step)) {
    GARK_TRY(choose_source(step, false));
    if (step->dense.source == GARK_DENSE_SIDE_STEP) return gark_side_step(step, t, out);
  }
  gark_history_evaluate(&step->history, nodes_in_use(step), t, 0, out);
  return 0;
}

/* Side steps to equally spaced times, which all lie in the last step. */
typedef struct {
  int nodes;
  sunrealtype times[GARK_HISTORY_NODES];
} Window;

/* A window about t that covers `share` of the step. */
static Window window_about(GARKStep step, sunrealtype t, sunrealtype share) {
  const sunrealtype centre = (t - start_time(step)) / (gark_now(step) - start_time(step));
  const sunrealtype from = fmin(fmax(centre - share / 2, 0), 1 - share);
  Window window = {.nodes = step->history.count > 2 ? step->history.count : 3};
  for (int i = 0; i < window.nodes; i++)
    window.times[i] = time_at(step, from + share * i / (window.nodes - 1));
  return window;
}

/* The k-th derivative at t of the window's polynomial, and the norm of its last term. */
static int differentiate(GARKStep step, const Window* window, sunrealtype t, int k, N_Vector out,
                         sunrealtype* last_term) {
  const GarkSpace* space = &step->problem.space;
  const sunrealtype* times = window->times;
  const int last = window->nodes - 1;
  const sunrealtype middle = times[0] + CHECK_FRACTION * (times[last] - times[0]);
  N_Vector sample = gark_history_vacancy(&step->history);
  N_VConst(0, out);
  N_VConst(0, step->probe);
  for (int i = 0; i <= last; i++) {
    GARK_TRY(solution_by_side_step(step, times[i], sample));
    gark_add(space, 1, step->probe, gark_last_term_weight(times, last + 1, i, middle), sample,
             step->probe);
    gark_add(space, 1, out, gark_lagrange(times, last + 1, i, t, k), sample, out);
  }
  *last_term = gark_norm(space, step->probe, step->problem.weights);
  return 0;
}

/* Where no polynomial follows the whole step, narrows a window until one follows that. */
static int derivative_in_window(GARKStep step, sunrealtype t, int k, N_Vector out) {
  GarkProblem* problem = &step->problem;
  const int status = gark_vector_ensure(&problem->space, &step->probe, &problem->error);
  GARK_TRY(gark_agree(&problem->space, status, &problem->error));
  /* Rounding, of the states or of the times, spoils a window that is too narrow. */
  const sunrealtype noise =
      100 * SUN_UNIT_ROUNDOFF * gark_norm(&problem->space, gark_state(step), problem->weights);
  sunrealtype last_term = INFINITY;
  for (int i = 1; i <= MAX_WINDOWS && last_term > fmax(TRUSTED_TERM, noise); i++) {
    const Window window = window_about(step, t, pow(WINDOW_RATIO, i));
    if (fabs(window.times[1] - window.times[0]) <= gark_time_fuzz(step)) break;
    GARK_TRY(differentiate(step, &window, t, k, out, &last_term));
  }
  return 0;
}

static int derivative(GARKStep step, sunrealtype t, int k, N_Vector out) {
  if (is_checked(step)) {
    /* Differences over a sliver before a stop time would be all rounding. */
    gark_dense_drop_sliver(step, fmin(step->size.next, age_of(step, step->history.count - 1)));
    GARK_TRY(choose_source(step, true));
  }
  if (k >= nodes_in_use(step))
    return gark_fail(&step->problem.error, ARK_BAD_K,
                     "k is %d, but the polynomial through the latest solutions has degree %d", k,
                     nodes_in_use(step) - 1);
  gark_history_evaluate(&step->history, nodes_in_use(step), t, k, out);
  if (!is_checked(step) || step->dense.source == GARK_DENSE_POLYNOMIAL) return 0;
  return derivative_in_window(step, t, k, out);
}

static int dense_output(GARKStep step, sunrealtype t, int k, N_Vector out) {
  GarkError* error = &step->problem.error;
  if (!gark_space_holds(&step->problem.space, out))
    return gark_fail(error, ARK_BAD_DKY, "dky is NULL, or not of the state's kind and length");
  if (k < 0) return gark_fail(error, ARK_BAD_K, "k is %d, which is negative", k);
  if (!gark_dense_covers(step, t))
    return gark_fail(error, ARK_BAD_T, "t = %.17g lies outside the last step, from %.17g to %.17g",
                     t, start_time(step), gark_now(step));
  return k == 0 ? gark_dense_state(step, t, out) : derivative(step, t, k, out);
}

int GARKStepGetDky(GARKStep step, sunrealtype t, int k, N_Vector dky) {
  GARK_TRY(gark_step_check(step, __func__));
  return gark_step_report(step, __func__, dense_output(step, t, k, dky));
}

int GARKStepSetInterpolantDegree(GARKStep step, int degree) {
  GARK_TRY(gark_step_modify(step, __func__));
  if (degree > MAX_DEGREE)
    return gark_step_refuse(step, __func__, "the degree is %d, but may be %d at most", degree,
                            MAX_DEGREE);
  step->dense.degree = degree < 0 ? -1 : degree;
  return 0;
}
