#include "linsol/lines/engine.h"

#include <stdlib.h>
#include <string.h>

#include "base/pages.h"
#include "linsol/lines/batches.h"
#include "linsol/lines/pieces/grid.h"
#include "linsol/lines/relay.h"

enum {
  FEWEST_UNKNOWNS_PER_THREAD = 8192,
  /* A pack is compared with this many of the latest distinct ones. Interleaved species with their
   * own coefficients repeat after as many packs as there are species. */
  RECENT_PACKS = 8,
  /* Equal lines need about this many packs, and are not worth a huge page. */
  FEW_PACKS = 4,
};

/* One thread's batches and memory. Only the distinct packs are stored, their values and then their
 * factors; the rest of the room is never touched, and so takes address space alone. */
typedef struct {
  GarkBatch *first, *end;
  GarkPages work; /* and after it the packs */
  double *values, *factors;
} Share;

struct GarkEngine {
  sunindextype entries;
  bool by_rows, is_grid, relays;
  GarkPieces pieces;
  GarkBatches batches;
  int shares;
  Share share[];
};

typedef struct {
  const GarkLinesMatrix* matrix;
  bool checked; /* its pattern is known to fit */
  GarkLinesShift shift;
  GarkSides sides;
} Arguments;

typedef bool Job(Share* share, const Arguments* arguments);

static size_t pack_length(const GarkBatch* batch) {
  return gark_pack_length(batch->piece->form, batch->kernels->lanes);
}

static size_t batch_length(const GarkBatch* batch) {
  return batch->packs * pack_length(batch);
}

static size_t most_work(const GarkBatches* batches) {
  size_t work = 0;
  for (int k = 0; k < batches->count; k++)
    if (gark_batch_work(batches->batch + k) > work) work = gark_batch_work(batches->batch + k);
  return work;
}

static bool allocate_share(Share* share, size_t work) {
  size_t length = 0, longest = 0;
  for (const GarkBatch* batch = share->first; batch < share->end; batch++) {
    if (pack_length(batch) > longest) longest = pack_length(batch);
    length += batch_length(batch);
  }
  const size_t head = length > FEW_PACKS * longest ? work + 2 * longest * FEW_PACKS : 0;
  if (!gark_pages_allocate(&share->work, work + 2 * length, head)) return false;
  share->values = share->work.data + work;
  return true;
}

/* Gives each thread a run of batches with about the same number of terms. */
static bool divide_batches(GarkEngine* engine) {
  GarkBatch* batch = engine->batches.batch;
  GarkBatch* end = batch + engine->batches.count;
  size_t total = 0, given = 0;
  for (const GarkBatch* each = batch; each < end; each++) total += batch_length(each);
  for (int k = 0; k < engine->shares; k++) {
    const size_t goal = total * (k + 1) / engine->shares;
    engine->share[k].first = batch;
    while (batch < end && given + batch_length(batch) / 2 <= goal) given += batch_length(batch++);
    engine->share[k].end = batch;
    if (!allocate_share(engine->share + k, most_work(&engine->batches))) return false;
  }
  return true;
}

static int threads_worth_using(sunindextype n, int threads) {
#ifndef _OPENMP
  threads = 1;
#endif
  const sunindextype most = n / FEWEST_UNKNOWNS_PER_THREAD;
  if (threads > most) threads = (int)most;
  return threads > 1 ? threads : 1;
}

static GarkLinesOutcome find_pieces(GarkEngine* engine, const GarkLinesMatrix* matrix) {
  const GarkLinesOutcome outcome = gark_grid_find(&engine->pieces, matrix);
  engine->is_grid = outcome == GARK_LINES_DONE;
  if (outcome != GARK_LINES_UNFIT) return outcome;
  gark_pieces_free(&engine->pieces);
  return gark_pieces_find(&engine->pieces, matrix);
}

static bool arrange(GarkEngine* engine, int lanes) {
  const int relayed = engine->is_grid ? gark_relay_batches(&engine->pieces, engine->shares) : 0;
  engine->relays = relayed > 0;
  const int parts = engine->relays ? relayed : engine->shares;
  return gark_batches_arrange(&engine->batches, &engine->pieces, lanes, parts) &&
         divide_batches(engine);
}

