#include "linsol/split/layout/cells.h"

#include <limits.h>

#include "linsol/split/layout/limits.h"

enum { SAMPLES = 128, TRIES = 16 * SAMPLES };

typedef struct {
  int count;
  int row[SAMPLES];
} Sample;

/* Passes over the rows of a mask, which say nothing. */
static Sample take_sample(const GarkRows* rows) {
  Sample sample = {0};
  for (int k = 0; k < TRIES && sample.count < SAMPLES; k++) {
    const int i = (int)(gark_scramble(k) % (uint32_t)rows->n);
    if (rows->start[i + 1] - rows->start[i] > 1) sample.row[sample.count++] = i;
  }
  return sample;
}

static int add_neighbours(const GarkCells* cells, const GarkRows* rows, int row, int* list,
                          int count) {
  const int own = gark_cell_of(cells, row);
  for (sunindextype p = rows->start[row]; p < rows->start[row + 1]; p++) {
    if (count == GARK_MOST_NEIGHBOURS) break;
    const int cell = gark_cell_of(cells, rows->column[p]);
    int k = 0;
    while (k < count && list[k] != cell) k++;
    if (k == count && cell != own) list[count++] = cell;
  }
  return count;
}

int gark_cells_neighbours(const GarkCells* cells, const GarkRows* rows, int cell, int* list) {
  int count = 0;
  for (int s = 0; s < cells->species; s++)
    count = add_neighbours(cells, rows, gark_unknown_of(cells, cell, s), list, count);
  return count;
}

static bool is_most(int count, const Sample* sample) {
  return 20 * count > 9 * sample->count;
}

/* Whether most rows look like the one `shift` further on. */
static bool repeats(const GarkRows* rows, const Sample* sample, int shift) {
  int alike = 0;
  for (int k = 0; k < sample->count; k++) {
    const int i = sample->row[k];
    alike += i < rows->n - shift && gark_rows_alike(rows, i, i + shift);
  }
  return is_most(alike, sample);
}

static bool has_twin(const GarkCells* cells, const GarkRows* rows, int i) {
  for (int s = 0; s < cells->species; s++) {
    const int other = gark_unknown_of(cells, gark_cell_of(cells, i), s);
    if (other != i && gark_rows_alike(rows, i, other)) return true;
  }
  return false;
}

static int species_of(const GarkCells* cells, sunindextype unknown) {
  return cells->interleaved ? (int)unknown % cells->species : (int)unknown / cells->count;
}

/* The sample's entries that couple two species: within a cell, and between cells. */
typedef struct {
  int within, between;
} Crossings;

static Crossings count_crossings(const GarkCells* cells, const GarkRows* rows,
                                 const Sample* sample) {
  Crossings crossings = {0};
  for (int k = 0; k < sample->count; k++) {
    const int i = sample->row[k], cell = gark_cell_of(cells, i), s = species_of(cells, i);
    for (sunindextype p = rows->start[i]; p < rows->start[i + 1]; p++) {
      if (species_of(cells, rows->column[p]) == s) continue;
      *(gark_cell_of(cells, rows->column[p]) == cell ? &crossings.within : &crossings.between) += 1;
    }
  }
  return crossings;
}

/* Rows that repeat within a cell show that it is a grid line, or a piece of one. A whole line of a
 * few unknowns makes as good a cell as any. */
static bool spans_an_axis(const GarkCells* cells, const GarkRows* rows, const Sample* sample,
                          Crossings crossings) {
  if (cells->species > GARK_SHORT_LINE) {
    int twins = 0;
    for (int k = 0; k < sample->count; k++) twins += has_twin(cells, rows, sample->row[k]);
    return is_most(twins, sample);
  }
  for (int part = 1; part < cells->species && crossings.between > 0; part++)
    if (cells->species % part == 0 && repeats(rows, sample, gark_unknown_of(cells, 0, part)))
      return true;
  return false;
}

/* Whether one species of the cell reads its own kind in every cell that any of them reads. */
static bool shares_neighbours(const GarkCells* cells, const GarkRows* rows, int cell) {
  int list[GARK_MOST_NEIGHBOURS];
  const int all = gark_cells_neighbours(cells, rows, cell, list);
  for (int s = 0; s < cells->species && all < GARK_MOST_NEIGHBOURS; s++) {
    const int i = gark_unknown_of(cells, cell, s);
    int own_kind = 0;
    for (sunindextype p = rows->start[i]; p < rows->start[i + 1]; p++)
      own_kind += rows->column[p] != i && species_of(cells, rows->column[p]) == s;
    if (own_kind >= all) return true;
  }
  return false;
}

/* On a staggered grid the species read different cells, but the rows repeat from cell to cell. */
static bool is_plausible(const GarkCells* cells, const GarkRows* rows, const Sample* sample) {
  if (cells->interleaved && repeats(rows, sample, cells->species)) return true;
  int misses = 0;
  for (int k = 0; k < sample->count && 4 * misses <= sample->count; k++)
    misses += !shares_neighbours(cells, rows, gark_cell_of(cells, sample->row[k]));
  return 4 * misses <= sample->count;
}

GarkCells gark_cells_find(const GarkRows* rows) {
  const Sample sample = take_sample(rows);
  GarkCells best = {rows->n, 1, true};
  Crossings record = {sample.count / 4, INT_MAX};
  for (int species = 2; species <= GARK_SPLIT_MAX_SPECIES && rows->n / species > GARK_SHORT_LINE;
       species++)
    for (int order = 0; order < 2 && rows->n % species == 0; order++) {
      const GarkCells cells = {rows->n / species, species, order == 0};
      const Crossings crossings = count_crossings(&cells, rows, &sample);
      if (crossings.within <= record.within || crossings.between > record.between) continue;
      if (!is_plausible(&cells, rows, &sample) || spans_an_axis(&cells, rows, &sample, crossings))
        continue;
      best = cells;
      record = crossings;
    }
  return best;
}
