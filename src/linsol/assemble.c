#include "linsol/assemble.h"

#include <stdlib.h>
#include <string.h>

#include <gark/types.h>

#include "linsol/pattern.h"

/* A sum of scaled matrices. */
typedef struct {
  int count;
  GarkView views[GARK_MAX_PARTITIONS + 1]; /* the one after them is for the diagonal of a pattern */
  sunrealtype scales[GARK_MAX_PARTITIONS];
} Terms;

static Terms terms_of(const GarkSystem* system, sunindextype n) {
  Terms terms; /* no initialiser: clearing the unused terms would dominate on small systems */
  terms.count = 1;
  terms.scales[0] = 1;
  terms.scales[1] = -system->gamma;
  terms.views[0] = system->mass ? gark_view(system->mass) : gark_identity_view(n);
  if (system->jacobian) terms.views[terms.count++] = gark_view(system->jacobian);
  terms.views[terms.count] = gark_identity_view(n);
  return terms;
}

/* Returns false at a nonzero outside the target's band. */
static bool add_to_band(const GarkView* source, sunrealtype scale, const GarkView* target) {
  for (sunindextype k = 0; k < source->n; k++) {
    const GarkSlice slice = gark_slice(source, k);
    for (sunindextype p = 0; p < slice.count; p++) {
      if (slice.values[p] == 0) continue;
      const sunindextype index = gark_slice_index(&slice, p);
      const sunindextype i = source->by_rows ? k : index;
      const sunindextype j = source->by_rows ? index : k;
      if (j - i > target->upper || i - j > target->lower) return false;
      target->data[j * target->stride + i] += scale * slice.values[p];
    }
  }
  return true;
}

static int assemble_band(const GarkSystem* system, SUNMatrix target, GarkError* error) {
  const GarkView view = gark_view(target);
  const Terms terms = terms_of(system, view.n);
  SUNMatZero(target);
  for (int s = 0; s < terms.count; s++) {
    if (add_to_band(&terms.views[s], terms.scales[s], &view)) continue;
    const GarkBandwidth band = gark_system_bandwidth(system);
    return gark_fail(error, ARK_ILL_INPUT,
                     "the attached band matrix is too narrow; make one with an upper bandwidth of "
                     "%ld and a lower one of %ld",
                     (long)band.upper, (long)band.lower);
  }
  return 0;
}

/* The place of `index` in a sorted slice, or -1. */
static sunindextype search(const GarkView* target, sunindextype slice, sunindextype index) {
  sunindextype low = target->starts[slice];
  sunindextype high = target->starts[slice + 1];
  while (low < high) {
    const sunindextype middle = low + (high - low) / 2;
    if (target->indices[middle] == index) return middle;
    if (target->indices[middle] < index)
      low = middle + 1;
    else
      high = middle;
  }
  return -1;
}

/* Each remembered place is verified as it is used, so no copy of the source's pattern is needed to
 * notice a change. Returns false at an entry that the target lacks. */
static bool add_to_sparse(const GarkView* source, sunrealtype scale, const GarkView* target,
                          sunindextype* places) {
  const bool aligned = source->by_rows == target->by_rows;
  for (sunindextype k = 0; k < source->n; k++) {
    const GarkSlice entries = gark_slice(source, k);
    for (sunindextype p = 0; p < entries.count; p++) {
      if (!gark_in_pattern(&entries, p)) continue;
      const sunindextype other = gark_slice_index(&entries, p);
      const sunindextype slice = aligned ? k : other;
      const sunindextype index = aligned ? other : k;
      sunindextype place = places[p];
      if (place < target->starts[slice] || place >= target->starts[slice + 1] ||
          target->indices[place] != index) {
        place = places[p] = search(target, slice, index);
        if (place < 0) return false;
      }
      target->data[place] += scale * entries.values[p];
    }
    places += entries.count;
  }
  return true;
}

/* At least the number of entries in all slices. */
static size_t entries_of(const GarkView* view) {
  if (view->starts) return (size_t)view->starts[view->n];
  const sunindextype width = view->upper + view->lower + 1;
  return (size_t)view->n * (size_t)(width < view->n ? width : view->n);
}

