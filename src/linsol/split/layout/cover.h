/* Covers a graph with families of straight, parallel paths, whatever its numbering. */
#ifndef GARK_LINSOL_SPLIT_LAYOUT_COVER_H
#define GARK_LINSOL_SPLIT_LAYOUT_COVER_H

#include "linsol/split/layout/graph.h"
#include "linsol/split/layout/labels.h"

typedef struct {
  int path; /* the cell from which it grew; -1 for none */
  int position, length;
} GarkPlace;

typedef struct {
  int families;
  GarkPlace* place[GARK_SPLIT_MAX_FAMILIES]; /* of each cell */
  int longest[GARK_SPLIT_MAX_FAMILIES];
} GarkCover;

/* Starts each family at the inner cell. False without memory; free the cover either way. */
bool gark_cover_find(GarkCover* cover, const GarkGraph* graph, int inner);
void gark_cover_free(GarkCover* cover);

/* The first family in which two cells are neighbours on a path, or -1. */
int gark_cover_family(const GarkCover* cover, int a, int b);

/* How many steps apart two cells of one path are, if need be across its ends. */
int gark_cover_steps(const GarkPlace* a, const GarkPlace* b);

#endif
