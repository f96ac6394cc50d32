#include "network.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int at_least_one(int value) {
  return value > 0 ? value : 1;
}

static bool in_hole(const Grid* grid, sunindextype cell) {
  const double x = (double)(cell % grid->nx) / grid->nx - 0.4;
  const double y = (double)(cell / grid->nx % grid->ny) / grid->ny - 0.55;
  return grid->mask != WHOLE && x * x + y * y < 0.09;
}

static bool in_stencil(Shape shape, int x, int y, int z) {
  const bool on_axis = (x != 0) + (y != 0) + (z != 0) <= 1;
  if (shape == UPWIND) return on_axis && x + y + z <= 0;
  if (shape == TRIANGLES) return (x >= 0 && y >= 0 && z >= 0) || (x <= 0 && y <= 0 && z <= 0);
  return shape == BOX || on_axis;
}

/* The coordinate after a step, or -1 beyond a wall. */
static sunindextype walk(const Grid* grid, sunindextype from, int step, int size) {
  if (size == 1) return step == 0 ? 0 : -1;
  if (grid->periodic) return (from + step + size) % size;
  return from + step >= 0 && from + step < size ? from + step : -1;
}

/* The steps of the stencil, three numbers each. */
static int list_steps(const Grid* grid, int* steps) {
  const int side = 2 * grid->radius + 1;
  int count = 0;
  for (int k = 0; k < side * side * side; k++) {
    int* step = steps + 3 * count;
    step[0] = k % side - grid->radius;
    step[1] = k / side % side - grid->radius;
    step[2] = k / side / side - grid->radius;
    count += in_stencil(grid->shape, step[0], step[1], step[2]) && (grid->ny > 1 || step[1] == 0) &&
             (grid->nz > 1 || step[2] == 0);
  }
  return count;
}

typedef struct {
  Grid grid;
  sunindextype cells, kept;
  sunindextype *place, *cell_at; /* of each cell among those kept, and the reverse */
  int step_count, steps[3 * 729];
} Layout;

static void place_cells(Layout* layout) {
  layout->place = calloc((size_t)layout->cells, sizeof(sunindextype));
  layout->cell_at = calloc((size_t)layout->cells, sizeof(sunindextype));
  uint64_t random = 7;
  for (sunindextype cell = 0; cell < layout->cells; cell++) {
    if (layout->grid.mask == HOLE_DROPPED && in_hole(&layout->grid, cell)) continue;
    const sunindextype last = layout->kept++;
    const sunindextype other =
        layout->grid.shuffled ? (sunindextype)test_random(&random, 0, (double)last + 1) : last;
    layout->cell_at[last] = layout->cell_at[other];
    layout->cell_at[other] = cell;
  }
  for (sunindextype k = 0; k < layout->kept; k++) layout->place[layout->cell_at[k]] = k;
}

static sunindextype unknown(const Layout* layout, sunindextype cell, int species) {
  return layout->grid.blocks ? species * layout->kept + layout->place[cell]
                             : layout->place[cell] * layout->grid.species + species;
}

static sunindextype insert(sunindextype* row, sunindextype count, sunindextype column) {
  sunindextype k = count;
  while (k > 0 && row[k - 1] > column) k--;
  if (k > 0 && row[k - 1] == column) return count;
  for (sunindextype q = count; q > k; q--) row[q] = row[q - 1];
  row[k] = column;
  return count + 1;
}

static sunindextype write_row(const Layout* layout, sunindextype i, sunindextype* row) {
  const Grid* grid = &layout->grid;
  const int species = (int)(grid->blocks ? i / layout->kept : i % grid->species);
  const sunindextype cell = layout->cell_at[grid->blocks ? i % layout->kept : i / grid->species];
  if (in_hole(grid, cell)) return 0;
  const sunindextype from[] = {cell % grid->nx, cell / grid->nx % grid->ny,
                               cell / grid->nx / grid->ny};
  sunindextype count = 0;
  for (int k = 0; k < layout->step_count; k++) {
    const sunindextype x = walk(grid, from[0], layout->steps[3 * k], grid->nx);
    const sunindextype y = walk(grid, from[1], layout->steps[3 * k + 1], grid->ny);
    const sunindextype z = walk(grid, from[2], layout->steps[3 * k + 2], grid->nz);
    const sunindextype other = x + grid->nx * (y + grid->ny * z);
    if (x >= 0 && y >= 0 && z >= 0 && !in_hole(grid, other))
      count = insert(row, count, unknown(layout, other, species));
  }
  for (int s = 0; s < grid->species; s++) count = insert(row, count, unknown(layout, cell, s));
  return count;
}

static SUNMatrix link_cells(const Layout* layout, sunindextype n) {
  const sunindextype capacity = n * (layout->step_count + layout->grid.species - 1);
  SUNMatrix links = gark_sparse_create(n, capacity, true, test_context());
  const GarkView view = gark_view(links);
  for (sunindextype i = 0; i < n; i++) {
    view.starts[i + 1] = view.starts[i] + write_row(layout, i, view.indices + view.starts[i]);
    for (sunindextype p = view.starts[i]; p < view.starts[i + 1]; p++)
      view.data[p] = view.indices[p] == i ? (double)(view.starts[i] - view.starts[i + 1]) : 1;
  }
  return links;
}

