/* gark-table plot. What is drawn is read from the script, which a stand-in for gnuplot hands back
 * as the picture. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "run.h"

static int save_path(void** state) {
  const char* path = getenv("PATH");
  *state = strdup(path ? path : "");
  return *state == NULL;
}

static int restore_path(void** state) {
  const int status = setenv("PATH", *state, 1);
  free(*state);
  return status;
}

static void replace_gnuplot(const char* script) {
  mkdir("stand-in", 0700);
  write_file("stand-in/gnuplot", script);
  assert_ok(chmod("stand-in/gnuplot", 0700));
  assert_ok(setenv("PATH", "stand-in", 1));
}

static void echo_scripts(void) {
  replace_gnuplot("#!/bin/sh\ncommand -p cat\n");
}

static void check_file(const char* path, const char* part) {
  char* text = read_file(path);
  assert_contains(text, part);
  free(text);
}

static void both_regions_come_in_both_formats(void** state) {
  (void)state;
  const char* regions[] = {"stability", "monotonicity"};
  for (int k = 0; k < COUNT_OF(regions); k++) {
    remove("region.PNG");
    remove("region.svg");
    output_of(RUN("plot", "lod-euler", "--partition=1", "--region", regions[k], "region.PNG"));
    check_file("region.PNG", "\x89PNG");
    output_of(RUN("plot", "-o", "region.svg", "imex2-monotone", "--region", regions[k]));
    check_file("region.svg", "of partition 1 (implicit)");
    check_file("region.svg", "</svg>");
  }
}

/* Moves to the numbers of the next data block of that name. */
static char* data_after(char* text, const char* opening) {
  assert_contains(text, opening);
  return strstr(text, opening) + strlen(opening);
}

/* At alpha = 1/2 the region is the triangle between r = 1 and r = sqrt(2). */
static void the_papers_figure_has_its_two_regions(void** state) {
  (void)state;
  echo_scripts();
  output_of(RUN("plot", "imex2-monotone:1/4", "imex2-monotone:1/2", "--region=monotonicity",
                "figure.svg"));
  char* script = read_file("figure.svg");
  char* at = data_after(script, "$edge << END\n0 0\n");
  assert_near(strtod(at, &at), 1.0 / 3, 1e-8);
  at = data_after(at, "$edge << END\n0 0\n");
  int points = 0;
  for (; strncmp(at, "\n0 0\nEND", 8) != 0; points++) {
    const double explicit_r = strtod(at, &at), implicit_r = strtod(at, &at);
    assert_near(explicit_r + implicit_r / sqrt(2), 1, 1e-8);
  }
  assert_true(points > 100);
  free(script);
}

/* Forward Euler, before any backward Euler step, is stable where |1 + z| <= 1. */
static void the_shaded_region_is_the_stable_one(void** state) {
  (void)state;
  echo_scripts();
  output_of(RUN("plot", "lod-euler", "--partition=0", "--range=3", "disc.svg"));
  char* script = read_file("disc.svg");
  char* at = data_after(script, "$shade << END\n");
  const int count = (int)strtol(at, &at, 10);
  double x[512] = {0};
  assert_between(count, 100, COUNT_OF(x));
  for (int k = 0; k < count; k++) x[k] = strtod(at, &at);
  assert_near(x[0], -3, 0);
  for (int row = 0; row < count; row++) {
    const double y = strtod(at, &at);
    for (int k = 0; k < count; k++)
      assert_int_equal(strtol(at, &at, 10), hypot(1 + x[k], y) <= 1 + 1e-6 ? 2 : 0);
  }
  free(script);
}

static void rosw4_has_a_panel_for_each_factor_and_one_for_the_rest(void** state) {
  (void)state;
  output_of(RUN("plot", "rosw4", "--implicit=1", "rosw4.svg"));
  check_file("rosw4.svg", ">rosw4<");
  check_file("rosw4.svg", "of partition 0 (explicit)");
  check_file("rosw4.svg", "of partition 1 (implicit)");
  check_failure(RUN("plot", "rosw4", "--region=monotonicity", "rosw4.svg"), 1, "linearly implicit");
}

static void names_and_paths_stay_text(void** state) {
  (void)state;
  const char* picture = "|it's \"a\" `date` $HOME @b; c.svg";
  remove(picture);
  write_file("named.gark", "gark-table 1\nname it's `date` @a x_1^2 {b} <i> \\n $1 %s\n"
                           "stages 1 1\n0 0\n1 1\nb 1 1\n");
  output_of(RUN("plot", "named.gark", "--region=monotonicity", picture));
  check_file(picture, ">it's `date` @a x_1^2 {b} &lt;i> \\n $1 %s<");
  assert_ok(remove(picture));
}

static void a_failure_keeps_the_earlier_picture(void** state) {
  (void)state;
  write_file("kept.png", "earlier");
  replace_gnuplot("#!/bin/sh\necho half a picture\necho out of ink >&2\nexit 1\n");
  check_failure(RUN("plot", "ark3", "--region=monotonicity", "kept.png"), 1, "out of ink");
  assert_ok(remove("stand-in/gnuplot"));
  check_failure(RUN("plot", "ark3", "--region=monotonicity", "kept.png"), 1, "install it");
  check_file("kept.png", "earlier");
}

static void what_cannot_be_drawn_is_explained(void** state) {
  (void)state;
  check_failure(RUN("plot", "ark3"), 2, "the name of a picture");
  check_failure(RUN("plot", "ark3", "a.pdf"), 2, ".png or .svg");
  check_failure(RUN("plot", "ark3", "a.png", "--range=0"), 2, "--range takes");
  check_failure(RUN("plot", "ark3", "a.png", "--region=all"), 2, "stability or monotonicity");
  check_failure(RUN("plot", "ark3", "a.png", "--partition=2"), 1, "no partition 2");
  check_failure(RUN("plot", "imim2", "imim3", "--implicit=8", "a.png"), 1, "16 panels");
  check_failure(RUN("plot", "ark3", "--explicit=0", "--region=monotonicity", "a.png"), 1,
                "interval");
  check_failure(RUN("plot", "ark3", "--region=monotonicity", "absent/a.png"), 1, "absent/a.png");
  assert_int_not_equal(access("a.png", F_OK), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(both_regions_come_in_both_formats),
      cmocka_unit_test_setup_teardown(the_papers_figure_has_its_two_regions, save_path,
                                      restore_path),
      cmocka_unit_test_setup_teardown(the_shaded_region_is_the_stable_one, save_path, restore_path),
      cmocka_unit_test(rosw4_has_a_panel_for_each_factor_and_one_for_the_rest),
      cmocka_unit_test(names_and_paths_stay_text),
      cmocka_unit_test_setup_teardown(a_failure_keeps_the_earlier_picture, save_path, restore_path),
      cmocka_unit_test(what_cannot_be_drawn_is_explained),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
