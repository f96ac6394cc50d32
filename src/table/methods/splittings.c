/* The classical splittings. Each is written as the sequence of substeps that defines it, and a
 * recorder turns the sequence into a table. They have no embedded weights: their first-order
 * predictors coincide with the solution for some theta, and would then estimate no error. */
#include <string.h>

#include "table/builders.h"

enum { MAX_PARTITION_STAGES = 4, MAX_SLOPES = MAX_PARTITION_STAGES * GARK_MAX_PARTITIONS };

/* y + h * (a sum of slopes). Slot q * MAX_PARTITION_STAGES + i is stage i of partition q. */
typedef struct {
  double weight[MAX_SLOPES];
} State;

typedef struct {
  int first_implicit, partitions;
  int stages[GARK_MAX_PARTITIONS];
  State rows[MAX_SLOPES];
  State now;
} Recorder;

/* One slot for each partition. */
typedef struct {
  int of[GARK_MAX_PARTITIONS];
} Slopes;

/* Evaluates partition q at the present state, and gives the slope's slot. */
static int evaluate(Recorder* r, int q) {
  const int slot = (q * MAX_PARTITION_STAGES) + r->stages[q]++;
  r->rows[slot] = r->now;
  return slot;
}

static void advance(Recorder* r, int slot, double fraction) {
  r->now.weight[slot] += fraction;
}

/* Solves z = now + fraction * h * f_q(z), moves to z, and gives the slope's slot. */
static int solve(Recorder* r, int q, double fraction) {
  const int slot = evaluate(r, q);
  advance(r, slot, fraction);
  r->rows[slot] = r->now;
  return slot;
}

static int to_table(const Recorder* r, const char* name, GARKTable* table, GarkError* error) {
  GARK_TRY(gark_table_alloc(r->partitions, r->stages, false, table, error));
  for (int m = 0; m < r->partitions; m++) {
    const int column = (*table)->first[m];
    const int slot = m * MAX_PARTITION_STAGES;
    const size_t bytes = (size_t)r->stages[m] * sizeof(double);
    memcpy((*table)->b + column, r->now.weight + slot, bytes);
    for (int q = 0; q < r->partitions; q++)
      for (int i = 0; i < r->stages[q]; i++)
        memcpy(gark_table_row(*table, (*table)->first[q] + i) + column,
               r->rows[(q * MAX_PARTITION_STAGES) + i].weight + slot, bytes);
  }
  return gark_table_finish(table, name, error);
}

static Recorder start(const GarkRequest* request) {
  return (Recorder){.first_implicit = request->explicit_roles,
                    .partitions = request->explicit_roles + request->implicit_roles};
}

static Slopes forward_euler(Recorder* r) {
  Slopes slopes = {0};
  for (int q = 0; q < r->partitions; q++) slopes.of[q] = evaluate(r, q);
  for (int q = 0; q < r->partitions; q++) advance(r, slopes.of[q], 1);
  return slopes;
}

/* z += theta * h * (f_q(z) - old slope) for each implicit partition in turn. */
static Slopes sweep(Recorder* r, const Slopes* old, double theta) {
  Slopes slopes = {0};
  for (int q = r->first_implicit; q < r->partitions; q++) {
    advance(r, old->of[q], -theta);
    slopes.of[q] = solve(r, q, theta);
  }
  return slopes;
}

static int check_theta(const GarkRequest* request, GarkError* error) {
  if (request->parameter > 0) return 0;
  return gark_fail(error, ARK_ILL_INPUT, "%s: theta must be positive", request->name);
}

int gark_build_douglas(const GarkRequest* request, GARKTable* table, GarkError* error) {
  GARK_TRY(check_theta(request, error));
  Recorder r = start(request);
  const Slopes initial = forward_euler(&r);
  sweep(&r, &initial, request->parameter);
  return to_table(&r, request->name, table, error);
}

/* A Douglas step predicts. The Euler step is then corrected by a share of the change in each slope
 * (1/2 for the explicit one), and swept again against the initial or the predicted slopes. */
static int build_corrected(const GarkRequest* request, double implicit_share,
                           bool against_predicted, GARKTable* table, GarkError* error) {
  GARK_TRY(check_theta(request, error));
  Recorder r = start(request);
  const Slopes initial = forward_euler(&r);
  const State euler = r.now;
  Slopes predicted = sweep(&r, &initial, request->parameter);

  /* The sweep's last solve has given that partition's slope at the prediction. */
  for (int q = 0; q < r.partitions; q++)
    if (q < r.first_implicit || (implicit_share != 0 && q + 1 < r.partitions))
      predicted.of[q] = evaluate(&r, q);
  r.now = euler;
  for (int q = 0; q < r.partitions; q++) {
    const double share = q < r.first_implicit ? 0.5 : implicit_share;
    advance(&r, predicted.of[q], share);
    advance(&r, initial.of[q], -share);
  }
  sweep(&r, against_predicted ? &predicted : &initial, request->parameter);
  return to_table(&r, request->name, table, error);
}

int gark_build_craig_sneyd(const GarkRequest* request, GARKTable* table, GarkError* error) {
  return build_corrected(request, 0, false, table, error);
}

int gark_build_modified_craig_sneyd(const GarkRequest* request, GARKTable* table,
                                    GarkError* error) {
  return build_corrected(request, 0.5 - request->parameter, false, table, error);
}

int gark_build_hundsdorfer_verwer(const GarkRequest* request, GARKTable* table, GarkError* error) {
  return build_corrected(request, 0.5, true, table, error);
}

static void implicit_midpoint(Recorder* r, int q, double length) {
  advance(r, solve(r, q, length / 2), length / 2);
}

static void explicit_midpoint(Recorder* r, int q) {
  const int initial = evaluate(r, q);
  advance(r, initial, 0.5);
  const int middle = evaluate(r, q);
  advance(r, initial, -0.5);
  advance(r, middle, 1);
}

int gark_build_peaceman_rachford(const GarkRequest* request, GARKTable* table, GarkError* error) {
  Recorder r = {.partitions = 2};
  advance(&r, evaluate(&r, 1), 0.5);
  implicit_midpoint(&r, 0, 1);
  solve(&r, 1, 0.5);
  return to_table(&r, request->name, table, error);
}

int gark_build_lod_euler(const GarkRequest* request, GARKTable* table, GarkError* error) {
  Recorder r = start(request);
  if (request->explicit_roles > 0) advance(&r, evaluate(&r, 0), 1);
  for (int q = r.first_implicit; q < r.partitions; q++) solve(&r, q, 1);
  return to_table(&r, request->name, table, error);
}

/* Half steps lead to a whole step of the explicit partition, or else of the last one, and back. */
int gark_build_strang_midpoint(const GarkRequest* request, GARKTable* table, GarkError* error) {
  Recorder r = start(request);
  const int halved_end = request->explicit_roles > 0 ? r.partitions : r.partitions - 1;
  for (int q = r.first_implicit; q < halved_end; q++) implicit_midpoint(&r, q, 0.5);
  if (request->explicit_roles > 0)
    explicit_midpoint(&r, 0);
  else
    implicit_midpoint(&r, halved_end, 1);
  for (int q = halved_end - 1; q >= r.first_implicit; q--) implicit_midpoint(&r, q, 0.5);
  return to_table(&r, request->name, table, error);
}
