/* gark-table list, show and analyze. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <gark/table.h>

#include "run.h"
#include "table/w_method.h"

static double number_at(const json_t* object, const char* key) {
  assert_true(json_is_number(json_object_get(object, key)));
  return json_number_value(json_object_get(object, key));
}

static const char* text_at(const json_t* object, const char* key) {
  assert_true(json_is_string(json_object_get(object, key)));
  return json_string_value(json_object_get(object, key));
}

static const json_t* partition_of(const json_t* findings, int part) {
  return json_array_get(json_object_get(findings, "partitions"), part);
}

static void every_method_is_listed_and_survives_a_file(void** state) {
  (void)state;
  json_t* list = json_of(RUN("list", "--json"));
  char* text = strdup(output_of(RUN("list")));
  int count = 0;
  for (; GARKTableBuiltinName(count); count++) {
    const char* name = GARKTableBuiltinName(count);
    assert_contains(text, name);
    assert_string_equal(text_at(json_array_get(list, count), "name"), name);
    write_file("shown.gark", output_of(RUN("show", name)));
    json_t* original = json_of(RUN("show", name, "--json"));
    json_t* copy = json_of(RUN("show", "--json", "shown.gark"));
    assert_true(json_equal(original, copy));
    json_decref(original);
    json_decref(copy);
  }
  assert_int_equal(json_array_size(list), count + 1);
  assert_string_equal(text_at(json_array_get(list, count), "name"), "rosw4");
  assert_near(number_at(json_array_get(list, count), "order"), 4, 0);
  assert_contains(text, "rosw4");
  json_decref(list);
  free(text);
}

static void show_gives_the_coefficients_for_the_partitions_asked_for(void** state) {
  (void)state;
  json_t* table = json_of(RUN("show", "lod-euler", "--explicit=0", "--implicit=2", "--json"));
  json_t* expected = json_loads("{\"name\": \"lod-euler\", \"a\": [[1.0, 0.0], [1.0, 1.0]],"
                                "\"b\": [1.0, 1.0], \"embedded\": null, \"partitions\": ["
                                "{\"kind\": \"implicit\", \"stages\": 1},"
                                "{\"kind\": \"implicit\", \"stages\": 1}]}",
                                0, NULL);
  assert_true(json_equal(table, expected));
  json_decref(table);
  json_decref(expected);
  assert_contains(output_of(RUN("show", "imim3", "--implicit", "3")), "stages 4 4 4 4");
}

static void the_top_level_has_the_verdicts_of_the_paper(void** state) {
  (void)state;
  const char* keys[] = {"internally_consistent", "stiffly_accurate", "algebraically_stable",
                        "stability_decoupled"};
  const struct {
    const char* name;
    int order;
    const char* verdicts;
  } cases[] = {{"imex2-decoupled", 2, "ynny"},
               {"imex2-monotone", 2, "yynn"},
               {"imex3-transposed", 3, "yynn"},
               {"imex4-transposed", 4, "yynn"},
               {"imim2-decoupled", 2, "nnyy"}};
  for (int k = 0; k < COUNT_OF(cases); k++) {
    json_t* findings = json_of(RUN("analyze", cases[k].name, "--json"));
    assert_int_equal(json_integer_value(json_object_get(findings, "order")), cases[k].order);
    for (int j = 0; j < COUNT_OF(keys); j++)
      assert_ptr_equal(json_object_get(findings, keys[j]),
                       json_boolean(cases[k].verdicts[j] == 'y'));
    json_decref(findings);
  }
}

static void a_missing_answer_has_its_reason(void** state) {
  (void)state;
  json_t* findings = json_of(RUN("analyze", "imex3-transposed", "--json", "--conditions", "3"));
  assert_true(json_is_null(json_object_get(findings, "semilinear_order")));
  assert_contains(text_at(json_object_get(findings, "why"), "semilinear_order"), "singular");
  assert_string_equal(text_at(partition_of(findings, 0), "stiff_limit"), "inf");
  assert_near(fabs(number_at(partition_of(findings, 1), "stiff_limit_others_at_minus_1")), 0.018,
              5e-4);
  assert_int_equal(json_array_size(json_object_get(findings, "failed_conditions")), 3);
  assert_int_equal(json_array_size(json_object_get(findings, "p_matrix")), 8);
  json_decref(findings);
  assert_contains(output_of(RUN("analyze", "imex3-transposed")),
                  "not applicable: the diagonal block is singular");
}

/* R = (1 + z0) / (1 - z1). */
static void r_is_given_at_a_point_and_in_a_limit(void** state) {
  (void)state;
  json_t* findings =
      json_of(RUN("analyze", "lod-euler", "--implicit=1", "--json", "--at", "2i,-1+2i"));
  const json_t* value = json_object_get(findings, "stability_function");
  assert_near(number_at(value, "re"), -0.25, 1e-15);
  assert_near(number_at(value, "im"), 0.75, 1e-15);
  json_decref(findings);
  assert_contains(output_of(RUN("analyze", "lod-euler", "--implicit=1", "--at=1,-inf")),
                  "|R| = 0\n");
  assert_contains(output_of(RUN("analyze", "lod-euler", "--implicit=1", "--at=-inf,0")),
                  "R is infinite");
}

