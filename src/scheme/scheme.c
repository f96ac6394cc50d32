/* The storage of a scheme. Its step is in stages.c. */
#include "scheme/scheme.h"

#include <stdlib.h>

#include "scheme/compile.h"

static int create_coupled(GarkScheme* scheme, int first) {
  const GarkPlanStage* stages = &scheme->plan.stages[first];
  const int count = stages->group;
  GarkCoupled** coupled = &scheme->slopes[first].coupled;
  GARK_TRY(gark_coupled_create(scheme->problem, count, coupled));
  for (int i = 0; i < count; i++) {
    GarkCoupledStage* stage = gark_coupled_stage(*coupled, i);
    stage->term = &scheme->partitions->terms[stages[i].part];
    stage->implicit = scheme->partitions->implicit[stages[i].part];
    for (int j = 0; j < count; j++)
      stage->row[j] = scheme->table->a[stages[i].row * scheme->table->size + stages[j].row];
  }
  return 0;
}

static int allocate(GarkScheme* scheme) {
  GarkProblem* problem = scheme->problem;
  const size_t room = (size_t)scheme->plan.count + 1;
  scheme->slopes = calloc(room, sizeof *scheme->slopes);
  scheme->coefficients = calloc(2 * room, sizeof *scheme->coefficients);
  scheme->vectors = calloc(room, sizeof(N_Vector));
  if (!scheme->slopes || !scheme->coefficients || !scheme->vectors)
    return gark_out_of_memory(&problem->error);
  GARK_TRY(
      gark_block_create(&scheme->block, &problem->space, scheme->plan.count + 2, &problem->error));
  scheme->work = scheme->block.vectors[scheme->plan.count];
  scheme->guess = scheme->block.vectors[scheme->plan.count + 1];
  for (int i = 0; i < scheme->plan.count; i++) {
    scheme->slopes[i].vector = scheme->block.vectors[i];
    if (scheme->plan.stages[i].group > 1) GARK_TRY(create_coupled(scheme, i));
  }
  return 0;
}

static int allocate_w(GarkScheme* scheme, bool estimates) {
  scheme->w.problem = scheme->problem;
  scheme->w.partitions = scheme->partitions;
  GARK_TRY(gark_w_allocate(&scheme->w, estimates));
  scheme->work = scheme->w.value;
  scheme->guess = scheme->w.memory;
  return 0;
}

static int compile(GarkScheme* scheme, GarkPlanOptions options) {
  if (gark_is_w(scheme)) return allocate_w(scheme, options.with_estimate);
  GARK_TRY(gark_plan_compile(&scheme->plan, scheme->table, options, &scheme->problem->error));
  return allocate(scheme);
}

int gark_scheme_estimate_order(const GarkScheme* scheme) {
  const struct GARKTable_* table = scheme->table;
  if (gark_is_w(scheme)) return scheme->w.method->embedded_order;
  return table->embedded && table->embedded_order < table->order ? table->embedded_order
                                                                 : table->order;
}

void gark_scheme_use(GarkScheme* scheme, const GarkWMethod* method) {
  if (method != scheme->w.method) gark_scheme_release(scheme);
  scheme->w.method = method;
}

int gark_scheme_prepare(GarkScheme* scheme, GarkPlanOptions options) {
  if (scheme->compiled && scheme->options.with_estimate == options.with_estimate &&
      scheme->options.stages_change == options.stages_change)
    return 0;
  GarkProblem* problem = scheme->problem;
  gark_scheme_release(scheme);
  const int status = gark_agree(&problem->space, compile(scheme, options), &problem->error);
  scheme->options = options;
  scheme->compiled = status == 0;
  return status;
}

void gark_scheme_release(GarkScheme* scheme) {
  for (int i = 0; scheme->slopes && i < scheme->plan.count; i++)
    gark_coupled_free(scheme->slopes[i].coupled);
  gark_block_free(&scheme->block);
  for (int part = 0; part < GARK_MAX_PARTITIONS; part++)
    gark_block_free(&scheme->recent_blocks[part]);
  gark_plan_free(&scheme->plan);
  gark_w_release(&scheme->w);
  free(scheme->slopes);
  free(scheme->coefficients);
  free(scheme->vectors);
  *scheme = (GarkScheme){.table = scheme->table,
                         .problem = scheme->problem,
                         .partitions = scheme->partitions,
                         .history = scheme->history,
                         .w = scheme->w};
}

N_Vector gark_scheme_look_ahead(GarkScheme* scheme, int part) {
  for (int i = 0; i < scheme->plan.count; i++) {
    if (scheme->plan.stages[i].part != part || !scheme->plan.stages[i].at_start) continue;
    scheme->slopes[i].known = false;
    scheme->slopes[i].ahead = true;
    return scheme->slopes[i].vector;
  }
  return NULL;
}

void gark_scheme_carry(GarkScheme* scheme) {
  scheme->w.known = false;
  for (int i = 0; i < scheme->plan.count; i++) {
    GarkSlope* slope = &scheme->slopes[i];
    const int source = scheme->plan.stages[i].carried_from;
    slope->known = source >= 0 || slope->ahead;
    slope->ahead = false;
    if (source < 0) continue;
    N_Vector carried = scheme->slopes[source].vector;
    scheme->slopes[source].vector = slope->vector;
    slope->vector = carried;
  }
}

void gark_scheme_forget(GarkScheme* scheme) {
  scheme->w.known = false;
  for (int i = 0; scheme->compiled && i < scheme->plan.count; i++)
    scheme->slopes[i].known = scheme->slopes[i].ahead = false;
}
