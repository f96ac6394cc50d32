/* Table files that must be refused, with the place and the cause. */
#include "support/check.h"
#include "table/round_trip.h"

#define HEAD "gark-table 1\nstages 2 1\n"
#define MATRIX HEAD "0 0 0\n1 0 1\n1 0 1\n"

static void check_refused(const char* text, size_t size, const char* place, const char* cause) {
  GARKTable table = NULL;
  GarkError error;
  assert_int_equal(gark_table_parse(text, size, "t", &table, &error), ARK_ILL_INPUT);
  assert_null(table);
  assert_contains(error.text, place);
  assert_contains(error.text, cause);
}

static void mistakes_get_their_line_column_and_cause(void** state) {
  (void)state;
  const char* cases[][3] = {
      {"", "t:1:1: ", "expected \"gark-table 1\""},
      {"# title\r\n\r\nstages 1", "t:3:1: ", "expected \"gark-table 1\""},
      {"gark-table 2", "t:1:12: ", "newer library"},
      {"gark-table 1\n0 0", "t:2:1: ", "\"stages\""},
      {"gark-table 1\nstages 1.5", "t:2:8: ", "whole number"},
      {"gark-table 1\nstages 1 0", "t:2:10: ", "at least one"},
      {"gark-table 1\nstages 200 99999999999999999999", "t:2:12: ", "at most 256 stages"},
      {"gark-table 1\nstages 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1", "t:2:40: ", "16 partitions"},
      {HEAD "stages 1", "t:3:1: ", "one table"},
      {HEAD "name a\nname b", "t:4:1: ", "second \"name\""},
      {HEAD "name", "t:3:5: ", "1 to 63 characters"},
      {HEAD "0 0", "t:3:4: ", "has 2 entries, but needs 3"},
      {HEAD "0,,0", "t:3:5: ", "Zeros must be written"},
      {HEAD "0 1 - 1", "t:3:8: ", "is one entry"},
      {HEAD "0 0 0 7 8 9", "t:3:7: ", "more than 3 entries"},
      {HEAD "0,5 0", "t:3:2: ", "decimal comma"},
      {HEAD "0;0,5;1", "t:3:4: ", "decimal comma"},
      {HEAD "0 | 0 0", "t:3:3: ", "ends no partition"},
      {HEAD "1 | 1/2 0 | 1", "t:3:1: ", "own partition is 1/2"},
      {HEAD "0 2x 0", "t:3:4: ", "expected an operator"},
      {HEAD "0 1.2.3 0", "t:3:6: ", "expected an operator"},
      {HEAD "0 1/0 0", "t:3:4: ", "division by zero"},
      {HEAD "0 sqrt(-1) 0", "t:3:3: ", "negative"},
      {HEAD "0 1e999 0", "t:3:3: ", "too large"},
      {HEAD "0 9^999 0", "t:3:4: ", "not a finite"},
      {HEAD "0 (1 0", "t:3:6: ", "\")\""},
      {HEAD "0 0 1 +\n", "t:3:8: ", "expected a number"},
      {HEAD "0 nan 0", "t:3:3: ", "\"nan\" is not"},
      {HEAD "\u22121 \u03b3 0", "t:3:4: ", "U+03B3"},
      {HEAD "0 \x96", "t:3:3: ", "save the file as UTF-8"},
      {HEAD "let x = 1\nlet X = 2", "t:4:5: ", "already defined"},
      {HEAD "let b = 1", "t:3:5: ", "no keyword"},
      {HEAD "let x = 0,5", "t:3:11: ", "the end of the line"},
      {HEAD "0 0 0\nb 1 0 1", "t:4:1: ", "has 1 rows here, but needs 3"},
      {MATRIX, "t:6:1: ", "a line \"b\""},
      {MATRIX "1 0 1", "t:6:1: ", "expected \"b\""},
      {MATRIX "b 1 0 1\nb 1 0 1", "t:7:1: ", "second time"},
  };
  for (int k = 0; k < COUNT_OF(cases); k++)
    check_refused(cases[k][0], strlen(cases[k][0]), cases[k][1], cases[k][2]);
}

static void limits_hold(void** state) {
  (void)state;
  char* text = calloc(GARK_MAX_FILE_SIZE + 1, 1);
  assert_non_null(text);
  const size_t head = (size_t)sprintf(text, HEAD);
  const char* cases[][3] = {{"(", "t:3:34: ", "32 deep"},
                            {"7", "t:3:1: ", "400 digits"},
                            {"\0", "t:3:1: ", "not Unicode text"}};
  for (int k = 0; k < COUNT_OF(cases); k++) {
    memset(text + head, cases[k][0][0], 100000);
    check_refused(text, head + 100000, cases[k][1], cases[k][2]);
  }
  check_refused(text, GARK_MAX_FILE_SIZE + 1, "t: ", "at most 8 MiB");

  size_t size = head;
  for (int i = 0; i <= 256; i++) size += (size_t)sprintf(text + size, "let x%d = 1\n", i);
  check_refused(text, size, "t:259:5: ", "256 constants");
  free(text);
}

static size_t mutate(char* text, size_t size, uint64_t* seed) {
  static const char LIKELY[] = "0123456789 \n\r\t,;|#+-*/^().=eDb\"";
  const size_t at = (size_t)test_random(seed, 0, (double)size);
  const double choice = test_random(seed, 0, 1);
  if (choice < 0.3) {
    memmove(text + at, text + at + 1, size - at - 1);
    return size - 1;
  }
  if (choice < 0.6) memmove(text + at + 1, text + at, size++ - at);
  if (choice < 0.9)
    text[at] = LIKELY[(int)test_random(seed, 0, sizeof LIKELY - 1)];
  else
    text[at] = (char)(int)test_random(seed, -128, 128);
  return size;
}

static void mutated_files_are_read_or_refused_cleanly(void** state) {
  (void)state;
  char sample[1000];
  FILE* file = fopen(SAMPLE_FILE, "rb");
  assert_non_null(file);
  const size_t sample_size = fread(sample, 1, sizeof sample, file);
  fclose(file);

  uint64_t seed = 3;
  int outcomes[MISHANDLED + 1] = {0};
  for (int trial = 0; trial < 10000; trial++) {
    char text[sizeof sample + 4];
    memcpy(text, sample, sample_size);
    size_t size = sample_size;
    for (int edit = 0; edit <= trial % 4; edit++) size = mutate(text, size, &seed);
    outcomes[try_input(text, size)]++;
  }
  assert_int_equal(outcomes[MISHANDLED], 0);
  assert_true(outcomes[ACCEPTED] > 1000 && outcomes[REFUSED] > 1000);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(mistakes_get_their_line_column_and_cause),
      cmocka_unit_test(limits_hold),
      cmocka_unit_test(mutated_files_are_read_or_refused_cleanly),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
