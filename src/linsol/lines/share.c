#include "linsol/lines/share.h"

#include <string.h>

enum {
  /* A pack is compared with this many of the latest distinct ones. Interleaved species with their
   * own coefficients repeat after as many packs as there are species. */
  RECENT_PACKS = 8,
  /* Equal lines need about this many packs, and are not worth a huge page. */
  FEW_PACKS = 4,
};

static size_t pack_length(const GarkBatch* batch) {
  return gark_pack_length(batch->piece->form, batch->kernels->lanes);
}

size_t gark_batch_length(const GarkBatch* batch) {
  return batch->packs * pack_length(batch);
}

bool gark_share_allocate(GarkShare* share, size_t work) {
  size_t length = 0, longest = 0;
  for (const GarkBatch* batch = share->first; batch < share->end; batch++) {
    if (pack_length(batch) > longest) longest = pack_length(batch);
    length += gark_batch_length(batch);
  }
  const size_t head = length > FEW_PACKS * longest ? work + 2 * longest * FEW_PACKS : 0;
  if (!gark_pages_allocate(&share->work, work + 2 * length, head)) return false;
  share->values = share->work.data + work;
  return true;
}

/* Returns an equal one among the `known` packs stored before this one, or else this one. */
static const double* find_equal(const double* pack, const GarkBatch* batch, int known) {
  const size_t length = pack_length(batch);
  /* A diagonal term, where packs that differ nearly always do. */
  const GarkForm* form = batch->piece->form;
  const size_t probe =
      form->size <= GARK_MAX_BLOCK ? 0 : (size_t)form->reach * batch->kernels->lanes;
  for (int age = 1; age <= known && age <= RECENT_PACKS; age++) {
    const double* other = pack - age * length;
    if (other[probe] == pack[probe] && memcmp(other, pack, length * sizeof *pack) == 0)
      return other;
  }
  return pack;
}

static bool stored_alike(const GarkBatch* a, const GarkBatch* b) {
  return a->kernels == b->kernels && a->piece->form->size == b->piece->form->size &&
         gark_form_terms(a->piece->form) == gark_form_terms(b->piece->form);
}

/* Turns each pack's pointer to its values into one to its factors. */
static void place_factors(GarkShare* share, double* factors) {
  share->factors = factors;
  for (const GarkBatch* batch = share->first; batch < share->end; batch++)
    for (int p = 0; p < batch->packs; p++) batch->factors[p] += factors - share->values;
}

bool gark_share_load(GarkShare* share, const GarkShareTask* task) {
  double* next = share->values;
  int known = 0;
  for (GarkBatch* batch = share->first; batch < share->end; batch++) {
    if (batch > share->first && !stored_alike(batch - 1, batch)) known = 0;
    batch->fresh = 0;
    batch->fresh_at = next - share->values;
    for (int p = 0; p < batch->packs; p++) {
      const GarkPiece* pack = batch->piece + p * batch->kernels->lanes;
      if (!batch->kernels->load(pack, task->matrix, task->checked, next)) return false;
      batch->factors[p] = find_equal(next, batch, known);
      if (batch->factors[p] != next) continue;
      next += pack_length(batch);
      batch->fresh++;
      known++;
    }
  }
  place_factors(share, next);
  return true;
}

bool gark_share_factor(GarkShare* share, const GarkShareTask* task) {
  for (const GarkBatch* batch = share->first; batch < share->end; batch++)
    if (batch->fresh > 0 &&
        !batch->kernels->factor(batch->piece->form, batch->fresh, task->shift,
                                share->values + batch->fresh_at, share->factors + batch->fresh_at))
      return false;
  return true;
}

bool gark_share_solve(GarkShare* share, const GarkShareTask* task) {
  for (const GarkBatch* batch = share->first; batch < share->end; batch++)
    batch->kernels->solve(batch, task->sides, share->work.data);
  return true;
}
