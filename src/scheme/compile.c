#include "scheme/compile.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "scheme/roughness.h"
#include "scheme/schedule.h"

/* Row sums miss 1 by the rounding of the printed coefficients. */
static const double TIME_ROUNDING = 1e-13;

/* An implicit stage's slope is found by dividing by its diagonal entry. One this small, as is left
 * of "1 - a - b", would lose more digits there than are lost by dropping it. */
static const double NEGLIGIBLE_DIAGONAL = 1e-8;

typedef struct {
  GarkPlan* plan;
  const struct GARKTable_* table;
  GarkPlanOptions options;
  GarkSchedule schedule;
  double* work_row; /* what the work vector holds, as a row of the table */
  bool work_is_set;
  double* known_row;
  GarkPlanTerm* next_term;
} Compiler;

static int partition_of(const struct GARKTable_* table, int stage) {
  int part = 0;
  while (stage >= table->first[part + 1]) part++;
  return part;
}

/* The row sum of the stage's own block keeps the order without internal consistency. */
static double time_of(const struct GARKTable_* table, int stage) {
  const int part = partition_of(table, stage);
  double time = 0;
  for (int j = table->first[part]; j < table->first[part + 1]; j++)
    time += gark_table_row(table, stage)[j];
  return fabs(time - 1) < TIME_ROUNDING ? 1 : time;
}

/* How many entries of `row` differ from `base`, or from zero if that is NULL. */
static int differences(const double* row, const double* base, int size) {
  int count = 0;
  for (int j = 0; j < size; j++) count += row[j] != (base ? base[j] : 0);
  return count;
}

static const double* known_row(const Compiler* compiler, int stage) {
  const double* row = gark_table_row(compiler->table, stage);
  for (int j = 0; j < compiler->table->size; j++)
    compiler->known_row[j] = gark_schedule_coupled(&compiler->schedule, stage, j) ? 0 : row[j];
  return compiler->known_row;
}

/* The row to build `row` from: the work vector's if that saves terms, else NULL. */
static const double* cheapest_base(const Compiler* compiler, const double* row) {
  if (!compiler->work_is_set) return NULL;
  const int size = compiler->table->size;
  const int from_work = differences(row, compiler->work_row, size);
  if (compiler->options.stages_change && from_work > 0) return NULL;
  return from_work < differences(row, NULL, size) ? compiler->work_row : NULL;
}

static GarkPlanSum emit_sum(Compiler* compiler, const double* row, const double* base) {
  GarkPlanSum sum = {base != NULL, 0, compiler->next_term};
  for (int slope = 0; slope < compiler->plan->count; slope++) {
    const int j = compiler->plan->stages[slope].row;
    const double coefficient = row[j] - (base ? base[j] : 0);
    if (coefficient != 0) sum.terms[sum.count++] = (GarkPlanTerm){slope, coefficient};
  }
  compiler->next_term += sum.count;
  return sum;
}

static void set_work_row(Compiler* compiler, const double* row) {
  memcpy(compiler->work_row, row, compiler->table->size * sizeof *row);
  compiler->work_is_set = true;
}

static void emit_stage(Compiler* compiler, int stage, int group) {
  const struct GARKTable_* table = compiler->table;
  const double* row = gark_table_row(table, stage);
  const double* known = known_row(compiler, stage);
  const bool alone = group == 1;
  const double diagonal = fabs(row[stage]) < NEGLIGIBLE_DIAGONAL ? 0 : row[stage];
  const GarkPlanStage planned = {
      .part = partition_of(table, stage),
      .row = stage,
      .time = time_of(table, stage),
      .diagonal = diagonal,
      .known = emit_sum(compiler, known, alone ? cheapest_base(compiler, known) : NULL),
      .group = group,
      .at_start = alone && diagonal == 0 && differences(known, NULL, table->size) == 0,
      .carried_from = -1};
  compiler->plan->stages[compiler->plan->count++] = planned;
  compiler->schedule.pending[stage] = false;

  /* A hook must see the whole value of an implicit stage, so there the work vector gets it. */
  if (compiler->options.stages_change && !planned.at_start)
    set_work_row(compiler, diagonal != 0 ? row : known);
  else if (alone && planned.known.count > 0)
    set_work_row(compiler, known);
  if (!alone) compiler->work_is_set = false;
}

static void emit_group(Compiler* compiler, int stage) {
  int group = 0;
  for (int j = 0; j < compiler->table->size; j++)
    group += gark_schedule_coupled(&compiler->schedule, stage, j);
  for (int j = 0; j < compiler->table->size; j++) {
    if (!gark_schedule_coupled(&compiler->schedule, stage, j)) continue;
    emit_stage(compiler, j, group);
    group = 0;
  }
}

