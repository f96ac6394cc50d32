/* Merging on a vector without host data, where no Jacobians can be added. */
#include "sealed.h"
#include "support/chain.h"

static void every_solver_without_a_matrix_merges(void** state) {
  (void)state;
  const char* choices[] = {"default",  "attached Krylov", "preconditioner",
                           "embedded", "attached Newton", "fixedpoint"};
  for (int i = 0; i < 2 * COUNT_OF(choices); i++) {
    print_message("%s, mass %d\n", choices[i / 2], i % 2);
    Chain chain = {.cells = 3, .stiffness = 1e6, .inside = sealed_inside};
    chain_start(&chain, sealed_create(6));
    chain_set_mass(&chain, i % 2 ? MATRIX_FREE_MASS : NO_MASS);
    chain_choose_both(&chain, choices[i / 2]);
    chain_check_merged_run(&chain);
    chain_free(&chain);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_solver_without_a_matrix_merges)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
