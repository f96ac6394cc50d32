/* Without coordinates, directions show in the small cycles: two edges at a cell make a corner if
 * they span a square, and opposite sides of a square are parallel. Of the edges of a wide or a
 * nine-point stencil, those to the nearest cells lie in the most triangles. */
#include "linsol/split/layout/cover.h"

#include <stdlib.h>
#include <string.h>

enum { RANKS = 4 };

/* The family that is being laid. */
typedef struct {
  const GarkGraph* graph;
  const GarkCover* earlier;
  GarkPlace* place;
  int *order, placed; /* the cells of each path in turn */
  int longest;
  bool consecutive; /* its paths follow the numbering */
} Family;

/* A candidate for the next cell of a path. Earlier ranks decide, and higher ones win. */
typedef struct {
  int cell;
  float rank[RANKS];
} Choice;

int gark_cover_steps(const GarkPlace* a, const GarkPlace* b) {
  const int apart = abs(a->position - b->position), around = a->length - apart;
  return around < apart ? around : apart;
}

int gark_cover_family(const GarkCover* cover, int a, int b) {
  for (int k = 0; k < cover->families; k++) {
    const GarkPlace *from = cover->place[k] + a, *to = cover->place[k] + b;
    if (from->path >= 0 && from->path == to->path &&
        gark_cover_steps(from, to) <= GARK_LONGEST_REACH)
      return k;
  }
  return -1;
}

static void prefer(Choice* best, Choice other) {
  int k = 0;
  while (k < RANKS - 1 && other.rank[k] == best->rank[k]) k++;
  if (best->cell < 0 || other.rank[k] > best->rank[k]) *best = other;
}

static int common_neighbours(const GarkGraph* graph, int a, int b) {
  int count = 0;
  for (int k = 0; k < graph->degree[a]; k++)
    count += gark_adjacent(graph, b, gark_edges(graph, a)[k].cell);
  return count;
}

static bool turns_corner(const GarkGraph* graph, int before, int cell, int after) {
  for (int k = 0; k < graph->degree[before]; k++) {
    const int fourth = gark_edges(graph, before)[k].cell;
    if (fourth != cell && gark_adjacent(graph, after, fourth) &&
        !gark_adjacent(graph, cell, fourth))
      return true;
  }
  return false;
}

/* Whether an edge is a step in one earlier family and then one in another, as in a mixed
 * derivative. */
static bool is_diagonal(const Family* family, int a, int b) {
  for (int k = 0; k < family->graph->degree[a] && family->earlier->families > 1; k++) {
    const int via = gark_edges(family->graph, a)[k].cell;
    const int first = gark_cover_family(family->earlier, a, via);
    const int second = first < 0 ? -1 : gark_cover_family(family->earlier, via, b);
    if (second >= 0 && second != first) return true;
  }
  return false;
}

static bool ends_run(const GarkGraph* graph, int cell, int direction) {
  return !gark_adjacent(graph, cell, cell + direction) &&
         gark_adjacent(graph, cell, cell - direction);
}

/* A step to the next number, or back from the end of a run of numbers to the start of one, which is
 * how a periodic line goes on. */
static bool follows_numbering(const GarkGraph* graph, int a, int b) {
  const int low = a < b ? a : b, high = a + b - low;
  return high - low == 1 || (ends_run(graph, high, 1) && ends_run(graph, low, -1));
}

/* A cell with far fewer neighbours than the last is a species that does not move, unless it is
 * held. A held cell ends the path. */
static bool may_step(const Family* family, int from, int to) {
  const int* degree = family->graph->degree;
  if (family->place[to].path >= 0) return false;
  if (family->consecutive && !follows_numbering(family->graph, from, to)) return false;
  const bool* reads = family->graph->reads;
  const bool unlike = 4 * degree[to] < degree[from] || 4 * degree[from] < degree[to];
  if (degree[to] == 0 || !reads[from] || (unlike && reads[to])) return false;
  return gark_cover_family(family->earlier, from, to) < 0 && !is_diagonal(family, from, to);
}

/* How far from a cell, along its earlier paths, the neighbours of another one lie. */
static int sideways_reach(const Family* family, int cell, int other) {
  int reach = 0;
  for (int k = 0; k < family->earlier->families; k++) {
    const GarkPlace* place = family->earlier->place[k];
    for (int m = 0; m < family->graph->degree[other] && place[cell].path >= 0; m++) {
      const GarkPlace* near = place + gark_edges(family->graph, other)[m].cell;
      const int steps = near->path == place[cell].path ? gark_cover_steps(near, place + cell) : 0;
      if (steps > reach) reach = steps;
    }
  }
  return reach;
}

/* Where a mask blocks the way, a corner of the stencil looks like the straightest step. */
static bool swerves(const Family* family, int before, int cell, int after) {
  const int reach = sideways_reach(family, cell, after);
  return reach > 1 && reach > sideways_reach(family, cell, before);
}