static void rosw4_is_shown_but_not_as_a_table_file(void** state) {
  (void)state;
  json_t* shown = json_of(RUN("show", "ROSW4", "--json"));
  const json_t* last_row = json_array_get(json_object_get(shown, "C"), 6);
  assert_near(json_real_value(json_array_get(last_row, 2)), GARK_ROSW4.C[6][2], 0);
  assert_near(number_at(shown, "gamma"), GARK_ROSW4.gamma, 0);
  json_decref(shown);
  const char* text = output_of(RUN("show", "rosw4"));
  assert_contains(text, "not a table file");
  assert_contains(text, "\nm     6.01510122364717");
  write_file("rosw4.gark", text);
  check_failure(RUN("analyze", "rosw4.gark"), 1, "first line of a table file");
}

static void rosw4_has_orders_and_linear_stability_only(void** state) {
  (void)state;
  json_t* findings = json_of(RUN("analyze", "rosw4", "--implicit=1", "--json"));
  assert_near(number_at(findings, "order"), 4, 0);
  assert_near(number_at(findings, "embedded_order"), 3, 0);
  assert_true(json_is_true(json_object_get(findings, "stiffly_accurate")));
  assert_near(number_at(findings, "stiff_limit"), 0, 1e-10);
  assert_near(number_at(findings, "wedge_angle"), 90, 0.15);
  assert_near(number_at(partition_of(findings, 1), "stages"), 7, 0);
  const char* keys[] = {"monotonicity_radius", "algebraically_stable", "error_norm", "p_matrix"};
  for (int k = 0; k < COUNT_OF(keys); k++) {
    assert_true(json_is_null(json_object_get(findings, keys[k])));
    assert_contains(text_at(json_object_get(findings, "why"), keys[k]), "linearly implicit");
  }
  json_decref(findings);
  assert_null(strstr(output_of(RUN("analyze", "rosw4", "--implicit=0")), "P = "));
  check_failure(RUN("analyze", "auto"), 1, "picks a method");
}

static void the_printed_gamma_is_reported_as_order_one(void** state) {
  (void)state;
  write_file("misprint.gark", "gark-table 1\nstages 2 2\nlet g = (1 - sqrt(2))/2\n"
                              "0 0 | 0 0\n1 0 | 1 0\ng 0 | g 0\n1/2 1/2 | 1-g g\n"
                              "b 1/2 1/2 | 1-g g\n");
  json_t* findings = json_of(RUN("analyze", "misprint.gark", "--json"));
  assert_near(number_at(findings, "order"), 1, 0);
  assert_near(number_at(partition_of(findings, 0), "order"), 2, 0);
  json_decref(findings);
  const char* report = output_of(RUN("analyze", "misprint.gark"));
  assert_contains(report, "Failed conditions of order 2: 2\n");
  assert_contains(report, "b[1].c[1,1] = 1/2");
}

static void too_few_digits_are_named_as_the_likely_cause(void** state) {
  (void)state;
  write_file("rounded.gark", "gark-table 1\nstages 3\n0 0 0\n0.5 0 0\n-1 2 0\n"
                             "b 0.16667 0.66667 0.16667\n");
  assert_contains(output_of(RUN("analyze", "rounded.gark")), "more digits");
  assert_null(strstr(output_of(RUN("analyze", "ark5")), "more digits"));
}

