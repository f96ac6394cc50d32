#include "backend/factor_work.h"

#include "linsol/klu_order.h"
#include "linsol/lines.h"
#include "linsol/split/split.h"

/* Factors may take 2 GiB, with their indices. */
static const double MOST_FACTOR_ENTRIES = 0x1p27;

enum { SOLVES_PER_SETUP = 16 };

/* The part beyond that of lines. */
static GarkFactorWork work_of_fill(const GarkFactors* factors, double n) {
  SUNLinearSolver solver = factors->solver;
  if (gark_is_split(solver)) {
    const double further = n * (gark_split_describe(solver)->factors - 1);
    return (GarkFactorWork){GARK_SETUP_PASSES * further, GARK_SOLVE_PASSES * further};
  }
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

GarkFactorWork gark_klu_work(SUNMatrix matrix) {
  const double entries = gark_klu_fill(matrix);
  if (entries < 0) return (GarkFactorWork){-1, -1};
  if (entries > MOST_FACTOR_ENTRIES) return (GarkFactorWork){0, 0};
  return gark_sparse_factor_work((double)SM_NP_S(matrix), entries);
}

double gark_ilu_iteration_work(const GarkSpace* space, SUNMatrix matrix) {
  return GARK_ITERATION_PASSES * gark_pass_work(space) +
         6 * (double)SM_INDEXPTRS_S(matrix)[SM_NP_S(matrix)];
}

bool gark_factoring_pays(GarkFactorWork direct, double iterative) {
  return direct.solve > 0 && direct.solve + direct.setup / SOLVES_PER_SETUP < iterative;
}