/* The cell that continues a path whose last are path[0], path[-1], ..., or -1. */
static int straight_on(const Family* family, const int* path, int known) {
  const GarkGraph* graph = family->graph;
  const int cell = path[0], before = path[-1];
  const bool narrow = known > 2 && !gark_adjacent(graph, cell, path[-2]);
  Choice best = {.cell = -1};
  for (int k = 0; k < graph->degree[cell]; k++) {
    const GarkEdge edge = gark_edges(graph, cell)[k];
    if (!may_step(family, cell, edge.cell) || turns_corner(graph, before, cell, edge.cell))
      continue;
    const bool chord = gark_adjacent(graph, before, edge.cell);
    const int triangles = common_neighbours(graph, cell, edge.cell);
    if ((chord && narrow) || (triangles > 0 && swerves(family, before, cell, edge.cell))) continue;
    const int bend = common_neighbours(graph, before, edge.cell) + 2 * chord;
    prefer(&best, (Choice){edge.cell,
                           {(float)triangles, (float)-bend, (float)graph->degree[edge.cell],
                            edge.strength}});
  }
  return best.cell;
}

static void place_cell(Family* family, int cell, int path) {
  family->place[cell].path = path;
  family->order[family->placed++] = cell;
}

static void extend(Family* family, int first, int path) {
  for (;;) {
    const int next =
        straight_on(family, family->order + family->placed - 1, family->placed - first);
    if (next < 0) return;
    place_cell(family, next, path);
  }
}

static void lay_path(Family* family, int a, int b) {
  const int first = family->placed;
  int* path = family->order + first;
  place_cell(family, a, a);
  place_cell(family, b, a);
  extend(family, first, a);
  for (int low = 0, high = family->placed - first - 1; low < high; low++, high--) {
    const int cell = path[low];
    path[low] = path[high];
    path[high] = cell;
  }
  extend(family, first, a);
  const int length = family->placed - first;
  for (int k = 0; k < length; k++) family->place[path[k]] = (GarkPlace){a, k, length};
  if (length > family->longest) family->longest = length;
}

/* Starts a path at a free cell: parallel to the edge from `beside` to `ahead`, or, if those are
 * -1, along its nearest and strongest edge. */
static void start_path(Family* family, int cell, int beside, int ahead) {
  const GarkGraph* graph = family->graph;
  Choice best = {.cell = -1};
  for (int k = 0; k < graph->degree[cell] && family->place[cell].path < 0; k++) {
    const GarkEdge edge = gark_edges(graph, cell)[k];
    if (!may_step(family, cell, edge.cell)) continue;
    if (beside >= 0 &&
        (!gark_adjacent(graph, ahead, edge.cell) || gark_adjacent(graph, beside, edge.cell)))
      continue;
    prefer(&best, (Choice){edge.cell,
                           {(float)common_neighbours(graph, cell, edge.cell),
                            (float)graph->degree[edge.cell], edge.strength}});
  }
  if (best.cell >= 0) lay_path(family, cell, best.cell);
}

/* Lays a path through a cell, and then all that are parallel to it. */
static void spread_from(Family* family, int seed) {
  int next = family->placed;
  start_path(family, seed, -1, -1);
  for (; next + 1 < family->placed; next++) {
    const int cell = family->order[next], ahead = family->order[next + 1];
    if (family->place[cell].path != family->place[ahead].path) continue;
    for (int k = 0; k < family->graph->degree[cell]; k++)
      start_path(family, gark_edges(family->graph, cell)[k].cell, cell, ahead);
  }
}

/* Whether the numbering runs along lines, as it does when a mask's cells are merely dropped. It is
 * then a surer guide than the squares, of which a ragged mask leaves few. */
static bool numbered_along_lines(const GarkGraph* graph) {
  int straight = 0, bent = 0;
  for (int c = 1; c + 1 < graph->cells; c += 7) {
    if (!gark_adjacent(graph, c, c - 1) || !gark_adjacent(graph, c, c + 1)) continue;
    *(turns_corner(graph, c - 1, c, c + 1) ? &bent : &straight) += 1;
  }
  return straight > graph->cells / 28 && straight > 8 * bent;
}

static void lay_family(Family* family, int inner) {
  const int cells = family->graph->cells;
  memset(family->place, -1, (size_t)cells * sizeof *family->place);
  spread_from(family, inner);
  for (int cell = 0; cell < cells; cell++) spread_from(family, cell);
}

bool gark_cover_find(GarkCover* cover, const GarkGraph* graph, int inner) {
  *cover = (GarkCover){0};
  int* order = malloc((size_t)graph->cells * sizeof *order);
  bool enough = order != NULL;
  for (int k = 0; k < GARK_SPLIT_MAX_FAMILIES && enough; k++) {
    cover->place[k] = malloc((size_t)graph->cells * sizeof *cover->place[k]);
    enough = cover->place[k] != NULL;
    if (!enough) break;
    Family family = {.graph = graph,
                     .earlier = cover,
                     .place = cover->place[k],
                     .order = order,
                     .consecutive = k == 0 && numbered_along_lines(graph)};
    lay_family(&family, inner);
    if (family.placed == 0) break;
    cover->longest[cover->families++] = family.longest;
  }
  free(order);
  return enough;
}

void gark_cover_free(GarkCover* cover) {
  for (int k = 0; k < GARK_SPLIT_MAX_FAMILIES; k++) free(cover->place[k]);
}
