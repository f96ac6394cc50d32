/* One thread's batches and memory. Only the distinct packs are stored, their values and then their
 * factors; the rest of the room is never touched, and so takes address space alone. */
#ifndef GARK_LINSOL_LINES_SHARE_H
#define GARK_LINSOL_LINES_SHARE_H

#include "base/pages.h"
#include "linsol/lines/kernel/kernels.h"

typedef struct {
  GarkBatch *first, *end;
  GarkPages work; /* and after it the packs */
  double *values, *factors;
} GarkShare;

typedef struct {
  const GarkLinesMatrix* matrix;
  bool checked; /* its pattern is known to fit */
  GarkLinesShift shift;
  GarkSides sides;
} GarkShareTask;

/* The room for a batch whose packs all differ. */
size_t gark_batch_length(const GarkBatch* batch);

/* Makes room for its batches, and for `work` numbers more. False without memory. */
bool gark_share_allocate(GarkShare* share, size_t work);

/* Each reads its own part of the task, and fails as the engine's function of that name does. */
bool gark_share_load(GarkShare* share, const GarkShareTask* task);
bool gark_share_factor(GarkShare* share, const GarkShareTask* task);
bool gark_share_solve(GarkShare* share, const GarkShareTask* task);

#endif
