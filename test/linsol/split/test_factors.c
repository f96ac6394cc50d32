/* Which factors the split solver finds, against the terms from which J was built. */
#include <math.h>
#include <stdlib.h>

#include "linsol/matrix.h"
#include "model.h"

/* The reaction's derivatives are at most 3.4, and the couplings at least 100. */
static const double exact = 1e-10, up_to_reaction = 7;

static void assert_sum_of_factors(Case* self, unsigned terms) {
  SUNMatrix expected = model_jacobian(&self->model, terms);
  const int n = self->model.n;
  double *total = calloc(2 * (size_t)n, sizeof *total), *part = total + n;
  for (int k = -1; k < self->found->factors; k++) {
    const GarkView view = gark_view(k < 0 ? expected : gark_split_matrix(self->solver, k));
    gark_matrix_times(&view, self->model.y, part);
    for (int i = 0; i < n; i++) total[i] += k < 0 ? -part[i] : part[i];
  }
  for (int i = 0; i < n; i++) assert_near(total[i], 0, exact);
  free(total);
  SUNMatDestroy(expected);
}

static void assert_split_by_hand(Recipe recipe, double tolerance) {
  Case self = case_create(recipe);
  assert_true(self.found->has_lines && self.found->renewable);
  assert_int_equal(self.found->families, self.model.axes);
  assert_int_equal(self.found->block_size, self.model.recipe.species);
  assert_int_equal(self.found->left_out > 0, recipe.mixed != 0);
  assert_sum_of_factors(&self, ALL_TERMS & ~(1U << MIXED));
  assert_between(distance_from_hand_split(&self.model, self.solver), 0, tolerance);
  case_free(&self);
}

/* In 2 and 3 dimensions, with 1 to 3 species, in each numbering up to `last`. */
static void assert_every_box(Recipe recipe, Numbering last, double tolerance) {
  static const int sizes[][3] = {{24, 18}, {31, 20}, {14, 12, 13}};
  for (int k = 0; k < COUNT_OF(sizes); k++)
    for (recipe.species = 1 + recipe.immobile; recipe.species <= 3; recipe.species++)
      for (int numbering = INTERLEAVED; numbering <= (int)last; numbering++) {
        if (recipe.species == 1 && numbering == IN_BLOCKS) continue;
        for (int axis = 0; axis < 3; axis++) recipe.size[axis] = sizes[k][axis];
        recipe.numbering = numbering;
        assert_split_by_hand(recipe, tolerance);
      }
}

static void plain_grids_in_any_numbering(void** state) {
  (void)state;
  assert_every_box((Recipe){.walls = NO_FLUX}, SHUFFLED, exact);
  assert_every_box((Recipe){.walls = PERIODIC}, SHUFFLED, exact);
}

static void a_wall_belongs_to_the_lines_that_end_at_it(void** state) {
  (void)state;
  for (Walls walls = ZERO_OUTSIDE; walls <= HELD; walls++)
    assert_every_box((Recipe){.walls = walls}, IN_BLOCKS, exact);
  assert_split_by_hand((Recipe){.size = {20, 17}, .walls = HELD, .numbering = SHUFFLED}, exact);
}

static void masks(void** state) {
  (void)state;
  assert_every_box((Recipe){.hole = EMPTY_HOLE}, IN_BLOCKS, exact);
  assert_every_box((Recipe){.hole = DROPPED_HOLE}, IN_BLOCKS, exact);
  assert_split_by_hand((Recipe){.size = {27, 17}, .walls = PERIODIC, .hole = DROPPED_HOLE}, exact);
}

static void wide_stencils(void** state) {
  (void)state;
  assert_every_box((Recipe){.wide = true, .walls = PERIODIC}, IN_BLOCKS, exact);
  assert_split_by_hand((Recipe){.size = {25, 16}, .wide = true, .walls = HELD}, up_to_reaction);
  assert_split_by_hand((Recipe){.size = {25, 16}, .wide = true, .numbering = SHUFFLED},
                       up_to_reaction);
}

static void species_that_stay_or_push_each_other(void** state) {
  (void)state;
  assert_every_box((Recipe){.immobile = true}, IN_BLOCKS, exact);
  assert_split_by_hand((Recipe){.size = {24, 18}, .species = 2, .cross = 0.2}, exact);
  assert_split_by_hand(
      (Recipe){.size = {24, 18}, .species = 3, .numbering = IN_BLOCKS, .cross = 0.2}, exact);
}

