#include "linsol/split/layout/layout.h"

#include <stdlib.h>
#include <string.h>

#include "linsol/split/layout/cover.h"
#include "linsol/split/layout/grid.h"

enum {
  /* Up to this half-width one exact band costs little more than several factors. */
  NARROW_BAND = 8,
  /* The widest that `lines` solves by itself. */
  WIDEST_BAND = 32,
  SAMPLES = 16,
};

/* Stops counting beyond a narrow band. */
static int half_width(const GarkRows* rows) {
  int width = 0;
  for (int i = 0; i < rows->n && width <= NARROW_BAND; i++)
    for (sunindextype p = rows->start[i]; p < rows->start[i + 1]; p++) {
      const int distance = abs((int)rows->column[p] - i);
      if (distance > width) width = distance;
    }
  return width;
}

static bool is_dense(const GarkRows* rows, const GarkCells* cells) {
  int list[GARK_MOST_NEIGHBOURS], crowded = 0;
  for (int k = 0; k < SAMPLES; k++) {
    const int cell = (int)(gark_scramble(k) % (uint32_t)cells->count);
    const int count = gark_cells_neighbours(cells, rows, cell, list);
    crowded += count == GARK_MOST_NEIGHBOURS || 2 * count > cells->count;
  }
  return 2 * crowded > SAMPLES;
}

static void number_species(GarkSplitLayout* layout, const GarkCells* cells) {
  layout->species = cells->species;
  layout->pitch = gark_unknown_of(cells, 0, 1);
  for (int s = 0; s < cells->species; s++)
    for (int c = 0; c < cells->count; c++)
      layout->species_of[gark_unknown_of(cells, c, s)] = (unsigned char)s;
}

static void note_coupling(GarkLabels* labels, int family, const GarkPlace* a, const GarkPlace* b) {
  const int steps = gark_cover_steps(a, b);
  labels->wraps |= steps < abs(a->position - b->position);
  if (steps > labels->reach[family]) labels->reach[family] = steps;
}

static void label_paths(GarkLabels* labels, const GarkRows* rows, const GarkCells* cells,
                        const GarkCover* cover) {
  *labels = (GarkLabels){.label = labels->label};
  int renamed[GARK_SPLIT_MAX_FAMILIES] = {0};
  for (int k = 0; k < cover->families; k++)
    renamed[k] = cover->longest[k] > GARK_SHORT_LINE ? labels->families++ : GARK_LEFT_OUT;
  for (int i = 0; i < rows->n; i++)
    for (sunindextype p = rows->start[i]; p < rows->start[i + 1]; p++) {
      const int a = gark_cell_of(cells, i), b = gark_cell_of(cells, rows->column[p]);
      int label = rows->column[p] == i ? GARK_ON_DIAGONAL : GARK_IN_BLOCK;
      if (a != b) {
        const int k = gark_cover_family(cover, a, b);
        label = k < 0 ? GARK_LEFT_OUT : renamed[k];
        if (label < GARK_IN_BLOCK)
          note_coupling(labels, label, cover->place[k] + a, cover->place[k] + b);
      }
      labels->label[p] = (unsigned char)label;
    }
}

static long count_label(const GarkLabels* labels, const GarkRows* rows, int label) {
  long count = 0;
  for (sunindextype p = 0; p < rows->start[rows->n]; p++) count += labels->label[p] == label;
  return count;
}

/* A root holds minus the size of its group. */
static int root_of(const int* parent, int i) {
  while (parent[i] >= 0) i = parent[i];
  return i;
}

/* Joins the unknowns that left-out entries couple. False once a group is too large for a cell. */
static bool group_leftovers(const GarkLabels* labels, const GarkRows* rows, int* parent) {
  memset(parent, -1, (size_t)rows->n * sizeof *parent);
  for (int i = 0; i < rows->n; i++)
    for (sunindextype p = rows->start[i]; p < rows->start[i + 1]; p++) {
      if (labels->label[p] != GARK_LEFT_OUT) continue;
      const int a = root_of(parent, i), b = root_of(parent, (int)rows->column[p]);
      if (a == b) continue;
      parent[a] += parent[b];
      parent[b] = a;
      if (-parent[a] > WIDEST_BAND) return false;
    }
  return true;
}

