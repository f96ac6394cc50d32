#include "model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "linsol/matrix.h"

enum { MOST_ENTRIES_PER_UNKNOWN = 64 };

static const double diffusivity = 100;

typedef struct {
  int at[3];
} Point;

static Point point_of(const Model* model, int cell) {
  Point point = {{0}};
  for (int k = 0; k < model->axes; cell /= model->recipe.size[k++])
    point.at[k] = cell % model->recipe.size[k];
  return point;
}

static Point moved(Point point, int axis, int steps) {
  point.at[axis] += steps;
  return point;
}

static bool is_in_hole(const Model* model, Point point) {
  double square = 0;
  for (int k = 0; k < model->axes; k++)
    square += pow((double)point.at[k] / model->recipe.size[k] - 0.45, 2);
  return model->recipe.hole != NO_HOLE && square < 0.05;
}

/* -1 outside the domain. */
static int cell_at(const Model* model, Point point) {
  int cell = 0;
  for (int k = model->axes - 1; k >= 0; k--) {
    const int size = model->recipe.size[k];
    int* at = point.at + k;
    if (model->recipe.walls == PERIODIC) *at = (*at + size) % size;
    if (model->recipe.walls == MIRRORED) *at = size - 1 - abs(size - 1 - abs(*at));
    if (*at < 0 || *at >= size) return -1;
    cell = cell * size + *at;
  }
  return is_in_hole(model, point) ? -1 : cell;
}

static bool evolves(const Model* model, int cell) {
  const Point point = point_of(model, cell);
  for (int k = 0; k < model->axes && model->recipe.walls == HELD; k++)
    if (point.at[k] == 0 || point.at[k] == model->recipe.size[k] - 1) return false;
  return !is_in_hole(model, point);
}

static int unknown_of(const Model* model, int cell, int species) {
  return model->unknown[cell * model->recipe.species + species % model->recipe.species];
}

static void add(Model* model, int row, int column, int term, double value) {
  model->entry[model->count++] = (ModelEntry){row, column, term, value};
}

static double smooth_field(const Model* model, int cell) {
  const Point point = point_of(model, cell);
  double phase = 0;
  for (int k = 0; k < model->axes; k++) phase += 2 * M_PI * point.at[k] / model->recipe.size[k];
  return 1 + 0.5 * sin(phase);
}

/* A flow into the cell of `in` times the other's value, and out of it of `out` times its own. */
typedef struct {
  int term, species, driver;
  double in, out;
} Flow;

static void add_flow(Model* model, int cell, Point towards, Flow flow) {
  const int other = cell_at(model, towards), row = unknown_of(model, cell, flow.species);
  if (other < 0 && model->recipe.walls != ZERO_OUTSIDE) return;
  const double here = smooth_field(model, cell);
  const double there = other < 0 ? here : smooth_field(model, other);
  const double in[] = {1, (here + there) / 2, here, there}, out[] = {1, in[1], here, here};
  const double scale = diffusivity * (1 + flow.species);
  const Medium medium = model->recipe.medium;
  add(model, row, unknown_of(model, cell, flow.driver), flow.term, -scale * flow.out * out[medium]);
  if (other >= 0)
    add(model, row, unknown_of(model, other, flow.driver), flow.term, scale * flow.in * in[medium]);
}

static void add_transport(Model* model, int cell, int s) {
  const Recipe* recipe = &model->recipe;
  const Point point = point_of(model, cell);
  for (int k = 0; k < model->axes; k++)
    for (int side = -1; side <= 1; side += 2) {
      const double near = (recipe->wide ? 4.0 / 3 : 1) * (1 + 0.3 * k), far = -near / 16;
      const Point next = moved(point, k, side);
      add_flow(model, cell, next,
               (Flow){k, s, s, near + recipe->wind * (side < 0), near + recipe->wind * (side > 0)});
      if (recipe->wide) add_flow(model, cell, moved(next, k, side), (Flow){k, s, s, far, far});
      if (recipe->cross != 0)
        add_flow(model, cell, next, (Flow){k, s, s + 1, recipe->cross, recipe->cross});
    }
  for (int corner = 0; corner < 4 && (recipe->mixed != 0 || recipe->corners != 0); corner++) {
    const int dx = corner % 2 * 2 - 1, dy = corner / 2 * 2 - 1;
    add_flow(model, cell, moved(moved(point, 0, dx), 1, dy),
             (Flow){MIXED, s, s, recipe->corners + recipe->mixed * dx * dy / 4, recipe->corners});
  }
}

static void number_unknowns(Model* model) {
  const int species = model->recipe.species, all = model->cells * species;
  const bool in_blocks = model->recipe.numbering == IN_BLOCKS;
  for (int k = 0; k < all; k++) {
    const int cell = in_blocks ? k % model->cells : k / species;
    const int s = in_blocks ? k / model->cells : k % species;
    const bool dropped =
        model->recipe.hole == DROPPED_HOLE && is_in_hole(model, point_of(model, cell));
    model->unknown[cell * species + s] = dropped ? -1 : model->n++;
  }
  uint64_t random = 1;
  for (int k = 0; k < all && model->recipe.numbering == SHUFFLED; k++) {
    const int other = (int)test_random(&random, 0, k + 1), number = model->unknown[other];
    if (number < 0 || model->unknown[k] < 0) continue;
    model->unknown[other] = model->unknown[k];
    model->unknown[k] = number;
  }
}

