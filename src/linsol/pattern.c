#include "linsol/pattern.h"

#include <stdlib.h>
#include <string.h>

/* The entries of a union, grouped by the index that they will have in the target. Reading the
 * groups in turn meets the entries of each target slice in order, and repeats side by side. */
typedef struct {
  sunindextype n;
  sunindextype* ends;   /* of each group in `slices` */
  sunindextype* slices; /* the target slice of each entry; NULL while they are counted */
} Groups;

/* Counts an entry of the source's slice k in `ends`, or files it with `ends` as the cursors. */
static void visit_entry(Groups* groups, bool aligned, sunindextype k, sunindextype index) {
  const sunindextype place = groups->ends[aligned ? index : k]++;
  if (groups->slices) groups->slices[place] = aligned ? k : index;
}

static void visit_source(Groups* groups, const GarkView* source, bool by_rows) {
  const bool aligned = source->by_rows == by_rows;
  for (sunindextype k = 0; k < source->n; k++) {
    if (source->starts) {
      for (sunindextype p = source->starts[k]; p < source->starts[k + 1]; p++)
        visit_entry(groups, aligned, k, source->indices[p]);
      continue;
    }
    const GarkSlice slice = gark_slice(source, k);
    for (sunindextype p = 0; p < slice.count; p++)
      if (slice.values[p] != 0) visit_entry(groups, aligned, k, slice.first + p);
  }
}

/* Turns counts into the sums of those before, and returns the total. */
static sunindextype accumulate(sunindextype* counts, sunindextype n) {
  sunindextype total = 0;
  for (sunindextype k = 0; k < n; k++) {
    const sunindextype count = counts[k];
    counts[k] = total;
    total += count;
  }
  return total;
}

static bool group_entries(Groups* groups, const GarkView* sources, int count, bool by_rows) {
  groups->ends = calloc((size_t)groups->n, sizeof(sunindextype));
  if (!groups->ends) return false;
  for (int s = 0; s < count; s++) visit_source(groups, &sources[s], by_rows);
  const sunindextype total = accumulate(groups->ends, groups->n);
  groups->slices = calloc((size_t)total + 1, sizeof(sunindextype));
  if (!groups->slices) return false;
  for (int s = 0; s < count; s++) visit_source(groups, &sources[s], by_rows);
  return true;
}

/* Advances a slice's cursor for each distinct entry, and writes its index if `indices` is given.
 * `latest` is work space. */
static void deal_out(const Groups* groups, sunindextype* latest, sunindextype* cursors,
                     sunindextype* indices) {
  for (sunindextype k = 0; k < groups->n; k++) latest[k] = -1;
  sunindextype p = 0;
  for (sunindextype index = 0; index < groups->n; index++)
    for (; p < groups->ends[index]; p++) {
      const sunindextype slice = groups->slices[p];
      if (latest[slice] == index) continue;
      latest[slice] = index;
      if (indices) indices[cursors[slice]] = index;
      cursors[slice]++;
    }
}

/* `work` holds 2n zeros. */
static bool write_pattern(SUNMatrix target, const Groups* groups, sunindextype* work) {
  const sunindextype n = groups->n;
  sunindextype* cursors = work + n;
  deal_out(groups, work, cursors, NULL);
  const sunindextype total = accumulate(cursors, n);
  SM_INDEXPTRS_S(target)[n] = 0; /* SUNDIALS checks a new capacity against it */
  if (total > SM_NNZ_S(target) && SUNSparseMatrix_Reallocate(target, total) != 0) return false;
  if (!SM_INDEXVALS_S(target) || !SM_DATA_S(target)) return false;
  memcpy(SM_INDEXPTRS_S(target), cursors, (size_t)n * sizeof *cursors);
  SM_INDEXPTRS_S(target)[n] = total;
  deal_out(groups, work, cursors, SM_INDEXVALS_S(target));
  return true;
}

int gark_pattern_union(SUNMatrix target, const GarkView* sources, int count, GarkError* error) {
  const GarkView view = gark_view(target);
  Groups groups = {.n = view.n};
  sunindextype* work = calloc(2 * (size_t)view.n, sizeof *work);
  const bool done = work && group_entries(&groups, sources, count, view.by_rows) &&
                    write_pattern(target, &groups, work);
  free(work);
  free(groups.ends);
  free(groups.slices);
  return done ? 0 : gark_out_of_memory(error);
}
