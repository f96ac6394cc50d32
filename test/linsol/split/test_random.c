/* What must hold for any matrix: grids of random kinds and sizes, damaged at random. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "linsol/matrix.h"
#include "model.h"

enum { TRIALS = 250 };

static int below(uint64_t* random, int count) {
  return (int)test_random(random, 0, count);
}

static Recipe random_recipe(uint64_t* random) {
  Recipe recipe = {.species = 1 + below(random, 3)};
  const int axes = 1 + below(random, 3);
  for (int k = 0; k < axes; k++) recipe.size[k] = 3 + below(random, axes == 3 ? 7 : 18);
  recipe.numbering = below(random, 3);
  recipe.walls = below(random, 5);
  recipe.hole = below(random, 3);
  recipe.medium = below(random, 4);
  recipe.wide = below(random, 4) == 0;
  recipe.mixed = axes > 1 && below(random, 4) == 0 ? 0.5 : 0;
  recipe.cross = below(random, 4) == 0 ? 0.2 : 0;
  return recipe;
}

/* Drops entries, the diagonal's too, repeats others, moves some anywhere, and reverses the rows. */
static SUNMatrix damaged(SUNMatrix whole, uint64_t* random) {
  const GarkView from = gark_view(whole);
  SUNMatrix matrix = gark_sparse_create(from.n, 2 * from.starts[from.n] + 1, true, test_context());
  const GarkView to = gark_view(matrix);
  const int rarity = 3 << below(random, 10), kinds = 2 + below(random, 2);
  sunindextype next = 0;
  for (sunindextype i = 0; i < from.n; to.starts[++i] = next)
    for (sunindextype p = from.starts[i + 1] - 1; p >= from.starts[i]; p--) {
      const int damage = below(random, rarity) == 0 ? below(random, kinds) : -1;
      const int copies = damage == 1 ? 2 : damage != 0;
      for (int k = 0; k < copies; k++, next++) {
        to.indices[next] = damage == 2 ? below(random, (int)from.n) : from.indices[p];
        to.data[next] = from.data[p] / copies;
      }
    }
  return matrix;
}

/* x += scale A v, with `work` for n numbers. */
static void add_product(double* x, double scale, SUNMatrix matrix, const double* v, double* work) {
  const GarkView view = gark_view(matrix);
  gark_matrix_times(&view, v, work);
  for (sunindextype i = 0; i < view.n; i++) x[i] += scale * work[i];
}

/* Just large enough that no factor is skipped, but for one that holds only round-off. */
static double gamma_for_all_factors(const GarkSplitDescription* found) {
  double gamma = 0;
  for (int k = 0; k < found->factors; k++)
    if (found->factor[k].rate > 1e-9) gamma = fmax(gamma, 0.11 / found->factor[k].rate);
  return gamma;
}

static void assert_consistent(SUNLinearSolver solver, SUNMatrix jacobian, const double* b) {
  const GarkSplitDescription* found = gark_split_describe(solver);
  const size_t n = SM_ROWS_S(jacobian);
  const double gamma = gamma_for_all_factors(found);
  double *x = calloc(2 * n, sizeof *x), *work = x + n;
  add_product(x, -1, jacobian, b, work);
  for (int k = 0; k < found->factors; k++) add_product(x, 1, gark_split_matrix(solver, k), b, work);
  for (size_t i = 0; i < n && found->left_out == 0; i++) assert_near(x[i], 0, 1e-9);

  memcpy(x, b, n * sizeof *x);
  assert_ok(gark_split_factor(solver, gamma));
  assert_ok(gark_split_solve(solver, x));
  double round_off = 1e-13; /* each factor magnifies it by its norm */
  for (int k = found->factors - 1; k >= 0; k--) {
    add_product(x, -gamma, gark_split_matrix(solver, k), x, work);
    round_off *= 1 + gamma * found->factor[k].rate;
  }
  for (size_t i = 0; i < n; i++) assert_near(x[i], b[i], fmin(round_off, 1e-6));
  free(x);
}

static void change_diagonal(SUNMatrix matrix, uint64_t* random) {
  const GarkView view = gark_view(matrix);
  for (sunindextype i = 0; i < view.n; i++)
    for (sunindextype p = view.starts[i]; p < view.starts[i + 1]; p++)
      if (view.indices[p] == i) view.data[p] += test_random(random, -1, 1);
}

static void the_factors_sum_to_the_matrix_and_their_product_is_inverted(void** state) {
  (void)state;
  uint64_t random = 5;
  for (int trial = 0; trial < TRIALS; trial++) {
    Model model = model_create(random_recipe(&random));
    SUNMatrix whole = model_jacobian(&model, ALL_TERMS), jacobian = damaged(whole, &random);
    SUNLinearSolver solver = loaded_split(jacobian);
    assert_consistent(solver, jacobian, model.y);
    change_diagonal(jacobian, &random);
    assert_ok(gark_split_load(solver, jacobian));
    assert_consistent(solver, jacobian, model.y);
    assert_ok(gark_split_load(solver, whole));
    assert_consistent(solver, whole, model.y);
    SUNLinSolFree(solver);
    SUNMatDestroy(jacobian);
    SUNMatDestroy(whole);
    model_free(&model);
  }
}

static void a_matrix_without_entries_leaves_the_identity(void** state) {
  (void)state;
  for (int n = 1; n <= 3; n++) {
    SUNMatrix empty = gark_sparse_create(n, 1, true, test_context());
    SUNLinearSolver solver = loaded_split(empty);
    double b[] = {1, 2, 3};
    assert_ok(gark_split_factor(solver, 1));
    assert_ok(gark_split_solve(solver, b));
    for (int i = 0; i < n; i++) assert_near(b[i], i + 1, 0);
    SUNLinSolFree(solver);
    SUNMatDestroy(empty);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_factors_sum_to_the_matrix_and_their_product_is_inverted),
      cmocka_unit_test(a_matrix_without_entries_leaves_the_identity)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
