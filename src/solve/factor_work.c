#include "solve/factor_work.h"

#include "linsol/klu_order.h"
#include "linsol/lines.h"

/* The part beyond that of lines. */
static GarkFactorWork work_of_fill(const GarkFactors* factors, double n) {
  SUNLinearSolver solver = factors->solver;
  if (gark_is_lines(solver)) solver = gark_lines_uses_klu(solver) ? gark_lines_klu(solver) : NULL;
  if (!solver) return (GarkFactorWork){0, 0};
  if (gark_solver_id(solver) == SUNLINEARSOLVER_KLU)
    return gark_sparse_factor_work(n, gark_klu_entries(solver));
  if (!gark_is_viewable(factors->matrix)) return (GarkFactorWork){0, 0};
  const GarkView view = gark_view(factors->matrix);
  if (view.starts) return gark_sparse_factor_work(n, (double)view.starts[view.n]);
  const double width = (double)(view.upper + 2 * view.lower + 1);
  return width < n ? (GarkFactorWork){n * width * (3 + width / 4), 2 * n * width}
                   : gark_dense_factor_work(n);
}

GarkFactorWork gark_factors_work(const GarkFactors* factors, const GarkSpace* space) {
  const double pass = gark_pass_work(space);
  /* One rank's fill says nothing about the others'. */
  const GarkFactorWork fill =
      space->distributed ? (GarkFactorWork){0, 0} : work_of_fill(factors, (double)space->length);
  return (GarkFactorWork){GARK_SETUP_PASSES * pass + fill.setup,
                          GARK_SOLVE_PASSES * pass + fill.solve};
}