Model model_create(Recipe recipe) {
  if (recipe.species == 0) recipe.species = 1;
  Model model = {.recipe = recipe, .cells = 1};
  while (model.axes < 3 && recipe.size[model.axes] > 0) model.cells *= recipe.size[model.axes++];
  const size_t all = (size_t)model.cells * recipe.species;
  model.unknown = calloc(all, sizeof *model.unknown);
  model.y = calloc(4 * all, sizeof *model.y);
  model.entry = malloc(all * MOST_ENTRIES_PER_UNKNOWN * sizeof *model.entry);
  number_unknowns(&model);
  uint64_t random = 2;
  for (int i = 0; i < model.n; i++) model.y[i] = test_random(&random, 0.2, 1.2);
  for (int cell = 0; cell < model.cells; cell++)
    for (int s = 0; s < recipe.species - recipe.immobile && evolves(&model, cell); s++)
      add_transport(&model, cell, s);
  model.transport_count = model.count;
  return model;
}

void model_free(Model* model) {
  free(model->unknown);
  free(model->y);
  free(model->entry);
}

/* Lists the reaction's derivatives at y, and adds its rates to `out` unless that is NULL. */
static void react(Model* model, const double* y, double* out) {
  model->count = model->transport_count;
  for (int cell = 0; cell < model->cells && !model->recipe.inert; cell++)
    for (int s = 0; s < model->recipe.species && evolves(model, cell); s++) {
      const int i = unknown_of(model, cell, s), j = unknown_of(model, cell, s + 1);
      if (out) out[i] += i == j ? y[i] - pow(y[i], 3) : y[j] * y[j] - y[i] * y[i];
      add(model, i, i, REACTION, i == j ? 1 - 3 * y[i] * y[i] : -2 * y[i]);
      if (i != j) add(model, i, j, REACTION, 2 * y[j]);
    }
}

int model_f(void* model, const double* y, double* out) {
  Model* self = model;
  self->calls++;
  memset(out, 0, (size_t)self->n * sizeof *out);
  for (const ModelEntry* e = self->entry; e < self->entry + self->transport_count; e++)
    out[e->row] += e->value * y[e->column];
  react(self, y, out);
  return 0;
}

GarkSplitProbe model_probe(Model* model) {
  static const double increments[] = {1e-7, -2e-7, 3e-7};
  double* fy = model->y + model->n;
  model_f(model, model->y, fy);
  return (GarkSplitProbe){model_f,    model,         model->y,         fy,
                          increments, fy + model->n, fy + 2 * model->n};
}

static int by_position(const void* a, const void* b) {
  const ModelEntry *first = a, *second = b;
  if (first->row != second->row) return first->row - second->row;
  return first->column != second->column ? first->column - second->column
                                         : first->term - second->term;
}

SUNMatrix model_jacobian(Model* model, unsigned terms) {
  react(model, model->y, NULL);
  ModelEntry* entry = malloc((model->count + 1) * sizeof *entry);
  int count = 0, stored = 0;
  for (int k = 0; k < model->count; k++)
    if (terms >> model->entry[k].term & 1) entry[count++] = model->entry[k];
  qsort(entry, count, sizeof *entry, by_position);
  SUNMatrix matrix = gark_sparse_create(model->n, count + 1, true, test_context());
  const GarkView to = gark_view(matrix);
  for (int i = 0, k = 0; i < model->n; to.starts[++i] = stored)
    for (; k < count && entry[k].row == i; k++) {
      if (stored == to.starts[i] || to.indices[stored - 1] != entry[k].column)
        to.indices[stored++] = entry[k].column;
      to.data[stored - 1] += entry[k].value;
    }
  free(entry);
  return matrix;
}

SUNLinearSolver loaded_split(SUNMatrix jacobian) {
  SUNLinearSolver solver = gark_split_create(SM_ROWS_S(jacobian), 1, test_context());
  assert_ok(gark_split_load(solver, jacobian));
  return solver;
}

Case case_create(Recipe recipe) {
  Case self = {.model = model_create(recipe)};
  self.jacobian = model_jacobian(&self.model, ALL_TERMS);
  self.solver = loaded_split(self.jacobian);
  self.found = gark_split_describe(self.solver);
  return self;
}

void case_reload(Case* self) {
  SUNMatDestroy(self->jacobian);
  self->jacobian = model_jacobian(&self->model, ALL_TERMS);
  assert_ok(gark_split_load(self->solver, self->jacobian));
}

void case_free(Case* self) {
  SUNLinSolFree(self->solver);
  SUNMatDestroy(self->jacobian);
  model_free(&self->model);
}

double matrix_distance(SUNMatrix a, SUNMatrix b) {
  const GarkView views[] = {gark_view(a), gark_view(b)};
  double* row = calloc(views[0].n, sizeof *row);
  double distance = 0;
  for (sunindextype i = 0; i < views[0].n; i++) {
    for (int k = 0; k < 2; k++)
      for (sunindextype p = views[k].starts[i]; p < views[k].starts[i + 1]; p++)
        row[views[k].indices[p]] += (1 - 2 * k) * views[k].data[p];
    for (int k = 0; k < 2; k++)
      for (sunindextype p = views[k].starts[i]; p < views[k].starts[i + 1]; p++) {
        double* entry = row + views[k].indices[p];
        distance = isnan(*entry) ? INFINITY : fmax(distance, fabs(*entry));
        *entry = 0;
      }
  }
  free(row);
  return distance;
}

double distance_from_hand_split(Model* model, SUNLinearSolver solver) {
  double worst = 0;
  for (int term = 0; term <= REACTION; term++) {
    if (term >= model->axes && term != REACTION) continue;
    SUNMatrix by_hand = model_jacobian(model, 1U << term);
    double best = INFINITY;
    for (int k = 0; k < gark_split_describe(solver)->factors; k++)
      best = fmin(best, matrix_distance(by_hand, gark_split_matrix(solver, k)));
    worst = fmax(worst, best);
    SUNMatDestroy(by_hand);
  }
  return worst;
}
