#include "output/dense.h"

#include <math.h>

#include "control/rounding.h"

enum { MAX_WINDOWS = 8 };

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
 * the errors of those nodes, magnified, and that term may vanish by chance. */
static const sunrealtype LARGEST_MAGNIFICATION = 100;

static const sunrealtype SLIVER = 0.02;

int gark_dense_nodes(const GarkDense* dense) {
  const int order = gark_scheme_order(dense->method);
  const int degree = order > dense->degree ? order : dense->degree;
  return degree + 2 < GARK_HISTORY_NODES ? degree + 2 : GARK_HISTORY_NODES;
}

static sunrealtype start_time(const GarkDense* dense) {
  return dense->timeline->history.times[dense->start];
}

static sunrealtype time_at(const GarkDense* dense, sunrealtype fraction) {
  return start_time(dense) + fraction * (gark_now(dense->timeline) - start_time(dense));
}

static sunrealtype age_of(const GarkDense* dense, int node) {
  return fabs(gark_now(dense->timeline) - dense->timeline->history.times[node]);
}

void gark_dense_drop_sliver(GarkDense* dense, sunrealtype h) {
  if (dense->start == 0 || age_of(dense, dense->start) >= SLIVER * h) return;
  while (dense->timeline->history.count > 1 && age_of(dense, 1) < SLIVER * h)
    gark_history_remove(&dense->timeline->history, 1);
  gark_dense_open(dense, dense->timeline->history.count > 1, dense->scheme);
}

bool gark_dense_covers(const GarkDense* dense, sunrealtype t) {
  const sunrealtype fuzz = gark_time_fuzz(dense->timeline, dense->size) +
                           8 * SUN_UNIT_ROUNDOFF * fabs(start_time(dense));
  return t >= fmin(start_time(dense), gark_now(dense->timeline)) - fuzz &&
         t <= fmax(start_time(dense), gark_now(dense->timeline)) + fuzz;
}

static int nodes_in_use(const GarkDense* dense) {
  const int degree = dense->degree;
  const int wanted = degree < 0 ? gark_dense_nodes(dense) : (degree > 1 ? degree : 1) + 1;
  return wanted < dense->timeline->history.count ? wanted : dense->timeline->history.count;
}

/* The factor by which the polynomial can magnify the errors of its nodes. */
static sunrealtype magnification(const GarkDense* dense) {
  const int nodes = nodes_in_use(dense);
  sunrealtype sum = 0;
  for (int node = 0; node < nodes; node++)
    sum += fabs(gark_lagrange(dense->timeline->history.times, nodes, node,
                              time_at(dense, CHECK_FRACTION), 0));
  return sum;
}

static void check_polynomial(GarkDense* dense) {
  const GarkProblem* problem = dense->problem;
  dense->source = GARK_DENSE_SIDE_STEP;
  if (nodes_in_use(dense) < gark_dense_nodes(dense) - 1 || nodes_in_use(dense) < 3) return;
  for (int node = 2; node < nodes_in_use(dense); node++)
    if (age_of(dense, node) > WIDEST_SPACING * node * age_of(dense, dense->start)) return;
  if (magnification(dense) > LARGEST_MAGNIFICATION) return;
  gark_history_last_term(&dense->timeline->history, nodes_in_use(dense),
                         time_at(dense, CHECK_FRACTION), problem->spare[0]);
  if (gark_norm(&problem->space, problem->spare[0], problem->weights) <= TRUSTED_TERM)
    dense->source = GARK_DENSE_POLYNOMIAL;
}

static int side_step(GarkDense* dense, sunrealtype t, N_Vector out) {
  return dense->side.take(dense->side.data, t, out);
}

static int solution_by_side_step(GarkDense* dense, sunrealtype t, N_Vector out) {
  if (t != start_time(dense)) return side_step(dense, t, out);
  gark_scale(&dense->problem->space, 1, dense->timeline->history.states[dense->start], out);
  return 0;
}

/* Replaces the older nodes by side steps. One vector stays free for the next step. */
static int resample(GarkDense* dense) {
  GARK_TRY(dense->side.prepare(dense->side.data));
  const int intervals = gark_dense_nodes(dense) - 2;
  while (dense->start > 1) {
    gark_history_remove(&dense->timeline->history, 1);
    dense->start--;
  }
  dense->timeline->history.count = 2;
  for (int i = 1; i < intervals; i++) {
    const sunrealtype t = time_at(dense, (sunrealtype)i / intervals);
    /* A step of a few roundings has no room for more nodes. */
    if (t == dense->timeline->history.times[1] || t == gark_now(dense->timeline)) continue;
    GARK_TRY(side_step(dense, t, gark_history_vacancy(&dense->timeline->history)));
    gark_history_insert(&dense->timeline->history, 1, t);
    dense->start++;
  }
  dense->resampled = true;
  check_polynomial(dense);
  return 0;
}

static int choose_source(GarkDense* dense, bool wants_polynomial) {
  if (dense->source == GARK_DENSE_UNCHECKED) check_polynomial(dense);
  if (dense->source == GARK_DENSE_POLYNOMIAL || dense->resampled) return 0;
  return wants_polynomial || dense->side_steps >= SIDE_STEPS_BEFORE_RESAMPLING ? resample(dense)
                                                                               : 0;
}

/* A callback in mid-step cannot have side steps. */
static bool is_checked(const GarkDense* dense) {
  return dense->degree < 0 && !dense->problem->busy && dense->start > 0;
}