/* Where the species lie anywhere, the cells are what the lines leave over. `parent` is work space.
 */
static void make_cells_of_leftovers(GarkSplitLayout* layout, const GarkRows* rows, int* parent) {
  if (!group_leftovers(&layout->labels, rows, parent)) return;
  for (int i = 0; i < rows->n; i++) {
    /* A root's own number counts its members, and so ends as the highest. */
    const int root = root_of(parent, i);
    if (root != i) layout->species_of[i] = layout->species_of[root]++;
    if (-parent[root] > layout->species) layout->species = -parent[root];
  }
  layout->pitch = 0;
  for (sunindextype p = 0; p < rows->start[rows->n]; p++)
    if (layout->labels.label[p] == GARK_LEFT_OUT) layout->labels.label[p] = GARK_IN_BLOCK;
}

/* Leaves no families if the graph is nothing like a grid. False without memory. */
static bool follow_paths(GarkSplitLayout* layout, const GarkRows* rows, const GarkCells* cells) {
  GarkGraph graph;
  GarkCover cover = {0};
  layout->labels.families = 0;
  bool enough = gark_graph_build(&graph, rows, cells);
  const int inner = enough ? gark_graph_inner_cell(&graph) : -1;
  if (inner >= 0) enough = gark_cover_find(&cover, &graph, inner);
  if (inner >= 0 && enough) label_paths(&layout->labels, rows, cells, &cover);
  if (layout->labels.families > 0 && cells->species == 1)
    make_cells_of_leftovers(layout, rows, graph.mark);
  gark_cover_free(&cover);
  gark_graph_free(&graph);
  return enough;
}

/* Folding a ring into a band doubles its width. */
static bool is_one_band(const GarkSplitLayout* layout, const GarkRows* rows) {
  const GarkLabels* labels = &layout->labels;
  const int cells = (labels->wraps ? 2 : 1) * labels->reach[0] + 1;
  return labels->families <= 1 && cells * layout->species <= WIDEST_BAND + 1 &&
         count_label(labels, rows, GARK_LEFT_OUT) == 0;
}

static bool find_lines(GarkSplitLayout* layout, const GarkRows* rows, const GarkCells* cells) {
  const long entries = (long)rows->start[rows->n], few = entries / 16;
  layout->labels.label = malloc((size_t)entries);
  layout->species_of = malloc((size_t)rows->n);
  if (!layout->labels.label || !layout->species_of) return false;
  number_species(layout, cells);
  if (gark_split_label_grid(&layout->labels, rows, cells, 0) > 0) {
    if (!follow_paths(layout, rows, cells)) return false;
    if (layout->labels.families == 0 &&
        gark_split_label_grid(&layout->labels, rows, cells, few) > few)
      return true;
  }
  layout->kind = is_one_band(layout, rows) ? GARK_SPLIT_ONE_BAND : GARK_SPLIT_FACTORS;
  return true;
}

bool gark_split_layout_find(GarkSplitLayout* layout, const GarkRows* rows) {
  *layout = (GarkSplitLayout){.kind = GARK_SPLIT_NO_LINES, .species = 1};
  const int width = half_width(rows);
  if (width <= NARROW_BAND) {
    layout->kind = GARK_SPLIT_ONE_BAND;
    layout->labels = (GarkLabels){.families = 1, .stride = {1}, .reach = {width}};
    return true;
  }
  const GarkCells cells = gark_cells_find(rows);
  return is_dense(rows, &cells) || find_lines(layout, rows, &cells);
}

void gark_split_layout_free(GarkSplitLayout* layout) {
  free(layout->labels.label);
  free(layout->species_of);
  *layout = (GarkSplitLayout){0};
}