Network network_on(Grid grid) {
  grid.ny = at_least_one(grid.ny);
  grid.nz = at_least_one(grid.nz);
  grid.species = at_least_one(grid.species);
  grid.radius = at_least_one(grid.radius);
  Layout layout = {.grid = grid, .cells = grid.nx * grid.ny * grid.nz};
  layout.step_count = list_steps(&grid, layout.steps);
  place_cells(&layout);
  const sunindextype n = layout.kept * grid.species;
  Network network = {.n = n, .links = link_cells(&layout, n), .row = network_row};
  network.y = calloc(3 * (size_t)n + 1, sizeof(double));
  network.weights = network.y + n;
  network.signs = network.y + 2 * n;
  for (sunindextype j = 0; j < n; j++)
    network_set(&network, j, 1.5 + 0.5 * sin(6.0 * (double)j / (double)n), 1e-10);
  free(layout.place);
  free(layout.cell_at);
  return network;
}

void network_free(Network* network) {
  gark_matrix_free(&network->links);
  free(network->y);
}

void network_set(Network* network, sunindextype j, double value, double atol) {
  network->y[j] = value;
  network->weights[j] = 1 / (1e-6 * fabs(value) + atol);
}

void network_fill(Network* network, double value) {
  for (sunindextype j = 0; j < network->n; j++) network_set(network, j, value, 1e-10);
}

void network_link(Network* network, sunindextype i, sunindextype j, double coefficient) {
  const sunindextype total = SM_INDEXPTRS_S(network->links)[network->n];
  if (total == SM_NNZ_S(network->links))
    assert_ok(SUNSparseMatrix_Reallocate(network->links, 2 * total));
  const GarkView view = gark_view(network->links);
  sunindextype p = view.starts[i];
  while (p < view.starts[i + 1] && view.indices[p] < j) p++;
  if (p == view.starts[i + 1] || view.indices[p] != j) {
    memmove(view.indices + p + 1, view.indices + p, (size_t)(total - p) * sizeof j);
    memmove(view.data + p + 1, view.data + p, (size_t)(total - p) * sizeof coefficient);
    for (sunindextype k = i + 1; k <= network->n; k++) view.starts[k]++;
  }
  view.indices[p] = j;
  view.data[p] = coefficient;
}

double network_row(const Network* network, const double* y, sunindextype i) {
  const sunindextype* starts = SM_INDEXPTRS_S(network->links);
  double sum = 0;
  for (sunindextype p = starts[i]; p < starts[i + 1]; p++) {
    const double value = y[SM_INDEXVALS_S(network->links)[p]];
    sum += SM_DATA_S(network->links)[p] * (value + value * value / 4);
  }
  return sum;
}

static int network_f(void* data, const double* y, double* out) {
  Network* network = data;
  network->calls++;
  if (network->refuses && network->refuses(network, y)) return GARK_RETRY;
  for (sunindextype i = 0; i < network->n; i++) out[i] = network->row(network, y, i);
  return 0;
}

GarkProbe network_probe(Network* network) {
  return (GarkProbe){network->n, network_f, network, network->y, network->weights, network->signs};
}

Result network_search(Network* network) {
  Result result = {.csr = gark_sparse_create(network->n, 0, true, test_context())};
  const GarkProbe probe = network_probe(network);
  GarkError error;
  network->calls = 0;
  assert_ok(gark_pattern_find(&probe, result.csr, &result.outcome, &error));
  assert_int_equal(result.outcome.calls, network->calls);
  if (result.outcome.verdict == GARK_PATTERN_FOUND)
    assert_colours_differ(result.csr, &result.outcome.colouring);
  return result;
}

void result_free(Result* result) {
  gark_matrix_free(&result->csr);
  gark_colouring_free(&result->outcome.colouring);
}

static bool has_entry(const GarkView* view, sunindextype i, sunindextype j) {
  for (sunindextype p = view->starts[i]; p < view->starts[i + 1]; p++)
    if (view->indices[p] == j) return true;
  return false;
}

void assert_holds_pattern(const Network* network, const Result* result, int most_idle) {
  assert_int_equal(result->outcome.verdict, GARK_PATTERN_FOUND);
  const GarkView links = gark_view(network->links), found = gark_view(result->csr);
  sunindextype missing = 0, unsorted = 0, idle = found.starts[found.n] - links.starts[links.n];
  for (sunindextype i = 0; i < network->n; i++) {
    idle -= !has_entry(&links, i, i);
    missing += !has_entry(&found, i, i);
    for (sunindextype p = links.starts[i]; p < links.starts[i + 1]; p++)
      missing += !has_entry(&found, i, links.indices[p]);
    for (sunindextype p = found.starts[i] + 1; p < found.starts[i + 1]; p++)
      unsorted += found.indices[p - 1] >= found.indices[p];
  }
  assert_int_equal(missing, 0);
  assert_int_equal(unsorted, 0);
  assert_between(idle, 0, most_idle);
}

void assert_found(Network* network, long most_calls) {
  Result result = network_search(network);
  assert_holds_pattern(network, &result, 0);
  assert_between(result.outcome.calls, 1, most_calls);
  result_free(&result);
  network_free(network);
}

void assert_colours_differ(SUNMatrix csr, const GarkColouring* colouring) {
  const GarkView view = gark_view(csr);
  const int32_t* colours = colouring->colours;
  sunindextype faults = 0;
  for (sunindextype i = 0; i < view.n; i++) {
    faults += colours[i] < 0 || colours[i] >= colouring->count;
    for (sunindextype p = view.starts[i]; p < view.starts[i + 1]; p++)
      for (sunindextype q = view.starts[i]; q < p; q++)
        faults += colours[view.indices[p]] == colours[view.indices[q]];
  }
  assert_int_equal(faults, 0);
}
