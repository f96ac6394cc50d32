#include "table/w_table.h"

#include <math.h>

#include "table/trees.h"

enum { STAGES = GARK_W_STAGES };

/* The method for the slopes k_i = h f(y + sum_j alpha_ij k_j) + h W sum_j gamma_ij k_j, which give
 * u_i = sum_j gamma_ij k_j. */
typedef struct {
  double alpha[STAGES][STAGES], gamma[STAGES][STAGES];
  double b[STAGES], embedded[STAGES];
} SlopeForm;

/* Adds to `sum` the weights of the slopes in `factor` times sum_j weights_j u_j. */
static void add_stages(const SlopeForm* form, double factor, const double* weights, double* sum) {
  for (int j = 0; j < STAGES; j++)
    for (int k = 0; k <= j; k++) sum[k] += factor * weights[j] * form->gamma[j][k];
}

static SlopeForm slope_form(const GarkWMethod* method) {
  SlopeForm form = {0};
  for (int i = 0; i < STAGES; i++) {
    add_stages(&form, 1, method->a[i], form.alpha[i]);
    add_stages(&form, 1, method->C[i], form.gamma[i]);
    form.gamma[i][i] = method->gamma;
  }
  add_stages(&form, 1, method->m, form.b);
  add_stages(&form, 1, method->m, form.embedded);
  add_stages(&form, -1, method->e, form.embedded);
  return form;
}

/* The colours of a tree's nodes. */
enum { F_NODE, W_NODE, COLOURS };

/* W is linear, so only trees in which each of its nodes has one child give a condition. */
static bool is_condition(const GarkTree* trees, int index) {
  const GarkTree* tree = &trees[index];
  if (tree->child == GARK_NO_TREE) return tree->colour == F_NODE;
  return is_condition(trees, tree->child) &&
         (tree->colour == F_NODE ? is_condition(trees, tree->rest) : trees[tree->rest].order == 1);
}

static bool has_w(const GarkTree* trees, int index) {
  if (index == GARK_NO_TREE) return false;
  const GarkTree* tree = &trees[index];
  return tree->colour == W_NODE || has_w(trees, tree->rest) || has_w(trees, tree->child);
}

/* The exact solution knows nothing of W, so every term with W has to vanish. */
static int order_with(const GarkTrees* list, GARKTable table, const double* weights,
                      double* residual) {
  const double tolerance = gark_order_tolerance(table);
  double largest = *residual = 0;
  for (int order = 1; order <= list->max_order; order++) {
    for (int k = list->first[order]; k < list->first[order + 1]; k++) {
      if (!is_condition(list->trees, k)) continue;
      const double exact = has_w(list->trees, k) ? 0 : 1.0 / list->trees[k].density;
      const double miss = fabs(gark_tree_weight(list, k, table, weights) - exact);
      if (!(miss <= tolerance)) return order - 1;
      largest = fmax(largest, miss);
    }
    *residual = largest;
  }
  return list->max_order;
}

/* A table with a partition for each colour, whose elementary weights are the W-method's. */
static int table_of_colours(const SlopeForm* form, GARKTable* table, GarkError* error) {
  GARK_TRY(gark_table_alloc(COLOURS, (int[]){STAGES, STAGES}, true, table, error));
  for (int column = 0; column < COLOURS * STAGES; column++) {
    const int j = column % STAGES;
    for (int i = 0; i < STAGES; i++) {
      gark_table_row(*table, (*table)->first[F_NODE] + i)[column] = form->alpha[i][j];
      gark_table_row(*table, (*table)->first[W_NODE] + i)[column] = form->gamma[i][j];
    }
    (*table)->b[column] = form->b[j];
    (*table)->embedded[column] = form->embedded[j];
  }
  return 0;
}

int gark_w_orders(const GarkWMethod* method, GarkWOrders* orders, GarkError* error) {
  const SlopeForm form = slope_form(method);
  GARKTable table = NULL;
  GARK_TRY(table_of_colours(&form, &table, error));
  GarkTrees list;
  const int status = gark_trees_create(COLOURS, GARK_MAX_ORDER, &list, error);
  if (status == 0) {
    double unused = 0;
    orders->order = order_with(&list, table, table->b, &orders->residual);
    orders->embedded_order = order_with(&list, table, table->embedded, &unused);
    gark_trees_free(&list);
  }
  GARKTableFree(&table);
  return status;
}

/* In the linear table every partition has the stages Y_i, at which f is called. An implicit one has
 * a second set after them: Y_i plus the result of its solve. The slope k_i is the sum of the
 * partitions' slopes at their last set. */
static int last_set(const struct GARKTable_* table, int part) {
  return table->first[part + 1] - STAGES;
}

static void add_slopes(const struct GARKTable_* table, const double* weights, int count,
                       double* row) {
  for (int q = 0; q < table->partitions; q++)
    for (int j = 0; j < count; j++) row[last_set(table, q) + j] += weights[j];
}

/* The factors up to `part` have been solved for, and the later ones still stand at Y_i. */
static void fill_solve(GARKTable table, const SlopeForm* form, int part, int i) {
  double* row = gark_table_row(table, last_set(table, part) + i);
  add_slopes(table, form->alpha[i], i, row);
  add_slopes(table, form->gamma[i], i, row);
  for (int q = 0; q < table->partitions; q++)
    row[(q <= part ? last_set(table, q) : table->first[q]) + i] = form->gamma[i][i];
}

int gark_w_linear_table(const GarkWMethod* method, const GarkShape* shape, GARKTable* table,
                        GarkError* error) {
  int stages[GARK_MAX_PARTITIONS] = {0};
  for (int q = 0; q < shape->count; q++) stages[q] = shape->implicit[q] ? 2 * STAGES : STAGES;
  GARK_TRY(gark_table_alloc(shape->count, stages, false, table, error));

  GARKTable result = *table;
  const SlopeForm form = slope_form(method);
  for (int q = 0; q < shape->count; q++) {
    for (int i = 0; i < STAGES; i++) {
      add_slopes(result, form.alpha[i], i, gark_table_row(result, result->first[q] + i));
      if (shape->implicit[q]) fill_solve(result, &form, q, i);
    }
  }
  add_slopes(result, form.b, STAGES, result->b);
  return gark_table_finish(table, method->name, error);
}
