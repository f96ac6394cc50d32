/* The search on grids and meshes: the exact pattern, in few calls. */
#include "network.h"

static void expect(Grid grid, long most_calls) {
  Network network = network_on(grid);
  assert_found(&network, most_calls);
}

static void plain_stencils_take_a_few_dozen_calls(void** state) {
  (void)state;
  expect((Grid){.nx = 5000}, 36);
  for (int nx = 60; nx < 66; nx++) expect((Grid){.nx = nx, .ny = 50}, 48);
  expect((Grid){.nx = 60, .ny = 50, .shape = BOX}, 60);
  expect((Grid){.nx = 20, .ny = 17, .nz = 13}, 60);
}

static void so_do_a_million_unknowns(void** state) {
  (void)state;
  expect((Grid){.nx = 1000, .ny = 1000}, 48);
}

static void species_may_be_interleaved_or_in_blocks(void** state) {
  (void)state;
  for (int blocks = 0; blocks < 2; blocks++) {
    expect((Grid){.nx = 48, .ny = 48, .species = 2, .blocks = blocks}, 60);
    expect((Grid){.nx = 20, .ny = 20, .species = 12, .blocks = blocks}, 200);
    expect((Grid){.nx = 40, .ny = 30, .species = 3, .blocks = blocks, .periodic = true}, 100);
  }
  expect((Grid){.nx = 60, .species = 50}, 400);
}

static void ends_may_be_periodic(void** state) {
  (void)state;
  expect((Grid){.nx = 5000, .periodic = true}, 48);
  expect((Grid){.nx = 61, .ny = 53, .periodic = true}, 60);
  expect((Grid){.nx = 16, .ny = 16, .nz = 16, .periodic = true}, 72);
  expect((Grid){.nx = 60, .ny = 50, .shape = BOX, .periodic = true}, 250);
  expect((Grid){.nx = 60, .ny = 50, .shape = UPWIND, .radius = 2, .periodic = true}, 72);
}

static void stencils_may_be_wide(void** state) {
  (void)state;
  expect((Grid){.nx = 60, .ny = 60, .radius = 4}, 150);
  expect((Grid){.nx = 60, .ny = 60, .radius = 3, .shape = BOX}, 250);
  expect((Grid){.nx = 16, .ny = 16, .nz = 16, .shape = BOX}, 150);
}

static void cells_may_be_masked(void** state) {
  (void)state;
  expect((Grid){.nx = 80, .ny = 80, .mask = HOLE_KEPT}, 48);
  expect((Grid){.nx = 80, .ny = 80, .mask = HOLE_DROPPED}, 200);
  expect((Grid){.nx = 20, .ny = 20, .nz = 20, .mask = HOLE_DROPPED}, 300);
  expect((Grid){.nx = 50, .ny = 50, .species = 2, .blocks = true, .mask = HOLE_DROPPED}, 200);
}

static void any_numbering_will_do(void** state) {
  (void)state;
  for (int side = 7; side < 130; side *= 2)
    expect((Grid){.nx = side, .ny = side, .shape = TRIANGLES, .shuffled = true}, 250);
  expect((Grid){.nx = 60, .ny = 60, .shape = UPWIND, .shuffled = true}, 150);
  expect((Grid){.nx = 16, .ny = 16, .nz = 16, .shape = TRIANGLES, .shuffled = true}, 400);
  expect((Grid){.nx = 30, .ny = 30, .species = 3, .shape = TRIANGLES, .shuffled = true}, 300);
}

static void tiny_systems_go_column_by_column(void** state) {
  (void)state;
  for (int n = 1; n <= 40; n += 3) {
    expect((Grid){.nx = n}, n + 10);
    expect((Grid){.nx = 1, .species = n}, 2 * n + 6);
  }
}

/* Whichever classes it shares with the stencil's columns. */
static void a_lone_entry_is_found(void** state) {
  (void)state;
  for (int column = 700; column < 760; column++) {
    Network network = network_on((Grid){.nx = 900});
    network_link(&network, 200, column, 0.5);
    assert_found(&network, 200);
  }
}

/* A row at a wall may take the column for the neighbour that it lacks, and gain an idle entry. */
static void a_dense_column_is_kept(void** state) {
  (void)state;
  const sunindextype columns[] = {0, 777, 1599};
  for (int k = 0; k < COUNT_OF(columns); k++) {
    Network network = network_on((Grid){.nx = 40, .ny = 40});
    for (sunindextype i = 0; i < network.n; i++) network_link(&network, i, columns[k], 0.1);
    Result result = network_search(&network);
    assert_holds_pattern(&network, &result, 2);
    assert_between(result.outcome.calls, 1, 300);
    result_free(&result);
    network_free(&network);
  }
}

static void random_graphs_need_no_symmetry(void** state) {
  (void)state;
  uint64_t random = 1;
  for (int n = 50; n < 3000; n = n * 3 / 2) {
    Network network = network_on((Grid){.nx = n, .shape = UPWIND});
    for (int k = 0; k < 3 * n; k++)
      network_link(&network, (sunindextype)test_random(&random, 0, n),
                   (sunindextype)test_random(&random, 0, n), test_random(&random, 1, 2));
    assert_found(&network, 350);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(plain_stencils_take_a_few_dozen_calls),
                                     cmocka_unit_test(so_do_a_million_unknowns),
                                     cmocka_unit_test(species_may_be_interleaved_or_in_blocks),
                                     cmocka_unit_test(ends_may_be_periodic),
                                     cmocka_unit_test(stencils_may_be_wide),
                                     cmocka_unit_test(cells_may_be_masked),
                                     cmocka_unit_test(any_numbering_will_do),
                                     cmocka_unit_test(tiny_systems_go_column_by_column),
                                     cmocka_unit_test(a_lone_entry_is_found),
                                     cmocka_unit_test(a_dense_column_is_kept),
                                     cmocka_unit_test(random_graphs_need_no_symmetry)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
