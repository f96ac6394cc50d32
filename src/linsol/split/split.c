/* The SUNLinearSolver: keeps track of what has been analysed, loaded and factored. */
#include "linsol/split/split.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "linsol/split/couplings.h"
#include "linsol/split/diagonal.h"
#include "linsol/split/product.h"
#include "linsol/split/reload.h"
#include "linsol/split/renew.h"

static const double round_off = 1e-14, least_active_stiffness = 0.1;

typedef enum { EMPTY, LOADED, FACTORED } Progress;

typedef struct {
  sunindextype n;
  double noise;
  Progress progress;
  SUNMatrix copy; /* by rows, of a matrix that cannot be used as it is */
  GarkRows rows;
  int* pattern; /* NULL unless the layout and the factors are complete */
  GarkSplitLayout layout;
  GarkSplitFactors* factors; /* NULL if the one factor is J */
  GarkProduct product;
  GarkReload reload;
  GarkRenewal renewal;
  bool renewal_ready;
  unsigned checks;
  int last_flag;
} Split;

static int finish(Split* self, int flag, Progress on_success, Progress on_failure) {
  self->progress = flag == 0 ? on_success : on_failure;
  return self->last_flag = flag;
}

static void forget_pattern(Split* self) {
  gark_product_free(&self->product);
  gark_reload_free(&self->reload);
  gark_renewal_free(&self->renewal);
  gark_split_factors_free(self->factors);
  gark_split_layout_free(&self->layout);
  free(self->pattern);
  self->factors = NULL;
  self->pattern = NULL;
  self->product.description =
      (GarkSplitDescription){.analyses = self->product.description.analyses};
}

static void describe_layout(Split* self) {
  const GarkSplitLayout* layout = &self->layout;
  const GarkLabels* labels = &layout->labels;
  GarkSplitDescription* description = &self->product.description;
  description->analyses++;
  description->has_lines = layout->kind != GARK_SPLIT_NO_LINES;
  description->renewable = self->factors != NULL;
  description->families = description->has_lines ? labels->families : 0;
  description->factors = self->factors ? labels->families + 1 : 1;
  description->block_size = layout->species;
  description->left_out = self->factors ? self->factors->left_out : 0;
  description->exact = description->factors == 1 && description->left_out == 0;
  const int width = self->factors ? self->factors->width : layout->species;
  for (int k = 0; k < description->families; k++) {
    description->factor[k].stride = labels->stride[k];
    description->factor[k].reach = labels->reach[k];
    self->product.term[k].half_width = ((labels->wraps ? 2 : 1) * labels->reach[k] + 1) * width - 1;
  }
  self->product.term[description->families].half_width = layout->species - 1;
}

static int analyse(Split* self, SUNContext context) {
  forget_pattern(self);
  if (!gark_split_layout_find(&self->layout, &self->rows)) return GARK_LS_MEM_FAIL;
  if (self->layout.kind == GARK_SPLIT_FACTORS) {
    self->factors = gark_split_factors_create(&self->layout, &self->rows, context);
    if (!self->factors || !gark_reload_init(&self->reload, self->factors, &self->rows))
      return GARK_LS_MEM_FAIL;
  }
  self->pattern = gark_rows_remember(&self->rows);
  if (!self->pattern) return GARK_LS_MEM_FAIL;
  describe_layout(self);
  return 0;
}

/* A factor stays marked as changed until its values are finite. */
static int update_changed(Split* self) {
  GarkSplitFactors* factors = self->factors;
  for (int k = 0; k <= factors->families; k++) {
    if (factors->changed >> k & 1)
      GARK_TRY(gark_product_update(&self->product, k, factors->matrix[k]));
    factors->changed &= ~(1U << k);
  }
  return 0;
}

static int load_factors(Split* self) {
  GarkSplitFactors* factors = self->factors;
  factors->noise = self->noise;
  if (gark_reload_blocks(&self->reload, factors, &self->rows)) return update_changed(self);
  if (!gark_split_all_finite(self->rows.value, self->rows.start[self->n])) return 1;
  gark_split_deal_couplings(factors, &self->layout, &self->rows);
  gark_split_divide_diagonal(factors);
  gark_reload_remember(&self->reload, factors, &self->rows);
  self->product.description.left_out_weight = factors->left_weight;
  self->product.description.left_out_rate = factors->left_rate;
  return update_changed(self);
}

static bool is_well_formed(SUNMatrix matrix) {
  GarkError error;
  return gark_check_pattern(matrix, "the matrix", &error) == 0;
}

static bool is_acceptable(SUNMatrix matrix, sunindextype n) {
  if (!matrix || !matrix->ops || !gark_is_sparse(matrix) || !gark_has_size(matrix, n)) return false;
  const sunindextype entries = SM_INDEXPTRS_S(matrix)[n];
  return entries >= 0 && entries <= SM_NNZ_S(matrix) && entries < INT_MAX - n;
}

static int load(Split* self, SUNMatrix matrix, bool from_identity) {
  if (!is_acceptable(matrix, self->n)) return GARK_LS_ILL_INPUT;
  if (from_identity || SM_SPARSETYPE_S(matrix) != GARK_CSR) {
    if (!is_well_formed(matrix)) return GARK_LS_ILL_INPUT;
    if (!gark_rows_copy(matrix, from_identity, &self->copy)) return GARK_LS_MEM_FAIL;
    matrix = self->copy;
  }
  self->rows = gark_rows_of(matrix);
  self->renewal_ready = false;
  const bool known = self->pattern && gark_rows_match(&self->rows, self->pattern);
  if (!known && !is_well_formed(matrix)) return GARK_LS_ILL_INPUT;
  if (!known) GARK_TRY(analyse(self, matrix->sunctx));
  GARK_TRY(self->factors ? load_factors(self) : gark_product_update(&self->product, 0, matrix));
  if (!known) gark_product_estimate(&self->product, true);
  return 0;
}

