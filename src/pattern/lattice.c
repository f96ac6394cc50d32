/* On a grid, a linear function of the coordinates, taken modulo the number of colours, is a far
 * better colouring than the greedy one: x + 2y mod 5 for five points. The grid's shape is guessed
 * from a few rows, and a function sought that suits them. Any row that it fails on joins them. */
#include "pattern/lattice.h"

#include <string.h>

#include "pattern/probe.h"

enum { AXES = 4, FIRST_WITNESSES = 16, MOST_WITNESSES = 48, LONGEST_ROW = 256, SHORTEST_AXIS = 4 };

typedef struct {
  GarkView matrix;
  int axes;
  sunindextype strides[AXES + 1]; /* from 1 to n; each divides the next */
  int witness_count;
  sunindextype witnesses[MOST_WITNESSES];
  int32_t modulus, largest_modulus;
  int32_t slopes[AXES];
  int64_t effort; /* columns that may still be tried, which keeps a vain search short */
} Lattice;

static void choose_witnesses(Lattice* lattice, sunindextype longest_row) {
  const GarkView* matrix = &lattice->matrix;
  for (uint32_t k = 0; k < FIRST_WITNESSES; k++)
    lattice->witnesses[k] = (sunindextype)gark_random_below((uint32_t)matrix->n, k, 1);
  lattice->witness_count = FIRST_WITNESSES;
  lattice->witnesses[0] = longest_row;
  const sunindextype longest = matrix->starts[longest_row + 1] - matrix->starts[longest_row];
  lattice->modulus = (int32_t)longest;
  /* The greedy colouring seldom needs more. */
  lattice->largest_modulus = longest <= LONGEST_ROW ? 2 * lattice->modulus : 0;
}

static bool has_distance(const Lattice* lattice, sunindextype distance) {
  const GarkView* matrix = &lattice->matrix;
  for (int k = 0; k < lattice->witness_count; k++) {
    const sunindextype i = lattice->witnesses[k];
    for (sunindextype p = matrix->starts[i]; p < matrix->starts[i + 1]; p++)
      if (matrix->indices[p] - i == distance || i - matrix->indices[p] == distance) return true;
  }
  return false;
}

/* A wide stencil reaches every multiple of a stride up to some distance. Returns the stride. */
static sunindextype single_step(const Lattice* lattice, sunindextype distance) {
  for (sunindextype steps = lattice->largest_modulus / 2; steps > 1; steps--) {
    if (distance % steps != 0) continue;
    sunindextype taken = 1;
    while (taken < steps && has_distance(lattice, taken * (distance / steps))) taken++;
    if (taken == steps) return distance / steps;
  }
  return distance;
}

/* The stride below `above`, from the largest distance to the diagonal that divides it. */
static sunindextype next_stride(const Lattice* lattice, sunindextype above, sunindextype limit) {
  const GarkView* matrix = &lattice->matrix;
  sunindextype best = 1;
  for (int k = 0; k < lattice->witness_count; k++) {
    const sunindextype i = lattice->witnesses[k];
    for (sunindextype p = matrix->starts[i]; p < matrix->starts[i + 1]; p++) {
      const sunindextype j = matrix->indices[p], distance = j > i ? j - i : i - j;
      if (distance > best && distance <= limit && above % distance == 0) best = distance;
    }
  }
  return single_step(lattice, best);
}

static void guess_shape(Lattice* lattice) {
  sunindextype falling[AXES + 1] = {lattice->matrix.n};
  int axes = 0;
  do {
    /* The outermost axis may count a few species. */
    const sunindextype limit = falling[axes] / (axes == 0 ? 2 : SHORTEST_AXIS);
    falling[axes + 1] = axes + 1 < AXES ? next_stride(lattice, falling[axes], limit) : 1;
  } while (falling[++axes] > 1);
  lattice->axes = axes;
  for (int a = 0; a <= axes; a++) lattice->strides[a] = falling[axes - a];
  lattice->slopes[0] = 1;
}

static int32_t colour_of(const Lattice* lattice, sunindextype j) {
  int64_t sum = 0;
  for (int a = 0; a < lattice->axes; a++)
    sum += (int64_t)lattice->slopes[a] *
           ((uint32_t)j % (uint32_t)lattice->strides[a + 1] / (uint32_t)lattice->strides[a]);
  return (int32_t)(sum % lattice->modulus);
}

static bool suits_witnesses(Lattice* lattice) {
  const GarkView* matrix = &lattice->matrix;
  uint8_t seen_in[2 * LONGEST_ROW];
  memset(seen_in, MOST_WITNESSES, (size_t)lattice->modulus);
  for (int k = lattice->witness_count - 1; k >= 0; k--) {
    const sunindextype i = lattice->witnesses[k];
    for (sunindextype p = matrix->starts[i]; p < matrix->starts[i + 1]; p++) {
      const int32_t colour = colour_of(lattice, matrix->indices[p]);
      lattice->effort--;
      if (seen_in[colour] == k) return false;
      seen_in[colour] = (uint8_t)k;
    }
  }
  return true;
}

static void next_function(Lattice* lattice) {
  for (int a = 1; a < lattice->axes; a++) {
    if (++lattice->slopes[a] < lattice->modulus) return;
    lattice->slopes[a] = 0;
  }
  lattice->modulus++;
}

static bool find_function(Lattice* lattice) {
  for (; lattice->modulus <= lattice->largest_modulus && lattice->effort > 0;
       next_function(lattice))
    if (suits_witnesses(lattice)) return true;
  return false;
}

static void paint(const Lattice* lattice, int32_t* colours) {
  const int32_t modulus = lattice->modulus;
  colours[0] = 0;
  for (int a = 0; a < lattice->axes; a++) {
    const sunindextype stride = lattice->strides[a], end = lattice->strides[a + 1];
    const int32_t slope = lattice->slopes[a];
    for (sunindextype j = stride; j < end; j++) {
      const int32_t sum = colours[j - stride] + slope;
      colours[j] = sum < modulus ? sum : sum - modulus;
    }
  }
}

/* The first row with two columns of one colour, or -1. */
static sunindextype find_clash(const GarkView* matrix, const int32_t* colours) {
  sunindextype seen_in[2 * LONGEST_ROW] = {0};
  for (sunindextype i = 0; i < matrix->n; i++)
    for (sunindextype p = matrix->starts[i], end = matrix->starts[i + 1]; p < end; p++) {
      if (seen_in[colours[matrix->indices[p]]] == i + 1) return i;
      seen_in[colours[matrix->indices[p]]] = i + 1;
    }
  return -1;
}

int32_t gark_lattice_colour(GarkView matrix, sunindextype longest_row, int32_t* colours) {
  Lattice lattice = {.matrix = matrix, .effort = 100000 + matrix.starts[matrix.n] / 2};
  choose_witnesses(&lattice, longest_row);
  guess_shape(&lattice);
  while (lattice.witness_count < MOST_WITNESSES && find_function(&lattice)) {
    paint(&lattice, colours);
    const sunindextype clash = find_clash(&matrix, colours);
    if (clash < 0) return lattice.modulus;
    lattice.witnesses[lattice.witness_count++] = clash;
  }
  return 0;
}