static void uneven_media(void** state) {
  (void)state;
  for (Medium medium = VARYING; medium <= DEGENERATE; medium++)
    assert_split_by_hand((Recipe){.size = {24, 18}, .species = 2, .medium = medium},
                         up_to_reaction);
}

/* The first wall draws on its cells by amounts that jump from each to the next. */
static void an_uneven_wall_stays_out_of_the_other_lines(void** state) {
  (void)state;
  Case self = case_create((Recipe){.size = {24, 18}, .inert = true});
  for (int row = 0; row < 18; row++)
    self.model.entry[self.model.transport_count++] =
        (ModelEntry){24 * row, 24 * row, 0, row % 2 ? -700 : -3};
  SUNLinSolFree(self.solver);
  self.solver = gark_split_create(self.model.n, 1, test_context());
  case_reload(&self);
  assert_between(distance_from_hand_split(&self.model, self.solver), 0, exact);
  case_free(&self);
}

/* Beside a corner, the columns' sums are wrong for both axes by amounts that cancel. */
static void nonlinear_diffusion_with_cells_on_the_walls(void** state) {
  (void)state;
  assert_split_by_hand((Recipe){.size = {40, 40}, .walls = MIRRORED, .medium = DEGENERATE}, 25);
}

static void a_mixed_derivative_is_left_out(void** state) {
  (void)state;
  assert_every_box((Recipe){.mixed = 0.8, .walls = PERIODIC}, IN_BLOCKS, exact);
  Case self = case_create((Recipe){.size = {24, 18}, .mixed = 0.8, .walls = PERIODIC});
  assert_int_equal(self.found->left_out, 4 * 24 * 18);
  assert_near(self.found->left_out_weight, 0.8 / (2 + 2.6 + 0.8), 1e-6);
  assert_near(self.found->left_out_rate, 80, exact);
  case_free(&self);
}

/* At its edge the mixed derivative is one-sided, and off by a corner's entry. */
static void lines_do_not_swerve_round_a_mask(void** state) {
  (void)state;
  Case self = case_create((Recipe){.size = {24, 18}, .hole = DROPPED_HOLE, .mixed = 0.8});
  assert_int_equal(self.found->families, 2);
  assert_between(distance_from_hand_split(&self.model, self.solver), 0, 20 + up_to_reaction);
  case_free(&self);
}

/* Second differences along both diagonals add up to twice the Laplacian. */
static void the_lines_take_the_diffusion_of_a_nine_point_laplacian(void** state) {
  (void)state;
  Case self = case_create((Recipe){.size = {24, 18}, .walls = PERIODIC, .corners = 0.25});
  for (int k = 0; k < self.model.transport_count; k++) {
    ModelEntry* entry = self.model.entry + k;
    entry->value += copysign(2 * 25, entry->value);
  }
  assert_between(distance_from_hand_split(&self.model, self.solver), 0, exact);
  case_free(&self);
}

/* The total of all species is conserved, so each column of J sums to zero. */
static void each_factor_conserves_what_the_whole_does(void** state) {
  (void)state;
  const Recipe recipes[] = {{.size = {24, 18}, .species = 2, .wind = 3},
                            {.size = {24, 18},
                             .species = 3,
                             .numbering = IN_BLOCKS,
                             .medium = DEGENERATE,
                             .hole = EMPTY_HOLE},
                            {.size = {12, 13, 11}, .species = 2, .medium = VARYING, .wind = 0.7},
                            {.size = {24, 18}, .inert = true, .medium = DEGENERATE, .wide = true},
                            {.size = {24, 18}, .species = 2, .cross = 0.2, .medium = DEGENERATE},
                            {.size = {24, 18},
                             .species = 2,
                             .numbering = SHUFFLED,
                             .walls = PERIODIC,
                             .medium = DEGENERATE}};
  for (int r = 0; r < COUNT_OF(recipes); r++) {
    Case self = case_create(recipes[r]);
    assert_int_equal(self.found->families, self.model.axes);
    for (int k = 0; k < self.found->factors; k++) {
      const GarkView view = gark_view(gark_split_matrix(self.solver, k));
      double* sum = calloc(view.n, sizeof *sum);
      for (sunindextype p = 0; p < view.starts[view.n]; p++) sum[view.indices[p]] += view.data[p];
      for (sunindextype j = 0; j < view.n; j++) assert_near(sum[j], 0, exact);
      free(sum);
    }
    case_free(&self);
  }
}