int gark_split_load(SUNLinearSolver solver, SUNMatrix jacobian) {
  return finish(solver->content, load(solver->content, jacobian, false), LOADED, EMPTY);
}

static int factor(Split* self, double gamma, double least_stiffness) {
  if (self->progress == EMPTY) return self->last_flag = GARK_LS_ILL_INPUT;
  return finish(self, gark_product_factor(&self->product, gamma, least_stiffness), FACTORED,
                LOADED);
}

int gark_split_factor(SUNLinearSolver solver, sunrealtype gamma) {
  return factor(solver->content, gamma, least_active_stiffness);
}

int gark_split_solve(SUNLinearSolver solver, sunrealtype* b) {
  Split* self = solver->content;
  if (self->progress != FACTORED || !b) return self->last_flag = GARK_LS_ILL_INPUT;
  return self->last_flag = gark_product_solve(&self->product, b);
}

static bool can_probe(const Split* self, const GarkSplitProbe* probe) {
  if (self->progress == EMPTY || !self->factors) return false;
  for (int s = 0; s < self->layout.species; s++)
    if (!isnormal(probe->increments[s])) return false;
  return true;
}

int gark_split_renew_blocks(SUNLinearSolver solver, const GarkSplitProbe* probe) {
  Split* self = solver->content;
  if (!can_probe(self, probe)) return self->last_flag = GARK_LS_ILL_INPUT;
  const int last = self->factors->families;
  const GarkRows* blocks = self->factors->rows + last;
  if (!self->renewal_ready)
    self->renewal_ready = gark_renewal_prepare(&self->renewal, &self->layout, &self->rows, blocks);
  if (!self->renewal_ready) return self->last_flag = GARK_LS_MEM_FAIL;
  const int flag = gark_renewal_apply(&self->renewal, &self->layout, probe, blocks);
  self->factors->changed |= 1U << last;
  GARK_TRY(finish(self, update_changed(self), LOADED, EMPTY));
  return self->last_flag = flag;
}

int gark_split_check_lines(SUNLinearSolver solver, const GarkSplitProbe* probe, sunrealtype gamma,
                           double* drift) {
  Split* self = solver->content;
  if (!can_probe(self, probe)) return self->last_flag = GARK_LS_ILL_INPUT;
  return self->last_flag = gark_split_measure_drift(&self->layout, &self->rows, probe, gamma,
                                                    self->checks++, drift);
}

void gark_split_set_noise(SUNLinearSolver solver, double noise) {
  ((Split*)solver->content)->noise = fmax(noise, round_off);
}

const GarkSplitDescription* gark_split_describe(SUNLinearSolver solver) {
  return &((const Split*)solver->content)->product.description;
}

SUNMatrix gark_split_matrix(SUNLinearSolver solver, int factor) {
  const Split* self = solver->content;
  const bool exists = factor >= 0 && factor < self->product.description.factors;
  return exists && self->progress != EMPTY ? self->product.term[factor].matrix : NULL;
}

const unsigned char* gark_split_species(SUNLinearSolver solver) {
  const Split* self = solver->content;
  return self->product.description.renewable ? self->layout.species_of : NULL;
}

static SUNLinearSolver_Type get_type(SUNLinearSolver solver) {
  (void)solver;
  return SUNLINEARSOLVER_DIRECT;
}

/* One who asks for the inverse of a single band gets just that, stiff or not. */
static int setup(SUNLinearSolver solver, SUNMatrix matrix) {
  Split* self = solver->content;
  GARK_TRY(finish(self, load(self, matrix, true), LOADED, EMPTY));
  return factor(self, 1, self->product.description.exact ? 0 : least_active_stiffness);
}

static int solve(SUNLinearSolver solver, SUNMatrix matrix, N_Vector x, N_Vector b,
                 sunrealtype tolerance) {
  (void)matrix;
  (void)tolerance;
  const double* from = b ? N_VGetArrayPointer(b) : NULL;
  double* to = x && from ? N_VGetArrayPointer(x) : NULL;
  if (to && to != from) memcpy(to, from, (size_t)((Split*)solver->content)->n * sizeof *to);
  return gark_split_solve(solver, to);
}

static sunindextype last_flag(SUNLinearSolver solver) {
  return ((const Split*)solver->content)->last_flag;
}

static int destroy(SUNLinearSolver solver) {
  Split* self = solver->content;
  forget_pattern(self);
  gark_matrix_free(&self->copy);
  free(self);
  SUNLinSolFreeEmpty(solver);
  return 0;
}

bool gark_is_split(SUNLinearSolver solver) {
  return solver && solver->ops && solver->ops->setup == setup;
}

SUNLinearSolver gark_split_create(sunindextype n, int threads, SUNContext context) {
  Split* self = malloc(sizeof *self);
  SUNLinearSolver solver = self ? SUNLinSolNewEmpty(context) : NULL;
  if (!solver) {
    free(self);
    return NULL;
  }
  *self = (Split){.n = n, .noise = round_off, .product.threads = threads};
  solver->content = self;
  solver->ops->gettype = get_type;
  solver->ops->setup = setup;
  solver->ops->solve = solve;
  solver->ops->lastflag = last_flag;
  solver->ops->free = destroy;
  return solver;
}