/* Taking the cheapest of the ready stages puts equal and similar rows next to each other. */
static int next_stage(const Compiler* compiler) {
  int best = -1;
  int fewest = INT_MAX;
  for (int stage = 0; stage < compiler->table->size; stage++) {
    if (!gark_schedule_ready(&compiler->schedule, stage)) continue;
    const double* known = known_row(compiler, stage);
    const int terms = differences(known, cheapest_base(compiler, known), compiler->table->size);
    if (terms >= fewest) continue;
    best = stage;
    fewest = terms;
  }
  return best;
}

/* The whole row must equal the weights: a time of 1 alone does not make a stage the solution. */
static void find_carried_slopes(GarkPlan* plan, const struct GARKTable_* table) {
  bool carried[GARK_MAX_PARTITIONS] = {false};
  for (int last = 0; last < plan->count; last++) {
    const GarkPlanStage* source = &plan->stages[last];
    if (source->time != 1 ||
        differences(gark_table_row(table, source->row), table->b, table->size) > 0)
      continue;
    for (int first = 0; first < plan->count && !carried[source->part]; first++) {
      if (!plan->stages[first].at_start || plan->stages[first].part != source->part) continue;
      plan->stages[first].carried_from = last;
      carried[source->part] = true;
    }
  }
}

static void count_diagonals(GarkPlan* plan) {
  for (int i = 0; i < plan->count; i++) {
    const GarkPlanStage* stage = &plan->stages[i];
    bool is_new = stage->diagonal != 0;
    for (int j = 0; j < i && is_new; j++)
      is_new = plan->stages[j].part != stage->part || plan->stages[j].diagonal != stage->diagonal;
    plan->diagonals[stage->part] += is_new;
  }
}

static void find_end_stages(GarkPlan* plan) {
  for (int part = 0; part < GARK_MAX_PARTITIONS; part++) plan->end_stage[part] = -1;
  for (int i = 0; i < plan->count; i++)
    if (plan->stages[i].time == 1 && plan->stages[i].diagonal != 0)
      plan->end_stage[plan->stages[i].part] = i;
}

static void list_final_slopes(GarkPlan* plan, const struct GARKTable_* table) {
  int count = 0;
  for (int part = 0; part < table->partitions; part++) {
    for (int slope = 0; slope < plan->count; slope++) {
      const int j = plan->stages[slope].row;
      if (plan->stages[slope].part != part || (table->b[j] == 0 && table->embedded[j] == 0))
        continue;
      plan->final_slopes[count] = slope;
      plan->solution_weights[count] = table->b[j];
      plan->error_weights[count++] = table->b[j] - table->embedded[j];
    }
    plan->share_end[part] = count;
  }
}

static void compile(Compiler* compiler) {
  GarkPlan* plan = compiler->plan;
  const struct GARKTable_* table = compiler->table;
  for (int stage = next_stage(compiler); stage >= 0; stage = next_stage(compiler))
    emit_group(compiler, stage);
  plan->solution = emit_sum(compiler, table->b, cheapest_base(compiler, table->b));
  if (compiler->options.with_estimate) list_final_slopes(plan, table);
  if (!compiler->options.stages_change) find_carried_slopes(plan, table);
  count_diagonals(plan);
  find_end_stages(plan);
}

static bool allocate(GarkPlan* plan, size_t size) {
  plan->stages = calloc(size, sizeof *plan->stages);
  plan->final_slopes = calloc(size, sizeof *plan->final_slopes);
  plan->solution_weights = calloc(size, sizeof *plan->solution_weights);
  plan->error_weights = calloc(size, sizeof *plan->error_weights);
  plan->roughness_weights = calloc(size, sizeof *plan->roughness_weights);
  plan->term_storage = calloc(size * (size + 1) / 2, sizeof *plan->term_storage);
  return plan->stages && plan->final_slopes && plan->solution_weights && plan->error_weights &&
         plan->roughness_weights && plan->term_storage;
}

int gark_plan_compile(GarkPlan* plan, const struct GARKTable_* table, GarkPlanOptions options,
                      GarkError* error) {
  const size_t size = (size_t)table->size;
  *plan = (GarkPlan){0};
  if (!allocate(plan, size)) return gark_out_of_memory(error);
  double* rows = calloc(2 * size, sizeof *rows);
  if (!rows) return gark_out_of_memory(error);

  Compiler compiler = {plan, table, options, {0}, rows, false, rows + size, plan->term_storage};
  const int status = gark_schedule_init(&compiler.schedule, table, options.with_estimate, error);
  if (status == 0) compile(&compiler);
  if (status == 0 && options.with_estimate) gark_roughness_weights(plan, table, rows);
  gark_schedule_free(&compiler.schedule);
  free(rows);
  return status;
}

void gark_plan_free(GarkPlan* plan) {
  free(plan->stages);
  free(plan->final_slopes);
  free(plan->solution_weights);
  free(plan->error_weights);
  free(plan->roughness_weights);
  free(plan->term_storage);
  *plan = (GarkPlan){0};
}
