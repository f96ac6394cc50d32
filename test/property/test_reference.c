/* The matrix exponential that the random splits are judged by. */
#include <math.h>

#include "property/draw.h"
#include "property/reference.h"
#include "support/check.h"

/* Two species swap at the rate k, and both decay at the rate 1, so their mean is exp(-t) / 2. */
static void stiffness_costs_no_digits(void** state) {
  (void)state;
  for (int decade = 2; decade <= 14; decade += 3) {
    double k = pow(10, decade);
    Network network = {.size = 2, .reaction_count = 4, .initial = {1}, .output_count = 1};
    network.times[0] = 3;
    for (int i = 0; i < 2; i++) {
      network.reactions[i] = (Reaction){{i, NOBODY}, {1 - i, NOBODY}, k, 0, 0};
      network.reactions[2 + i] = (Reaction){{i, NOBODY}, {NOBODY, NOBODY}, 1, 0, 0};
    }
    Solution solution;
    solve_by_exponential(&network, &solution);
    for (int i = 0; i < 2; i++) assert_near(solution.at[0][i], exp(-3) / 2, 1e-14);
  }
}

static void cvode_agrees_on_random_networks(void** state) {
  (void)state;
  for (long seed = 1; seed <= 30; seed++) {
    Network network;
    Solution exact, by_cvode;
    draw_network(FIRST_ORDER, seed, &network);
    network.rtol = 1e-6;
    network.atol = 1e-9;
    solve_by_exponential(&network, &exact);
    assert_true(solve_by_cvode(&network, 1e-9, &by_cvode));
    assert_between(network_error(&network, &by_cvode, &exact, network.output_count), 0, 0.2);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(stiffness_costs_no_digits),
      cmocka_unit_test(cvode_agrees_on_random_networks),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