/* Within rounding of either end the chord is exact enough, and needs no check. */
static void follow_chord(const GarkDense* dense, sunrealtype t, N_Vector out) {
  const sunrealtype back =
      (gark_now(dense->timeline) - t) / (gark_now(dense->timeline) - start_time(dense));
  gark_add(&dense->problem->space, 1 - back, gark_state(dense->timeline), back,
           dense->timeline->history.states[dense->start], out);
}

int gark_dense_state(GarkDense* dense, sunrealtype t, N_Vector out) {
  const sunrealtype fuzz = gark_time_fuzz(dense->timeline, dense->size);
  if (t == gark_now(dense->timeline) || dense->start == 0) {
    gark_scale(&dense->problem->space, 1, gark_state(dense->timeline), out);
    return 0;
  }
  if (fabs(t - gark_now(dense->timeline)) <= fuzz || fabs(t - start_time(dense)) <= fuzz) {
    follow_chord(dense, t, out);
    return 0;
  }
  if (is_checked(dense)) {
    GARK_TRY(choose_source(dense, false));
    if (dense->source == GARK_DENSE_SIDE_STEP) return side_step(dense, t, out);
  }
  gark_history_evaluate(&dense->timeline->history, nodes_in_use(dense), t, 0, out);
  return 0;
}

/* Side steps to equally spaced times, which all lie in the last step. */
typedef struct {
  int nodes;
  sunrealtype times[GARK_HISTORY_NODES];
} Window;

/* A window about t that covers `share` of the step. */
static Window window_about(const GarkDense* dense, sunrealtype t, sunrealtype share) {
  const sunrealtype centre =
      (t - start_time(dense)) / (gark_now(dense->timeline) - start_time(dense));
  const sunrealtype from = fmin(fmax(centre - share / 2, 0), 1 - share);
  Window window = {.nodes =
                       dense->timeline->history.count > 2 ? dense->timeline->history.count : 3};
  for (int i = 0; i < window.nodes; i++)
    window.times[i] = time_at(dense, from + share * i / (window.nodes - 1));
  return window;
}

/* The k-th derivative at t of the window's polynomial, and the norm of its last term. */
static int differentiate(GarkDense* dense, const Window* window, sunrealtype t, int k, N_Vector out,
                         sunrealtype* last_term) {
  const GarkSpace* space = &dense->problem->space;
  const sunrealtype* times = window->times;
  const int last = window->nodes - 1;
  const sunrealtype middle = times[0] + CHECK_FRACTION * (times[last] - times[0]);
  N_Vector sample = gark_history_vacancy(&dense->timeline->history);
  N_VConst(0, out);
  N_VConst(0, dense->probe);
  for (int i = 0; i <= last; i++) {
    GARK_TRY(solution_by_side_step(dense, times[i], sample));
    gark_add(space, 1, dense->probe, gark_last_term_weight(times, last + 1, i, middle), sample,
             dense->probe);
    gark_add(space, 1, out, gark_lagrange(times, last + 1, i, t, k), sample, out);
  }
  *last_term = gark_norm(space, dense->probe, dense->problem->weights);
  return 0;
}

/* Where no polynomial follows the whole step, narrows a window until one follows that. */
static int derivative_in_window(GarkDense* dense, sunrealtype t, int k, N_Vector out) {
  GarkProblem* problem = dense->problem;
  const int status = gark_vector_ensure(&problem->space, &dense->probe, &problem->error);
  GARK_TRY(gark_agree(&problem->space, status, &problem->error));
  /* Rounding, of the states or of the times, spoils a window that is too narrow. */
  const sunrealtype noise =
      100 * SUN_UNIT_ROUNDOFF *
      gark_norm(&problem->space, gark_state(dense->timeline), problem->weights);
  sunrealtype last_term = INFINITY;
  for (int i = 1; i <= MAX_WINDOWS && last_term > fmax(TRUSTED_TERM, noise); i++) {
    const Window window = window_about(dense, t, pow(WINDOW_RATIO, i));
    if (fabs(window.times[1] - window.times[0]) <= gark_time_fuzz(dense->timeline, dense->size))
      break;
    GARK_TRY(differentiate(dense, &window, t, k, out, &last_term));
  }
  return 0;
}

static int derivative(GarkDense* dense, sunrealtype t, int k, N_Vector out) {
  if (is_checked(dense)) {
    /* Differences over a sliver before a stop time would be all rounding. */
    gark_dense_drop_sliver(
        dense, fmin(dense->size->next, age_of(dense, dense->timeline->history.count - 1)));
    GARK_TRY(choose_source(dense, true));
  }
  if (k >= nodes_in_use(dense))
    return gark_fail(&dense->problem->error, ARK_BAD_K,
                     "k is %d, but the polynomial through the latest solutions has degree %d", k,
                     nodes_in_use(dense) - 1);
  gark_history_evaluate(&dense->timeline->history, nodes_in_use(dense), t, k, out);
  if (!is_checked(dense) || dense->source == GARK_DENSE_POLYNOMIAL) return 0;
  return derivative_in_window(dense, t, k, out);
}

int gark_dense_output(GarkDense* dense, sunrealtype t, int k, N_Vector out) {
  GarkError* error = &dense->problem->error;
  if (!gark_space_holds(&dense->problem->space, out))
    return gark_fail(error, ARK_BAD_DKY, "dky is NULL, or not of the state's kind and length");
  if (k < 0) return gark_fail(error, ARK_BAD_K, "k is %d, which is negative", k);
  if (!gark_dense_covers(dense, t))
    return gark_fail(error, ARK_BAD_T, "t = %.17g lies outside the last step, from %.17g to %.17g",
                     t, start_time(dense), gark_now(dense->timeline));
  return k == 0 ? gark_dense_state(dense, t, out) : derivative(dense, t, k, out);
}
