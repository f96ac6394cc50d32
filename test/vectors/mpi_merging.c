/* Ranks must merge together, though the split is wrong on only one of them. */
#include <string.h>

#include <sunmatrix/sunmatrix_band.h>

#include "ranks.h"
#include "support/chain.h"

/* Each rank has one cell more than the one before, and only the last rank's are stiff. */
static void start_spread(Chain* chain, const char* choice) {
  const int ranks = rank_count();
  *chain = (Chain){.cells = own_rank() + 1, .stiffness = own_rank() == ranks - 1 ? 1e6 : 2};
  chain_start(chain, N_VNew_Parallel(MPI_COMM_WORLD, 2 * (sunindextype)chain->cells,
                                     (sunindextype)ranks * (ranks + 1), test_context()));
  SUNMatrix band = SUNBandMatrix(2 * (sunindextype)chain->cells, 1, 1, test_context());
  for (int part = 0; part < CHAIN_PARTS && strcmp(choice, "default") != 0; part++)
    assert_ok(GARKStepSetJacSparsity(chain->step, part, band));
  SUNMatDestroy(band);
  chain_choose_both(chain, choice);
}

static void assert_ranks_agree(const Chain* chain) {
  const char* names[] = {"Steps",        "Step attempts", "Audit solves",     "Audit fails",
                         "Merged steps", "Trials of",     "Current step size"};
  for (int i = 0; i < COUNT_OF(names); i++)
    assert_same_on_all_ranks(statistic_of(chain->step, names[i]));
}

static void all_ranks_decide_alike(void** state) {
  (void)state;
  const char* choices[] = {"default", "attached Krylov", "embedded", "lines", "klu", "fixedpoint"};
  for (int i = 0; i < COUNT_OF(choices); i++) {
    Chain chain;
    start_spread(&chain, choices[i]);
    chain_check_merged_run(&chain);
    assert_ranks_agree(&chain);
    chain_free(&chain);
  }
}

static void ranks_merge_under_a_mass_matrix(void** state) {
  (void)state;
  Chain chain;
  start_spread(&chain, "preconditioner");
  chain_set_mass(&chain, MATRIX_FREE_MASS);
  chain_check_merged_run(&chain);
  assert_ranks_agree(&chain);
  chain_free(&chain);
}

static void f_may_fail_on_one_rank(void** state) {
  (void)state;
  Chain chain;
  start_spread(&chain, "lines");
  chain_check_at(&chain, 0.5);
  for (int flag = -1; flag <= 1; flag += 2) {
    chain.fails_from = chain.calls + 5;
    chain.failures = own_rank() == 0, chain.flag = flag;
    assert_int_equal(chain_evolve(&chain, chain.t + 1) < 0, flag < 0);
    chain_check_at(&chain, chain.t + 1);
    assert_ranks_agree(&chain);
  }
  chain_free(&chain);
}

int main(void) {
  start_mpi();
  const struct CMUnitTest tests[] = {cmocka_unit_test(all_ranks_decide_alike),
                                     cmocka_unit_test(ranks_merge_under_a_mass_matrix),
                                     cmocka_unit_test(f_may_fail_on_one_rank)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