static bool fill_sparse(const GarkAssembly* assembly, const Terms* terms, SUNMatrix target) {
  const GarkView view = gark_view(target);
  memset(view.data, 0, entries_of(&view) * sizeof *view.data);
  sunindextype* places = assembly->places;
  for (int s = 0; s < terms->count; s++) {
    if (!add_to_sparse(&terms->views[s], terms->scales[s], &view, places)) return false;
    places += entries_of(&terms->views[s]);
  }
  return true;
}

static int reserve_places(GarkAssembly* assembly, const Terms* terms, GarkError* error) {
  size_t needed = 1;
  for (int s = 0; s < terms->count; s++) needed += entries_of(&terms->views[s]);
  if (needed <= assembly->capacity) return 0;
  free(assembly->places);
  assembly->places = calloc(needed, sizeof *assembly->places);
  assembly->capacity = assembly->places ? needed : 0;
  return assembly->places ? 0 : gark_out_of_memory(error);
}

static int assemble_sparse(GarkAssembly* assembly, const GarkSystem* system, SUNMatrix target,
                           bool* new_pattern, GarkError* error) {
  const Terms terms = terms_of(system, SM_NP_S(target));
  GARK_TRY(reserve_places(assembly, &terms, error));
  if (assembly->has_pattern && fill_sparse(assembly, &terms, target)) return 0;
  *new_pattern = true;
  assembly->has_pattern = false;
  GARK_TRY(gark_pattern_union(target, terms.views, terms.count + (system->mass != NULL), error));
  assembly->has_pattern = fill_sparse(assembly, &terms, target);
  return 0;
}

static int assemble_by_operations(const GarkSystem* system, SUNMatrix target, GarkError* error) {
  SUNMatrix first = system->jacobian ? system->jacobian : system->mass;
  if (first == target) return 0;
  const struct _generic_SUNMatrix_Ops* ops = target->ops;
  if (!ops->copy || (system->jacobian && (system->mass ? !ops->scaleadd : !ops->scaleaddi)))
    return gark_fail(error, ARK_ILL_INPUT,
                     "the attached matrix lacks SUNMatCopy, SUNMatScaleAddI or SUNMatScaleAdd");
  int flag = SUNMatCopy(first, target);
  if (flag == 0 && system->jacobian)
    flag = system->mass ? SUNMatScaleAdd(-system->gamma, target, system->mass)
                        : SUNMatScaleAddI(-system->gamma, target);
  if (flag == 0) return 0;
  return gark_fail(error, ARK_LSETUP_FAIL, "an operation of the attached matrix returned %d", flag);
}

int gark_assemble(GarkAssembly* assembly, const GarkSystem* system, SUNMatrix target,
                  bool* new_pattern, GarkError* error) {
  if (gark_is_sparse(target)) return assemble_sparse(assembly, system, target, new_pattern, error);
  if (gark_is_viewable(target)) return assemble_band(system, target, error);
  return assemble_by_operations(system, target, error);
}

int gark_add_matrices(GarkAssembly* assembly, const GarkView* views, int count, SUNMatrix target,
                      GarkError* error) {
  Terms terms = {.count = count};
  for (int s = 0; s < count; s++) terms.views[s] = views[s], terms.scales[s] = 1;
  if (!gark_is_sparse(target)) {
    const GarkView view = gark_view(target);
    for (int s = 0; s < count; s++) add_to_band(&views[s], 1, &view);
    return 0;
  }
  terms.views[count] = gark_identity_view(SM_NP_S(target));
  GARK_TRY(reserve_places(assembly, &terms, error));
  GARK_TRY(gark_pattern_union(target, terms.views, count + 1, error));
  fill_sparse(assembly, &terms, target);
  return 0;
}

void gark_assembly_free(GarkAssembly* assembly) {
  free(assembly->places);
  *assembly = (GarkAssembly){0};
}

GarkBandwidth gark_system_bandwidth(const GarkSystem* system) {
  GarkBandwidth band = {0, 0};
  SUNMatrix matrices[] = {system->mass, system->jacobian};
  for (int s = 0; s < 2; s++) {
    if (!matrices[s]) continue;
    const GarkView view = gark_view(matrices[s]);
    gark_widen_band(&view, &band);
  }
  return band;
}
