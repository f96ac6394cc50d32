#include "linsol/klu_order.h"

#include <math.h>
#include <stdbool.h>

enum { AMD_ORDERING = 0, USER_ORDERING = 3, PIECES_IN_TURN = 8 };

static sunindextype* deal_rows(const sun_klu_symbolic* pieces, sunindextype first,
                               sunindextype* order) {
  const sunindextype* start = pieces->R;
  for (sunindextype row = 0, dealt = 1; dealt > 0; row++) {
    dealt = 0;
    for (sunindextype p = first; p < first + PIECES_IN_TURN && p < pieces->nblocks; p++)
      if (start[p] + row < start[p + 1]) order[dealt++] = pieces->Q[start[p] + row];
    order += dealt;
  }
  return order;
}

/* KLU's callback for an ordering. It returns an estimate of the entries in L. */
static sunindextype interleave(sunindextype n, sunindextype* starts, sunindextype* indices,
                               sunindextype* order, sun_klu_common* common) {
  (void)starts, (void)indices;
  const sun_klu_symbolic* pieces = common->user_data;
  for (sunindextype first = 0; first < pieces->nblocks; first += PIECES_IN_TURN)
    order = deal_rows(pieces, first, order);
  return pieces->lnz > (double)n ? (sunindextype)pieces->lnz : n;
}

int gark_klu_first_setup(SUNLinearSolver klu, SUNMatrix matrix) {
  sun_klu_common* common = SUNLinSol_KLUGetCommon(klu);
  /* SUNDIALS' choice, COLAMD, gives more fill on the nearly symmetric patterns of PDEs. */
  common->ordering = AMD_ORDERING;
  common->btf = true;
  sun_klu_symbolic* pieces =
      sun_klu_analyze(SM_NP_S(matrix), SM_INDEXPTRS_S(matrix), SM_INDEXVALS_S(matrix), common);
  if (pieces && pieces->nblocks > 1 && pieces->nzoff == 0) {
    common->ordering = USER_ORDERING;
    common->btf = false;
    common->user_order = interleave;
    common->user_data = pieces;
  }
  const int flag = SUNLinSolSetup(klu, matrix);
  /* SUNDIALS analyses again after a failure, when the pieces are gone. */
  common->ordering = AMD_ORDERING;
  sun_klu_free_symbolic(&pieces, common);
  return flag;
}

double gark_klu_fill(SUNMatrix matrix) {
  sun_klu_common common;
  sun_klu_defaults(&common);
  common.ordering = AMD_ORDERING;
  sun_klu_symbolic* analysis =
      sun_klu_analyze(SM_NP_S(matrix), SM_INDEXPTRS_S(matrix), SM_INDEXVALS_S(matrix), &common);
  const double unknown = common.status == KLU_OUT_OF_MEMORY ? -1 : INFINITY;
  const double entries =
      analysis ? analysis->lnz + analysis->unz + (double)analysis->nzoff : unknown;
  sun_klu_free_symbolic(&analysis, &common);
  return entries;
}

double gark_klu_entries(SUNLinearSolver klu) {
  const sun_klu_numeric* factors = SUNLinSol_KLUGetNumeric(klu);
  return (double)factors->lnz + (double)factors->unz + (double)factors->nzoff;
}
