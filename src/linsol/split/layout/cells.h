/* Finds which unknowns share a cell, from a sample of the rows. */
#ifndef GARK_LINSOL_SPLIT_LAYOUT_CELLS_H
#define GARK_LINSOL_SPLIT_LAYOUT_CELLS_H

#include "linsol/split/layout/rows.h"

/* No stencil couples a cell to more cells than this. */
enum { GARK_MOST_NEIGHBOURS = 48 };

/* A line that is no longer runs through the species of a cell, or might as well. */
enum { GARK_SHORT_LINE = 6 };

typedef struct {
  int count, species;
  bool interleaved; /* or else each species has its own stretch of the vector */
} GarkCells;

static inline int gark_cell_of(const GarkCells* cells, sunindextype unknown) {
  if (cells->species == 1) return (int)unknown;
  return cells->interleaved ? (int)unknown / cells->species : (int)unknown % cells->count;
}

static inline int gark_unknown_of(const GarkCells* cells, int cell, int species) {
  return cells->interleaved ? cell * cells->species + species : species * cells->count + cell;
}

/* Each unknown is a cell of its own unless coupled species are found. */
GarkCells gark_cells_find(const GarkRows* rows);

/* Lists the other cells that a cell's rows read, and returns their number. A list that is full,
 * with GARK_MOST_NEIGHBOURS, may be incomplete. */
int gark_cells_neighbours(const GarkCells* cells, const GarkRows* rows, int cell, int* list);

#endif
