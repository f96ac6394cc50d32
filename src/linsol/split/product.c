#include "linsol/split/product.h"

#include <math.h>

#include "linsol/lines.h"
#include "linsol/split/layout/rows.h"

int gark_product_update(GarkProduct* product, int factor, SUNMatrix matrix) {
  GarkProductTerm* term = product->term + factor;
  const GarkRows rows = gark_rows_of(matrix);
  term->matrix = matrix;
  term->loaded = term->factored = false;
  product->description.factor[factor].rate = gark_rows_rate(&rows);
  return !isfinite(product->description.factor[factor].rate);
}

void gark_product_estimate(GarkProduct* product, bool all) {
  GarkSplitDescription* description = &product->description;
  description->factor_work = description->solve_work = 0;
  for (int k = 0; k < description->factors; k++) {
    if (!all && !description->factor[k].active) continue;
    const GarkRows rows = gark_rows_of(product->term[k].matrix);
    const double width = product->term[k].half_width;
    const bool blocks = k == description->families;
    const double entries = blocks ? rows.n * (width + 1) : rows.n * (2 * width + 1);
    const double terms = description->has_lines ? entries : (double)rows.start[rows.n];
    description->solve_work += terms;
    description->factor_work += terms + rows.n * width * width / (blocks ? 3 : 1);
  }
}

static int factor_term(GarkProductTerm* term, int threads, double gamma) {
  if (!term->solver)
    term->solver = gark_lines_create(SM_ROWS_S(term->matrix), threads, term->matrix->sunctx);
  if (!term->solver) return GARK_LS_MEM_FAIL;
  term->factored = false;
  if (!term->loaded) GARK_TRY(gark_lines_load(term->solver, term->matrix));
  term->loaded = true;
  GARK_TRY(gark_lines_factor(term->solver, gamma));
  term->factored = true;
  term->gamma = gamma;
  return 0;
}

int gark_product_factor(GarkProduct* product, double gamma, double least_stiffness) {
  for (int k = 0; k < product->description.factors; k++) {
    GarkSplitFactor* factor = product->description.factor + k;
    GarkProductTerm* term = product->term + k;
    factor->active = factor->rate > 0 && !(fabs(gamma) * factor->rate < least_stiffness);
    if (!factor->active || (term->factored && term->gamma == gamma)) continue;
    factor->factorisations++;
    GARK_TRY(factor_term(term, product->threads, gamma));
    factor->uses_klu = gark_lines_uses_klu(term->solver);
  }
  gark_product_estimate(product, false);
  return 0;
}

int gark_product_solve(const GarkProduct* product, double* b) {
  for (int k = 0; k < product->description.factors; k++)
    if (product->description.factor[k].active)
      GARK_TRY(gark_lines_solve(product->term[k].solver, b));
  return 0;
}

void gark_product_free(GarkProduct* product) {
  for (int k = 0; k <= GARK_SPLIT_MAX_FAMILIES; k++) {
    if (product->term[k].solver) SUNLinSolFree(product->term[k].solver);
    product->term[k] = (GarkProductTerm){0};
  }
}
