#include "scheme/roughness.h"

#include <math.h>
#include <string.h>

/* Stages closer than this, in steps, sample f at one time. */
static const double SAME_TIME = 1e-6;

/* How many blends with the estimate are tried, of either sign. */
enum { BLENDS = 32 };

/* One partition's final slopes. */
typedef struct {
  const GarkPlan* plan;
  int first, end;
} Share;

static const GarkPlanStage* stage_of(Share share, int i) {
  return &share.plan->stages[share.plan->final_slopes[i]];
}

static double gap(Share share, int i, int j) {
  return stage_of(share, i)->time - stage_of(share, j)->time;
}

/* Of the slopes at one time the last stands for all. */
static bool is_repeated(Share share, int i) {
  for (int j = i + 1; j < share.end; j++)
    if (fabs(gap(share, i, j)) < SAME_TIME) return true;
  return false;
}

static void write_divided_difference(Share share, double* weights) {
  for (int i = share.first; i < share.end; i++) {
    weights[i] = is_repeated(share, i) ? 0 : 1;
    for (int j = share.first; j < share.end && weights[i] != 0; j++)
      if (j != i && !is_repeated(share, j)) weights[i] /= gap(share, i, j);
  }
}

/* The largest ratio of the error to the sum, over the places of a jump. It is found beside a
 * stage, since between two the sum is constant and the error is linear. */
static double largest_miss(Share share, const double* weights) {
  double largest = 0;
  for (int place = 2 * share.first; place < 2 * share.end; place++) {
    const double time = stage_of(share, place / 2)->time + (place % 2 ? SAME_TIME : -SAME_TIME);
    double error = time - 1, sum = 0;
    int after = 0;
    for (int i = share.first; i < share.end; i++) {
      if (stage_of(share, i)->time < time) continue;
      error += share.plan->solution_weights[i];
      sum += weights[i];
      after++;
    }
    if (after > 0 && after < share.end - share.first) largest = fmax(largest, fabs(error / sum));
  }
  return largest;
}

/* Each stage's coefficient of z^order when its partition alone solves y' = z y. */
static void write_linear_terms(const struct GARKTable_* table, int part, double* terms,
                               double* scratch) {
  const int first = table->first[part], end = table->first[part + 1];
  for (int i = first; i < end; i++) terms[i] = 1;
  for (int power = 0; power < table->embedded_order; power++) {
    memcpy(scratch + first, terms + first, (end - first) * sizeof *terms);
    for (int i = first; i < end; i++) {
      terms[i] = 0;
      for (int j = first; j < end; j++) terms[i] += gark_table_row(table, i)[j] * scratch[j];
    }
  }
}

/* The size of the sum's leading terms for y' = y and for y' = exp t. */
static double smooth_response(Share share, const double* weights, const double* linear_terms,
                              int order) {
  double linear = 0, quadrature = 0;
  for (int i = share.first; i < share.end; i++) {
    double term = weights[i];
    for (int power = 1; power <= order; power++) term *= stage_of(share, i)->time / power;
    quadrature += term;
    linear += weights[i] * linear_terms[stage_of(share, i)->row];
  }
  return hypot(linear, quadrature);
}

static double largest_weight(Share share, const double* weights) {
  double largest = 0;
  for (int i = share.first; i < share.end; i++)
    if (fabs(weights[i]) > largest) largest = fabs(weights[i]);
  return largest;
}

/* The divided difference with `blend`, from -1 to 1, of the estimate in it, scaled to cover every
 * jump. Returns false if it is blind to one. */
static bool write_blend(Share share, const double* difference, double blend, double* weights) {
  const double* estimate = share.plan->error_weights;
  const double own = (1 - fabs(blend)) / largest_weight(share, difference);
  const double other = blend == 0 ? 0 : blend / largest_weight(share, estimate);
  for (int i = share.first; i < share.end; i++)
    weights[i] = own * difference[i] + other * estimate[i];
  const double scale = isfinite(other) ? largest_miss(share, weights) : INFINITY;
  for (int i = share.first; i < share.end; i++)
    weights[i] = isfinite(scale) ? scale * weights[i] : 0;
  return isfinite(scale);
}

/* A jump stands out best from the blend that smooth solutions excite least. */
static void choose_weights(Share share, const struct GARKTable_* table, int part, double* scratch,
                           double* weights) {
  double *linear_terms = scratch, *difference = scratch + table->size;
  write_linear_terms(table, part, linear_terms, difference);
  write_divided_difference(share, difference);
  double best = 0, least = INFINITY;
  for (int i = -BLENDS; i < BLENDS; i++) {
    const double blend = (double)i / BLENDS;
    if (!write_blend(share, difference, blend, weights)) continue;
    const double response = smooth_response(share, weights, linear_terms, table->embedded_order);
    if (response >= least) continue;
    least = response;
    best = blend;
  }
  write_blend(share, difference, best, weights);
}

void gark_roughness_weights(GarkPlan* plan, const struct GARKTable_* table, double* scratch) {
  for (int part = 0; part < table->partitions; part++) {
    const Share share = {plan, part > 0 ? plan->share_end[part - 1] : 0, plan->share_end[part]};
    choose_weights(share, table, part, scratch, plan->roughness_weights);
  }
}