static void one_dimension_needs_no_split(void** state) {
  (void)state;
  const Recipe recipes[] = {{.size = {90}},
                            {.size = {90}, .species = 3},
                            {.size = {90}, .species = 3, .numbering = IN_BLOCKS},
                            {.size = {90}, .species = 2, .numbering = IN_BLOCKS, .walls = PERIODIC},
                            {.size = {90}, .walls = PERIODIC, .wide = true},
                            {.size = {90}, .numbering = SHUFFLED}};
  for (int r = 0; r < COUNT_OF(recipes); r++) {
    Case self = case_create(recipes[r]);
    assert_true(self.found->has_lines && self.found->exact);
    assert_sum_of_factors(&self, ALL_TERMS);
    case_free(&self);
  }
}

/* A line's first row then differs from the last of the line before only in the entry at -1. */
static void a_line_may_start_without_diffusion(void** state) {
  (void)state;
  enum { SIDE = 30 };
  Model model = model_create((Recipe){.size = {SIDE, SIDE}});
  for (ModelEntry* entry = model.entry; entry < model.entry + model.transport_count; entry++)
    if (entry->term == 0 && entry->row % SIDE == 0) entry->column = entry->row;
  SUNMatrix jacobian = model_jacobian(&model, ALL_TERMS);
  SUNLinearSolver solver = loaded_split(jacobian);
  assert_int_equal(gark_split_describe(solver)->factor[0].stride, 1);
  assert_int_equal(gark_split_describe(solver)->factor[1].stride, SIDE);
  SUNLinSolFree(solver);
  SUNMatDestroy(jacobian);
  model_free(&model);
}

/* Each square of a grid is cut along a diagonal that is chosen at random. While the numbering shows
 * the grid, its lines are found and the diagonals left out. */
static void an_unstructured_mesh_has_no_lines(void** state) {
  (void)state;
  enum { SIDE = 50 };
  for (int shuffled = 0; shuffled < 2; shuffled++) {
    Model model = model_create(
        (Recipe){.size = {SIDE, SIDE}, .numbering = shuffled ? SHUFFLED : INTERLEAVED});
    uint64_t random = 3;
    for (int cell = 0; cell < SIDE * (SIDE - 1); cell++) {
      if (cell % SIDE == SIDE - 1) continue;
      const int flip = test_random(&random, 0, 1) < 0.5;
      const int a = model.unknown[cell + flip], b = model.unknown[cell + SIDE + 1 - flip];
      model.entry[model.transport_count++] = (ModelEntry){a, b, MIXED, 100};
      model.entry[model.transport_count++] = (ModelEntry){b, a, MIXED, 100};
    }
    SUNMatrix jacobian = model_jacobian(&model, ALL_TERMS);
    SUNLinearSolver solver = loaded_split(jacobian);
    const GarkSplitDescription* found = gark_split_describe(solver);
    assert_ok(gark_split_factor(solver, 1e-3));
    assert_int_equal(found->has_lines, !shuffled);
    assert_int_equal(found->factor[0].uses_klu, shuffled);
    assert_int_equal(found->left_out, shuffled ? 0 : 2 * (SIDE - 1) * (SIDE - 1));
    SUNLinSolFree(solver);
    SUNMatDestroy(jacobian);
    model_free(&model);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(plain_grids_in_any_numbering),
      cmocka_unit_test(a_wall_belongs_to_the_lines_that_end_at_it),
      cmocka_unit_test(masks),
      cmocka_unit_test(wide_stencils),
      cmocka_unit_test(species_that_stay_or_push_each_other),
      cmocka_unit_test(uneven_media),
      cmocka_unit_test(an_uneven_wall_stays_out_of_the_other_lines),
      cmocka_unit_test(nonlinear_diffusion_with_cells_on_the_walls),
      cmocka_unit_test(a_mixed_derivative_is_left_out),
      cmocka_unit_test(lines_do_not_swerve_round_a_mask),
      cmocka_unit_test(the_lines_take_the_diffusion_of_a_nine_point_laplacian),
      cmocka_unit_test(each_factor_conserves_what_the_whole_does),
      cmocka_unit_test(one_dimension_needs_no_split),
      cmocka_unit_test(a_line_may_start_without_diffusion),
      cmocka_unit_test(an_unstructured_mesh_has_no_lines)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