GarkLinesOutcome gark_engine_create(const GarkLinesMatrix* matrix, int lanes, int threads,
                                    GarkEngine** created) {
  const int shares = threads_worth_using(matrix->n, threads);
  GarkEngine* engine = calloc(1, sizeof *engine + shares * sizeof *engine->share);
  if (!engine) return GARK_LINES_NO_MEMORY;
  engine->entries = matrix->entries;
  engine->by_rows = matrix->by_rows;
  engine->shares = shares;
  GarkLinesOutcome outcome = find_pieces(engine, matrix);
  if (outcome == GARK_LINES_DONE && !arrange(engine, lanes)) outcome = GARK_LINES_NO_MEMORY;
  /* The batches have their own list. */
  free(engine->pieces.piece);
  engine->pieces.piece = NULL;
  if (outcome == GARK_LINES_DONE)
    *created = engine;
  else
    gark_engine_free(engine);
  return outcome;
}

void gark_engine_free(GarkEngine* engine) {
  if (!engine) return;
  for (int k = 0; k < engine->shares; k++) free(engine->share[k].work.block);
  gark_batches_free(&engine->batches);
  gark_pieces_free(&engine->pieces);
  free(engine);
}

static bool run(GarkEngine* engine, Job* job, Arguments arguments) {
  if (engine->shares == 1) return job(engine->share, &arguments);
  int failures = 0;
#ifdef _OPENMP
#pragma omp parallel for schedule(static) num_threads(engine->shares) reduction(+ : failures)
#endif
  for (int k = 0; k < engine->shares; k++) failures += !job(engine->share + k, &arguments);
  return failures == 0;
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
static void place_factors(Share* share, double* factors) {
  share->factors = factors;
  for (const GarkBatch* batch = share->first; batch < share->end; batch++)
    for (int p = 0; p < batch->packs; p++) batch->factors[p] += factors - share->values;
}

static bool load_share(Share* share, const Arguments* arguments) {
  double* next = share->values;
  int known = 0;
  for (GarkBatch* batch = share->first; batch < share->end; batch++) {
    if (batch > share->first && !stored_alike(batch - 1, batch)) known = 0;
    batch->fresh = 0;
    batch->fresh_at = next - share->values;
    for (int p = 0; p < batch->packs; p++) {
      const GarkPiece* pack = batch->piece + p * batch->kernels->lanes;
      if (!batch->kernels->load(pack, arguments->matrix, arguments->checked, next)) return false;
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

static bool factor_share(Share* share, const Arguments* arguments) {
  for (const GarkBatch* batch = share->first; batch < share->end; batch++)
    if (batch->fresh > 0 &&
        !batch->kernels->factor(batch->piece->form, batch->fresh, arguments->shift,
                                share->values + batch->fresh_at, share->factors + batch->fresh_at))
      return false;
  return true;
}

static bool solve_share(Share* share, const Arguments* arguments) {
  for (const GarkBatch* batch = share->first; batch < share->end; batch++)
    batch->kernels->solve(batch, arguments->sides, share->work.data);
  return true;
}

bool gark_engine_load(GarkEngine* engine, const GarkLinesMatrix* matrix) {
  if (matrix->entries != engine->entries || matrix->by_rows != engine->by_rows) return false;
  if (engine->is_grid && !gark_grid_fits(engine->pieces.form[0], matrix)) return false;
  return run(engine, load_share, (Arguments){.matrix = matrix, .checked = engine->is_grid});
}

size_t gark_engine_stored(const GarkEngine* engine) {
  size_t stored = 0;
  for (int k = 0; k < engine->shares; k++)
    stored += engine->share[k].factors - engine->share[k].values;
  return stored;
}

bool gark_engine_factor(GarkEngine* engine, GarkLinesShift shift) {
  return run(engine, factor_share, (Arguments){.shift = shift});
}

void gark_engine_solve(GarkEngine* engine, const double* b, double* x) {
  const GarkSides sides = {b, x};
  if (engine->relays)
    gark_relay_solve(&engine->batches, engine->shares, sides,
                     engine->share[engine->shares - 1].work.data);
  else
    run(engine, solve_share, (Arguments){.sides = sides});
}