static void too_many_copies_of_a_partition_are_refused(void** state) {
  (void)state;
  enum { STAGES = 17, SIZE = STAGES * STAGES };
  GARKTable table = GARKTableCreate("long", 1, (int[]){STAGES}, (double[SIZE]){0},
                                    (double[STAGES]){1}, NULL, NULL, 0);
  FILE* file = fopen("long.gark", "w");
  assert_non_null(file);
  assert_ok(GARKTableWrite(table, file));
  assert_ok(fclose(file));
  GARKTableFree(&table);
  check_failure(RUN("show", "long.gark", "--explicit=16"), 1, "272 stages");
}

static void the_report_has_a_column_for_each_partition(void** state) {
  (void)state;
  const char* report = output_of(RUN("analyze", "lod-euler", "--implicit", "12"));
  assert_contains(report, "part 12\n");
  assert_contains(report, "P has 13 rows");
  assert_contains(output_of(RUN("analyze", "imex2-decoupled")), "1.6055      1.6055           0\n");
}

static void odd_names_and_numbers_still_make_json(void** state) {
  (void)state;
  write_file("\"\xff\n.gark", "gark-table 1\nstages 1 1\n1e300 0\n1e300 1e300\nb 1e300 1e300\n");
  json_t* findings = json_of(RUN("analyze", "\"\xff\n.gark", "--json"));
  assert_near(number_at(findings, "order"), 0, 0);
  assert_contains(text_at(json_object_get(findings, "why"), "smallest_p_eigenvalue"), "overflow");
  json_decref(findings);
  assert_ok(remove("\"\xff\n.gark"));
}

static void wrong_command_lines_are_explained(void** state) {
  (void)state;
  check_failure(RUN(NULL), 2, "give a command");
  check_failure(RUN("analyse", "ark3"), 2, "\"analyse\" is not a command");
  check_failure(RUN("show"), 2, "one method");
  check_failure(RUN("list", "ark3"), 2, "no method");
  check_failure(RUN("show", "ark3", "--range=2"), 2, "show has no option --range");
  check_failure(RUN("analyze", "ark3", "--jsno"), 2, "no option --jsno");
  check_failure(RUN("analyze", "ark3", "--at"), 2, "--at needs a value");
  check_failure(RUN("analyze", "ark3", "--at=1,2j"), 2, "such as");
  check_failure(RUN("analyze", "ark3", "--implicit=1.5"), 2, "whole number");
  assert_contains(output_of(RUN("plot", "--help")), "usage:");
  assert_contains(output_of(RUN("--version")), "gark-table ");
}

static void wrong_methods_are_explained(void** state) {
  (void)state;
  check_failure(RUN("analyze", "imim5"), 1, "imim5");
  check_failure(RUN("analyze", "ark3", "--implicit=2"), 1, "imim3");
  check_failure(RUN("analyze", "imim3", "--implicit=16", "--explicit=1"), 1, "1 to 16");
  check_failure(RUN("analyze", "ark3", "--at=1"), 1, "2 partitions");
  check_failure(RUN("analyze", "ark3", "--at=1,nan"), 1, "finite");
  write_file("short.gark", "gark-table 1\nstages 2\n0 0\n1\nb 1 0\n");
  check_failure(RUN("analyze", "short.gark", "--json"), 1, "short.gark:4:");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_method_is_listed_and_survives_a_file),
      cmocka_unit_test(show_gives_the_coefficients_for_the_partitions_asked_for),
      cmocka_unit_test(the_top_level_has_the_verdicts_of_the_paper),
      cmocka_unit_test(a_missing_answer_has_its_reason),
      cmocka_unit_test(r_is_given_at_a_point_and_in_a_limit),
      cmocka_unit_test(rosw4_is_shown_but_not_as_a_table_file),
      cmocka_unit_test(rosw4_has_orders_and_linear_stability_only),
      cmocka_unit_test(the_printed_gamma_is_reported_as_order_one),
      cmocka_unit_test(too_few_digits_are_named_as_the_likely_cause),
      cmocka_unit_test(too_many_copies_of_a_partition_are_refused),
      cmocka_unit_test(the_report_has_a_column_for_each_partition),
      cmocka_unit_test(odd_names_and_numbers_still_make_json),
      cmocka_unit_test(wrong_command_lines_are_explained),
      cmocka_unit_test(wrong_methods_are_explained),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
