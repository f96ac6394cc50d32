/* Table files that must be read, and read right. */
#include <float.h>
#include <locale.h>
#include <math.h>
#include <uchar.h>

#include "table/round_trip.h"
#include "table/tables.h"

static GARKTable parse(const void* bytes, size_t size) {
  GARKTable table = NULL;
  GarkError error = {0};
  gark_table_parse(bytes, size, "dir/t.gark", &table, &error);
  assert_string_equal(error.text, "");
  return table;
}

static void version_one_is_read_for_ever(void** state) {
  (void)state;
  GARKTable file = bound_to(SAMPLE_FILE, "ie");
  GARKTable builtin = bound_to("imex2-monotone", "ie");
  assert_string_equal(file->name, "monotone sample");
  assert_true(same_bits(file->a, builtin->a, 16) && same_bits(file->b, builtin->b, 4));
  assert_true(same_bits(file->embedded, (double[]){1, 0, 1.25, -0.25}, 4));
  assert_true(reads_back(file));
  check_orders(file, 2, 1);
  GARKTableFree(&builtin);
}

static void every_method_reads_back_exactly(void** state) {
  (void)state;
  for (int method = 0; GARKTableBuiltinName(method); method++) {
    GARKTable table = load(GARKTableBuiltinName(method), 3);
    assert_true(reads_back(table));
    GARKTableFree(&table);
  }
}

static void any_number_and_name_reads_back_exactly(void** state) {
  (void)state;
  enum { SIZE = 40 };
  double a[SIZE * SIZE] = {-0.0, DBL_MAX, DBL_MIN, DBL_TRUE_MIN, -1.0 / 3, 1e23, 0.1};
  uint64_t seed = 2;
  for (int i = 7; i < SIZE * SIZE; i++)
    a[i] = ldexp(test_random(&seed, -1, 1), (int)test_random(&seed, -1000, 1000));
  const char* names[] = {" #1 \"x\"\n\xce\xb3, ", "=b", "a,b;c|d"};
  for (int k = 0; k < COUNT_OF(names); k++) {
    GARKTable table = GARKTableCreate(names[k], 2, (int[]){1, SIZE - 1}, a, a, a + 9, NULL, 0);
    assert_true(reads_back(table));
    GARKTableFree(&table);
  }
}

static void check_variant(const void* bytes, size_t size) {
  GARKTable table = parse(bytes, size);
  assert_int_equal(table->size, 2);
  assert_true(same_bits(table->a, (double[]){0.5, -0.25, 1, 0}, 4));
  assert_true(same_bits(table->b, (double[]){1, 1}, 2));
  assert_string_equal(table->name, "t.gark");
  GARKTableFree(&table);
}

static void files_as_people_save_them_give_the_same_table(void** state) {
  (void)state;
  const char* texts[] = {
      "gark-table 1\nstages 1 1\n0.5 -0.25\n1 0\nb 1 1",
      "\xef\xbb\xbfgark-table 1\r\nstages 1 1\r\n\r\n0.5\t-0.25 \r\n1\t0\r\nb\t1\t1\r\n\x1a",
      "# caf\xe9\rGARK-TABLE 1\rStages: 1 | 1\r5.0D-1 -2.5E-1\r1.0d0 0.\rB = +1 1\r",
      "gark-table,1,\nstages,1,1\n,,\nlet,x,=,1/4\n0.5,-x,\n1,0,\nb,1,1\n",
      "\"gark-table\";\"1\"\nstages;1;1\n\"1 - 1/2\";\"-0.25\"\n1;0\nb;1;1\n",
      "gark-table 1\nstages 1 1\n1\u20442\u00a0\u22120.25\n2 \u00d7 0.5 & 0\nb 1 1 # \U0001F600",
      "\u200egark-table 1\nstages 1 1\n0.5 \u2223 -0.25\n2 \u2217 0.5 \u2223 0\nb 1 1",
      "gark-table 1\nLET Ab_1 = 2\nstages 1 1\naB_1**-1 -2^-2\n===\n( 3 -2 ) 0\nb Sqrt (1) 1",
      "gark-table 1\nstages 1 1\n| 1/2 | 1/2 | -1/4 |\n|--|--|\n0 | 1 | 0\n b | 1 | 1",
      "sep=;\ngark-table;1\nstages;1;1\n0.5;-0.25\n1;0\nb;1;1\n",
      "```text\ngark-table 1\nstages 1 1\n0.5 -0.25\n1 0\nb 1 1\n```\n",
  };
  for (int k = 0; k < COUNT_OF(texts); k++) check_variant(texts[k], strlen(texts[k]));
}

static void wide_encodings_give_the_same_table(void** state) {
  (void)state;
  const char16_t text[] =
      u"\ufeffgark-table 1 # \u03b3\r\nstages 1 1\r\n.5 \u2212.25\r\n1 0\nb 1 1";
  for (int variant = 0; variant < 8; variant++) {
    const int width = variant & 1 ? 4 : 2;
    const bool big_endian = variant & 2;
    unsigned char bytes[4 * COUNT_OF(text)];
    size_t size = 0;
    for (const char16_t* c = variant & 4 ? text : text + 1; *c; c++)
      for (int i = 0; i < width; i++)
        bytes[size++] = (unsigned char)((uint32_t)*c >> (8 * (big_endian ? width - 1 - i : i)));
    check_variant(bytes, size);
  }
}

static void operators_bind_as_in_mathematics(void** state) {
  (void)state;
  const char text[] = "gark-table 1\nstages 2\n1-2-3 8/4/2\n1+2*3 2^3^2\nb -2^2 2*-3";
  GARKTable table = parse(text, strlen(text));
  assert_true(same_bits(table->a, (double[]){-4, 1, 7, 512}, 4));
  assert_true(same_bits(table->b, (double[]){-4, -6}, 2));
  GARKTableFree(&table);
}

static void a_failed_write_is_reported(void** state) {
  (void)state;
  FILE* read_only = fopen(SAMPLE_FILE, "r");
  assert_non_null(read_only);
  GARKTable table = load("ark3", 0);
  assert_int_equal(GARKTableWrite(table, read_only), ARK_ILL_INPUT);
  GARKTableFree(&table);
  fclose(read_only);
}

static void a_locale_with_a_decimal_comma_changes_nothing(void** state) {
  if (!setlocale(LC_ALL, "de_DE")) skip();
  assert_string_equal(localeconv()->decimal_point, ",");
  version_one_is_read_for_ever(state);
  any_number_and_name_reads_back_exactly(state);
  assert_non_null(setlocale(LC_ALL, "C"));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(version_one_is_read_for_ever),
      cmocka_unit_test(every_method_reads_back_exactly),
      cmocka_unit_test(any_number_and_name_reads_back_exactly),
      cmocka_unit_test(files_as_people_save_them_give_the_same_table),
      cmocka_unit_test(wide_encodings_give_the_same_table),
      cmocka_unit_test(operators_bind_as_in_mathematics),
      cmocka_unit_test(a_failed_write_is_reported),
      cmocka_unit_test(a_locale_with_a_decimal_comma_changes_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
