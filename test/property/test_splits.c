/* However a stiff problem is split, the answer is right, and costs few more steps than unsplit.
 *
 *   test_property_splits [--count N] [--seed FIRST] [--family NAME] [--method NAME] [--verbose]
 *
 * runs N seeds of each family. Problems that break a rule are always printed. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "property/draw.h"
#include "property/reference.h"
#include "property/trial.h"
#include "support/check.h"

enum { MAX_TOLERANCES = 100, MAX_STEP_RATIO = 3 };

/* A split run has stalled after STALL_STEPS more than STALL_RATIO times the unsplit steps. */
enum { MAX_UNSPLIT_STEPS = 20000, STALL_STEPS = 2000, STALL_RATIO = 20 };

static const char* const family_names[FAMILY_COUNT] = {"linear", "mass-action", "diffusion"};
static const long default_counts[FAMILY_COUNT] = {300, 150, 50};

static struct {
  long count, first_seed;
  const char *family, *method;
  bool verbose;
} asked = {.first_seed = 1};

typedef struct {
  long problems, set_aside, wrong, failed, failed_unsplit, split_steps, unsplit_steps;
  double worst_error;
  long worst_seed;
} Tally;

/* A species that is absent may catalyse its own making, and then round-off decides the outcome. */
static bool is_stable(const Network* network, const Solution* right) {
  static Network seeded;
  Solution outcome;
  seeded = *network;
  for (int i = 0; i < network->size; i++) seeded.initial[i] += 1e-2 * network->atol;
  return solve_by_cvode(&seeded, network->rtol * 1e-3, &outcome) &&
         network_error(network, &outcome, right, network->output_count) <= MAX_TOLERANCES;
}

/* False for a problem so ill-conditioned that CVODE, too, is far off at its tolerances. */
static bool find_reference(Family family, const Network* network, Solution* right) {
  if (family == FIRST_ORDER) {
    solve_by_exponential(network, right);
    return true;
  }
  Solution loose;
  return solve_by_cvode(network, network->rtol * 1e-3, right) && is_stable(network, right) &&
         solve_by_cvode(network, network->rtol, &loose) &&
         network_error(network, &loose, right, network->output_count) <= MAX_TOLERANCES;
}

static void print_problem(Family family, long seed, const Network* network, const Outcome* split,
                          const Outcome* unsplit) {
  static const char* const gifts[] = {"f alone", "pattern", "Jacobian"};
  printf("%s %ld (n %d, %s%.*s, rtol %.0e, %s%s): split/unsplit steps %ld/%ld, error %.3g/%.3g, "
         "flag %d/%d %s%s%s\n",
         family_names[family], seed, network->size, network->has_explicit_part ? "E" : "",
         network->implicit_parts, "III", network->rtol, gifts[network->gives],
         network->declares_linearity ? ", linearity" : "", split->steps, unsplit->steps,
         split->error, unsplit->error, split->flag, unsplit->flag, split->message,
         *unsplit->message ? " / " : "", unsplit->message);
}

static void try_seed(Family family, long seed, const char* method, Tally* tally) {
  Network network;
  Solution right;
  draw_network(family, seed, &network);
  tally->problems++;
  if (!find_reference(family, &network, &right)) {
    printf("%s %ld: set aside, since CVODE does not solve it\n", family_names[family], seed);
    tally->set_aside++;
    return;
  }
  Outcome unsplit = trial_run((Trial){method, false, MAX_UNSPLIT_STEPS}, &network, &right);
  long stall = STALL_STEPS + STALL_RATIO * unsplit.steps;
  Outcome split = trial_run((Trial){method, true, stall}, &network, &right);
  double error = split.error > unsplit.error ? split.error : unsplit.error;
  if (error > tally->worst_error) tally->worst_error = error, tally->worst_seed = seed;
  tally->wrong += error > MAX_TOLERANCES;
  if (unsplit.flag) {
    tally->failed_unsplit++;
  } else {
    tally->failed += split.flag != 0;
    tally->split_steps += split.steps;
    tally->unsplit_steps += unsplit.steps;
  }
  if (asked.verbose || error > MAX_TOLERANCES || split.flag || unsplit.flag)
    print_problem(family, seed, &network, &split, &unsplit);
}

static void check_family(Family family, const char* method) {
  if (asked.family && strcmp(asked.family, family_names[family]) != 0) skip();
  Tally tally = {0};
  long count = asked.count ? asked.count : default_counts[family];
  for (long k = 0; k < count; k++) try_seed(family, asked.first_seed + k, method, &tally);
  printf("%s: %ld problems, %ld set aside, %ld wrong, %ld failed split only, %ld failed unsplit; "
         "%ld steps split, %ld unsplit; worst error %.3g tolerances, at seed %ld\n",
         family_names[family], tally.problems, tally.set_aside, tally.wrong, tally.failed,
         tally.failed_unsplit, tally.split_steps, tally.unsplit_steps, tally.worst_error,
         tally.worst_seed);
  assert_int_equal(tally.wrong, 0);
  assert_int_equal(tally.failed, 0);
  assert_between(tally.split_steps, 0, MAX_STEP_RATIO * tally.unsplit_steps);
  /* The rules above say nothing about these problems, so they must be rare. */
  const long rare = 1 + count / 50;
  assert_between(tally.set_aside + tally.failed_unsplit, 0, rare);
}

static void first_order_networks(void** state) {
  (void)state;
  check_family(FIRST_ORDER, asked.method);
}

static void mass_action_networks(void** state) {
  (void)state;
  check_family(MASS_ACTION, asked.method);
}

static void rough_diffusion(void** state) {
  (void)state;
  check_family(DIFFUSION, asked.method);
}

static bool read_number(const char* text, long least, long* number) {
  char* end = NULL;
  *number = strtol(text, &end, 10);
  return end != text && !*end && *number >= least && *number < INT_MAX;
}

static bool read_option(const char* name, const char* value) {
  if (strcmp(name, "--count") == 0) return read_number(value, 1, &asked.count);
  if (strcmp(name, "--seed") == 0) return read_number(value, 0, &asked.first_seed);
  if (strcmp(name, "--method") == 0) {
    asked.method = value;
    return true;
  }
  for (int family = 0; family < FAMILY_COUNT; family++)
    if (strcmp(value, family_names[family]) == 0) asked.family = value;
  return strcmp(name, "--family") == 0 && asked.family == value;
}

int main(int argc, char* argv[]) {
  for (int k = 1; k < argc; k++) {
    if (strcmp(argv[k], "--verbose") == 0) {
      asked.verbose = true;
    } else if (k + 1 < argc && read_option(argv[k], argv[k + 1])) {
      k++;
    } else {
      fprintf(stderr,
              "usage: %s [--count N] [--seed FIRST] [--family linear|mass-action|diffusion] "
              "[--method NAME] [--verbose]\n",
              argv[0]);
      return 2;
    }
  }
  setvbuf(stdout, NULL, _IOLBF, 0); /* so that lines stay whole beside those on stderr */
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(first_order_networks),
      cmocka_unit_test(mass_action_networks),
      cmocka_unit_test(rough_diffusion),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
