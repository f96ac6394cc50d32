/* How the split solver follows a Jacobian that changes, and what it leaves alone. */
#include <math.h>

#include "linsol/matrix.h"
#include "model.h"

static const Recipe recipes[] = {
    {.size = {24, 18}, .species = 2},
    {.size = {24, 18}, .species = 3, .numbering = IN_BLOCKS, .walls = ZERO_OUTSIDE},
    {.size = {24, 18}, .species = 2, .cross = 0.2},
    {.size = {24, 18}, .species = 2, .walls = PERIODIC, .mixed = 0.5},
    {.size = {24, 18}, .species = 2, .walls = HELD, .hole = EMPTY_HOLE},
    {.size = {24, 18}, .species = 2, .numbering = SHUFFLED},
    {.size = {12, 11, 10}, .walls = MIRRORED}};

static void move_state(Model* model) {
  for (int i = 0; i < model->n; i++) model->y[i] = 0.7 + 0.5 * sin(i);
}

static void scale_term(Model* model, int term, double factor) {
  for (int k = 0; k < model->transport_count; k++)
    if (model->entry[k].term == term) model->entry[k].value *= factor;
}

/* Factors again, and counts how often each family and the blocks have been. */
static void assert_factorisations(Case* self, long lines, long blocks) {
  assert_ok(gark_split_factor(self->solver, 0.1));
  assert_int_equal(self->found->analyses, 1);
  for (int k = 0; k < self->found->factors; k++)
    assert_int_equal(self->found->factor[k].factorisations,
                     k < self->found->families ? lines : blocks);
}

static void a_load_factors_only_what_has_changed(void** state) {
  (void)state;
  for (int r = 0; r < COUNT_OF(recipes); r++) {
    Case self = case_create(recipes[r]);
    assert_factorisations(&self, 1, 1);
    case_reload(&self);
    assert_factorisations(&self, 1, 1);
    move_state(&self.model);
    case_reload(&self);
    assert_factorisations(&self, 1, 2);
    assert_between(distance_from_hand_split(&self.model, self.solver), 0, 1e-10);
    scale_term(&self.model, 1, 1.001);
    case_reload(&self);
    assert_between(distance_from_hand_split(&self.model, self.solver), 0, 1e-10);
    case_free(&self);
  }
}

/* Only the diagonal tells the two problems apart. */
static void a_wall_that_closes_leaves_the_lines(void** state) {
  (void)state;
  Case open = case_create((Recipe){.size = {24, 18}, .species = 2, .walls = ZERO_OUTSIDE});
  Case closed = case_create((Recipe){.size = {24, 18}, .species = 2, .walls = NO_FLUX});
  assert_ok(gark_split_load(open.solver, closed.jacobian));
  assert_between(distance_from_hand_split(&closed.model, open.solver), 0, 1e-10);
  case_free(&open);
  case_free(&closed);
}

static void the_blocks_cost_one_call_per_species(void** state) {
  (void)state;
  for (int r = 0; r < COUNT_OF(recipes); r++) {
    Case self = case_create(recipes[r]);
    assert_factorisations(&self, 1, 1);
    move_state(&self.model);
    const GarkSplitProbe probe = model_probe(&self.model);
    self.model.calls = 0;
    assert_ok(gark_split_renew_blocks(self.solver, &probe));
    assert_int_equal(self.model.calls, self.model.recipe.species);
    assert_between(distance_from_hand_split(&self.model, self.solver), 0, 1e-4);
    assert_factorisations(&self, 1, 2);
    case_free(&self);
  }
}

static double drift_of(Case* self, double gamma) {
  const GarkSplitProbe probe = model_probe(&self->model);
  double drift = NAN;
  assert_ok(gark_split_check_lines(self->solver, &probe, gamma, &drift));
  return drift;
}

static void the_check_sees_the_lines_change_and_not_the_blocks(void** state) {
  (void)state;
  for (int r = 0; r < COUNT_OF(recipes); r++) {
    Case self = case_create(recipes[r]);
    move_state(&self.model);
    assert_between(drift_of(&self, 1), 0, 1e-4);
    scale_term(&self.model, 1, 1.5);
    assert_between(drift_of(&self, 1), 0.4, 0.51);
    assert_between(drift_of(&self, 1e-6), 0, 1e-3);
    case_free(&self);
  }
}

static int refuse(void* data, const double* y, double* out) {
  (void)y;
  out[0] = NAN;
  return *(int*)data;
}

static void a_failure_of_f_leaves_the_blocks(void** state) {
  (void)state;
  Case self = case_create(recipes[0]);
  GarkSplitProbe probe = model_probe(&self.model);
  int flag = -7;
  probe.f = refuse;
  probe.data = &flag;
  assert_int_equal(gark_split_renew_blocks(self.solver, &probe), -7);
  flag = 0;
  assert_true(gark_split_renew_blocks(self.solver, &probe) > 0);
  assert_between(distance_from_hand_split(&self.model, self.solver), 0, 1e-10);
  case_free(&self);
}

static void load_differences(Case* self) {
  const GarkSplitProbe probe = model_probe(&self->model);
  const GarkView view = gark_view(self->jacobian);
  for (int j = 0; j < self->model.n; j++) {
    const double saved = self->model.y[j], step = 1.5e-8 * saved;
    self->model.y[j] += step;
    model_f(&self->model, self->model.y, probe.response);
    self->model.y[j] = saved;
    for (sunindextype i = 0; i < view.n; i++)
      for (sunindextype p = view.starts[i]; p < view.starts[i + 1]; p++)
        if (view.indices[p] == j) view.data[p] = (probe.response[i] - probe.fy[i]) / step;
  }
  assert_ok(gark_split_load(self->solver, self->jacobian));
}

static int distinct_values(SUNMatrix matrix) {
  const GarkView view = gark_view(matrix);
  int count = 0;
  for (sunindextype p = 0; p < view.starts[view.n]; p++) {
    sunindextype first = 0;
    while (view.data[first] != view.data[p]) first++;
    count += first == p;
  }
  return count;
}

/* Each species has a coupling, and a diagonal inside and at a wall. */
static void noise_leaves_equal_lines_equal(void** state) {
  (void)state;
  for (Walls walls = NO_FLUX; walls <= HELD; walls++) {
    Case self = case_create((Recipe){.size = {16, 14}, .species = 2, .walls = walls});
    SUNLinSolFree(self.solver);
    self.solver = gark_split_create(self.model.n, 1, test_context());
    self.found = gark_split_describe(self.solver);
    gark_split_set_noise(self.solver, 1e-6);
    for (int load = 1; load <= 2; load++) {
      load_differences(&self);
      assert_between(distance_from_hand_split(&self.model, self.solver), 0, 1e-3);
      for (int k = 0; k < 2; k++)
        assert_between(distinct_values(gark_split_matrix(self.solver, k)), 4, 8);
      assert_factorisations(&self, 1, load);
      move_state(&self.model);
    }
    case_free(&self);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_load_factors_only_what_has_changed),
      cmocka_unit_test(a_wall_that_closes_leaves_the_lines),
      cmocka_unit_test(the_blocks_cost_one_call_per_species),
      cmocka_unit_test(the_check_sees_the_lines_change_and_not_the_blocks),
      cmocka_unit_test(a_failure_of_f_leaves_the_blocks),
      cmocka_unit_test(noise_leaves_equal_lines_equal)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
