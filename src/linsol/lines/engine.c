#include "linsol/lines/engine.h"

#include <stdlib.h>

#include "linsol/lines/batches.h"
#include "linsol/lines/pieces/grid.h"
#include "linsol/lines/relay.h"
#include "linsol/lines/share.h"

enum { FEWEST_UNKNOWNS_PER_THREAD = 8192 };

struct GarkEngine {
  sunindextype entries;
  bool by_rows, is_grid, relays;
  GarkPieces pieces;
  GarkBatches batches;
  int shares;
  GarkShare share[];
};

typedef bool Job(GarkShare* share, const GarkShareTask* task);

static size_t most_work(const GarkBatches* batches) {
  size_t work = 0;
  for (int k = 0; k < batches->count; k++)
    if (gark_batch_work(batches->batch + k) > work) work = gark_batch_work(batches->batch + k);
  return work;
}

/* Gives each thread a run of batches with about the same number of terms. */
static bool divide_batches(GarkEngine* engine) {
  GarkBatch* batch = engine->batches.batch;
  GarkBatch* end = batch + engine->batches.count;
  size_t total = 0, given = 0;
  for (const GarkBatch* each = batch; each < end; each++) total += gark_batch_length(each);
  for (int k = 0; k < engine->shares; k++) {
    const size_t goal = total * (k + 1) / engine->shares;
    engine->share[k].first = batch;
    while (batch < end && given + gark_batch_length(batch) / 2 <= goal)
      given += gark_batch_length(batch++);
    engine->share[k].end = batch;
    if (!gark_share_allocate(engine->share + k, most_work(&engine->batches))) return false;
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

static bool run(GarkEngine* engine, Job* job, GarkShareTask task) {
  if (engine->shares == 1) return job(engine->share, &task);
  int failures = 0;
#ifdef _OPENMP
#pragma omp parallel for schedule(static) num_threads(engine->shares) reduction(+ : failures)
#endif
  for (int k = 0; k < engine->shares; k++) failures += !job(engine->share + k, &task);
  return failures == 0;
}

bool gark_engine_load(GarkEngine* engine, const GarkLinesMatrix* matrix) {
  if (matrix->entries != engine->entries || matrix->by_rows != engine->by_rows) return false;
  if (engine->is_grid && !gark_grid_fits(engine->pieces.form[0], matrix)) return false;
  return run(engine, gark_share_load,
             (GarkShareTask){.matrix = matrix, .checked = engine->is_grid});
}

bool gark_engine_factor(GarkEngine* engine, GarkLinesShift shift) {
  return run(engine, gark_share_factor, (GarkShareTask){.shift = shift});
}

void gark_engine_solve(GarkEngine* engine, const double* b, double* x) {
  const GarkSides sides = {b, x};
  if (engine->relays)
    gark_relay_solve(&engine->batches, engine->shares, sides,
                     engine->share[engine->shares - 1].work.data);
  else
    run(engine, gark_share_solve, (GarkShareTask){.sides = sides});
}
