#include "system/differences.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  Index row, slot;
} Place;

struct Differences {
  const Problem* problem;
  Index *column_starts, *colours, colour_count;
  Place* places; /* the entries, column by column */
  double *f, *shifted_y, *shifted_f;
};

static void transpose(Differences* d, const Index* starts, const Index* columns) {
  const Index size = d->problem->size;
  Index* next = d->column_starts = allocate(size + 2, sizeof *next);
  d->places = allocate(starts[size], sizeof *d->places);
  for (Index slot = 0; slot < starts[size]; slot++) next[columns[slot] + 2]++;
  for (Index j = 0; j < size; j++) next[j + 2] += next[j + 1];
  for (Index i = 0; i < size; i++)
    for (Index slot = starts[i]; slot < starts[i + 1]; slot++)
      d->places[next[columns[slot] + 1]++] = (Place){i, slot};
}

/* Each column takes the first colour, from 1 on, that none of its rows has yet. */
static void colour(Differences* d, const Index* starts, const Index* columns) {
  const Index size = d->problem->size;
  Index* barred_to = allocate(size + 2, sizeof *barred_to);
  d->colours = allocate(size, sizeof *d->colours);
  for (Index j = 0; j < size; j++) {
    for (Index k = d->column_starts[j]; k < d->column_starts[j + 1]; k++)
      for (Index slot = starts[d->places[k].row]; slot < starts[d->places[k].row + 1]; slot++)
        barred_to[d->colours[columns[slot]]] = j + 1;
    Index first_free = 1;
    while (barred_to[first_free] == j + 1) first_free++;
    d->colours[j] = first_free;
    d->colour_count = index_max(d->colour_count, first_free);
  }
  free(barred_to);
}

Differences* differences_create(const Problem* problem, const Index* starts, const Index* columns) {
  Differences* d = allocate(1, sizeof *d);
  d->problem = problem;
  transpose(d, starts, columns);
  colour(d, starts, columns);
  d->f = allocate(3 * problem->size, sizeof *d->f);
  d->shifted_y = d->f + problem->size;
  d->shifted_f = d->shifted_y + problem->size;
  return d;
}

void differences_free(Differences* d) {
  if (!d) return;
  free(d->column_starts);
  free(d->colours);
  free(d->places);
  free(d->f);
  free(d);
}

void differences_evaluate(Differences* d, const double* y, double* values) {
  const Problem* problem = d->problem;
  problem->plain.rhs(problem, y, d->f);
  for (Index c = 1; c <= d->colour_count; c++) {
    for (Index j = 0; j < problem->size; j++)
      d->shifted_y[j] = d->colours[j] == c ? y[j] + 0x1p-26 * (fabs(y[j]) + 0.1) : y[j];
    problem->plain.rhs(problem, d->shifted_y, d->shifted_f);
    for (Index j = 0; j < problem->size; j++) {
      if (d->colours[j] != c) continue;
      double inverse = 1 / (d->shifted_y[j] - y[j]);
      for (Index k = d->column_starts[j]; k < d->column_starts[j + 1]; k++) {
        Place place = d->places[k];
        values[place.slot] = (d->shifted_f[place.row] - d->f[place.row]) * inverse;
      }
    }
  }
}
