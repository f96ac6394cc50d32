#include "scheme/roughness.h"

#include <math.h>
#include <string.h>

/* Stages closer than this, in steps, sample f at one time. */
static const double SAME_TIME = 1e-6;

/* The weights are the best of this many blends of a divided difference with the estimate. */
enum { BLENDS = 64 };

/* What a sum over the slopes comes to with the weights of either ingredient. */
typedef struct {
  double difference, estimate;
} Pair;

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

/* Both ingredients, with the factors that make the largest weight of each 1. */
typedef struct {
  Share share;
  const double* difference;
  Pair scale;
} Ingredients;

static double unit_scale(Share share, const double* weights) {
  double largest = 0;
  for (int i = share.first; i < share.end; i++)
    if (fabs(weights[i]) > largest) largest = fabs(weights[i]);
  return largest > 0 ? 1 / largest : 0;
}

static void add_slope(const Ingredients* from, int i, double slope, Pair* sum) {
  sum->difference += from->scale.difference * from->difference[i] * slope;
  sum->estimate += from->scale.estimate * from->share.plan->error_weights[i] * slope;
}

/* The estimate's part goes from -1 towards 1. */
static double blended(Pair sum, int blend) {
  const double part = blend * (2.0 / BLENDS) - 1;
  return (1 - fabs(part)) * sum.difference + part * sum.estimate;
}

/* Lowers each blend's cover to the ratio of its sum to the error, for a jump at `time`. */
static void cover_jump(const Ingredients* from, double time, double* covers) {
  const Share share = from->share;
  Pair sum = {0, 0};
  double error = time - 1;
  int after = 0;
  for (int i = share.first; i < share.end; i++) {
    if (stage_of(share, i)->time < time) continue;
    error += share.plan->solution_weights[i];
    add_slope(from, i, 1, &sum);
    after++;
  }
  if (after == 0 || after == share.end - share.first || error == 0) return;
  sum = (Pair){sum.difference / error, sum.estimate / error};
  for (int blend = 0; blend < BLENDS; blend++) {
    const double cover = fabs(blended(sum, blend));
    covers[blend] = cover < covers[blend] ? cover : covers[blend];
  }
}

/* The least cover is found beside a stage, since between two the sum is constant and the error is
 * linear. */
static void write_covers(const Ingredients* from, double* covers) {
  for (int blend = 0; blend < BLENDS; blend++) covers[blend] = INFINITY;
  for (int i = from->share.first; i < from->share.end; i++) {
    cover_jump(from, stage_of(from->share, i)->time - SAME_TIME, covers);
    cover_jump(from, stage_of(from->share, i)->time + SAME_TIME, covers);
  }
}

/* A jump stands out best from the blend that smooth solutions excite least, as the leading terms
 * for y' = y and for y' = exp t tell. Returns -1 if every blend is blind to some jump. */
static int quietest_blend(const Ingredients* from, const double* covers, const double* linear_terms,
                          int order) {
  Pair linear = {0, 0}, quadrature = {0, 0};
  for (int i = from->share.first; i < from->share.end; i++) {
    const GarkPlanStage* stage = stage_of(from->share, i);
    double term = 1;
    for (int power = 1; power <= order; power++) term *= stage->time / power;
    add_slope(from, i, term, &quadrature);
    add_slope(from, i, linear_terms[stage->row], &linear);
  }
  int best = -1;
  double least = INFINITY;
  for (int blend = 0; blend < BLENDS; blend++) {
    const double a = blended(linear, blend), b = blended(quadrature, blend);
    const double response = (a * a + b * b) / (covers[blend] * covers[blend]);
    if (!(response < least)) continue;
    least = response;
    best = blend;
  }
  return best;
}

static void choose_weights(Share share, const struct GARKTable_* table, int part, double* scratch,
                           double* weights) {
  double *linear_terms = scratch, *difference = scratch + table->size, covers[BLENDS];
  write_linear_terms(table, part, linear_terms, difference);
  write_divided_difference(share, difference);
  const Pair scale = {unit_scale(share, difference), unit_scale(share, share.plan->error_weights)};
  const Ingredients from = {share, difference, scale};
  write_covers(&from, covers);
  const int best = quietest_blend(&from, covers, linear_terms, table->embedded_order);
  for (int i = share.first; i < share.end; i++) {
    Pair weight = {0, 0};
    add_slope(&from, i, 1, &weight);
    weights[i] = best < 0 ? 0 : blended(weight, best) / covers[best];
  }
}

void gark_roughness_weights(GarkPlan* plan, const struct GARKTable_* table, double* scratch) {
  for (int part = 0; part < table->partitions; part++) {
    const Share share = {plan, part > 0 ? plan->share_end[part - 1] : 0, plan->share_end[part]};
    choose_weights(share, table, part, scratch, plan->roughness_weights);
  }
}
