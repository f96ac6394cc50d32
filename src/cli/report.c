/* The findings, laid out for people: a question in each row, a partition in each column. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "cli/findings.h"

enum {
  LABEL_WIDTH = 36,
  CELL_WIDTH = 12,
  CELL_SIZE = 32,
  COLUMNS_PER_PAGE = 5,
  LARGEST_PRINTED_P = 12,
  MAX_NOTES = 32 * (GARK_MAX_PARTITIONS + 1) /* one for each cell */
};

/* The distinct reasons for missing answers. */
typedef struct {
  int count;
  const char* texts[MAX_NOTES];
} Notes;

static int note_number(Notes* notes, const char* text) {
  int k = 0;
  while (k < notes->count && strcmp(notes->texts[k], text) != 0) k++;
  if (k == notes->count && k < MAX_NOTES) notes->texts[notes->count++] = text;
  return k + 1;
}

static const char* reason_for(const json_t* object, const char* key) {
  return json_string_value(json_object_get(json_object_get(object, "why"), key));
}

static const char* format_value(const json_t* value, char cell[CELL_SIZE]) {
  if (json_is_string(value)) return json_string_value(value);
  if (json_is_boolean(value)) return json_is_true(value) ? "yes" : "no";
  snprintf(cell, CELL_SIZE, "%.5g", json_number_value(value));
  return cell;
}

static const char* format_answer(const json_t* object, const char* key, Notes* notes,
                                 char cell[CELL_SIZE]) {
  const json_t* value = json_object_get(object, key);
  if (!value) return "";
  if (!json_is_null(value)) return format_value(value, cell);
  snprintf(cell, CELL_SIZE, "[%d]", note_number(notes, reason_for(object, key)));
  return cell;
}

/* The columns `begin` to `end` - 1, where the method comes before partition 0. */
typedef struct {
  const json_t* findings;
  int begin, end;
  Notes* notes;
} Page;

static void print_row(const Page* page, const char* label, const char* key) {
  const json_t* partitions = json_object_get(page->findings, "partitions");
  printf("  %-*s", LABEL_WIDTH - 2, label);
  int blanks = 0;
  for (int q = page->begin; q < page->end; q++) {
    const json_t* column = q == GARK_WHOLE_METHOD ? page->findings : json_array_get(partitions, q);
    char cell[CELL_SIZE];
    const char* text = format_answer(column, key, page->notes, cell);
    if (*text) printf("%*s", (blanks + 1) * CELL_WIDTH, text);
    blanks = *text ? 0 : blanks + 1;
  }
  putchar('\n');
}

static void print_page(const Page* page) {
  printf("\n%*s", LABEL_WIDTH, "");
  for (int q = page->begin; q < page->end; q++) {
    char cell[CELL_SIZE] = "method";
    if (q != GARK_WHOLE_METHOD) snprintf(cell, sizeof cell, "part %d", q);
    printf("%*s", CELL_WIDTH, cell);
  }
  putchar('\n');
  print_row(page, "kind", "kind");
  print_row(page, "stages", "stages");
  for (const GarkQuestion* question = gark_questions; question->key; question++) {
    if (question->heading) puts(question->heading);
    if (question->scope != GARK_METHOD_ONLY || page->begin == GARK_WHOLE_METHOD)
      print_row(page, question->label, question->key);
  }
}

static void print_answers(const json_t* findings) {
  const int count = (int)json_array_size(json_object_get(findings, "partitions"));
  Notes notes = {0};
  for (int begin = GARK_WHOLE_METHOD; begin < count; begin += COLUMNS_PER_PAGE) {
    const int end = begin + COLUMNS_PER_PAGE;
    print_page(&(Page){findings, begin, end < count ? end : count, &notes});
  }
  if (notes.count > 0) putchar('\n');
  for (int k = 0; k < notes.count; k++) printf("[%d] %s\n", k + 1, notes.texts[k]);
}

/* A table copied with too few digits loses its order, and misses by little. */
static bool looks_rounded(const json_t* failures) {
  for (size_t k = 0; k < json_array_size(failures); k++) {
    const json_t* residual = json_object_get(json_array_get(failures, k), "residual");
    if (!json_is_real(residual) || fabs(json_real_value(residual)) > 5e-5) return false;
  }
  return json_array_size(failures) > 0;
}

static void print_failed_conditions(const json_t* findings) {
  const json_t* listed = json_object_get(findings, "failed_conditions");
  if (json_is_null(listed)) {
    printf("\nFailed conditions %s\n", reason_for(findings, "failed_conditions"));
    return;
  }
  const int count = (int)json_integer_value(json_object_get(findings, "failed_condition_count"));
  printf("\nFailed conditions of order %d: %d\n",
         (int)json_integer_value(json_object_get(findings, "order")) + 1, count);
  const int shown = (int)json_array_size(listed);
  for (int k = 0; k < shown; k++) {
    const json_t* failure = json_array_get(listed, k);
    char cell[CELL_SIZE];
    printf("  %-56s off by %s\n", json_string_value(json_object_get(failure, "condition")),
           format_value(json_object_get(failure, "residual"), cell));
  }
  if (shown < count) printf("  and %d more; --conditions %d lists all\n", count - shown, count);
  if (looks_rounded(listed))
    puts("  Misses this small may be rounding; give the coefficients to more digits");
}

static void print_p_matrix(const json_t* rows) {
  if (json_is_null(rows)) return;
  const size_t n = json_array_size(rows);
  if (n > LARGEST_PRINTED_P) {
    printf("\nP has %zu rows; --json gives it\n", n);
    return;
  }
  puts("\nP = B A + A^T B - b b^T");
  for (size_t i = 0; i < n; i++) {
    for (size_t j = 0; j < n; j++) {
      const json_t* entry = json_array_get(json_array_get(rows, i), j);
      const bool rounding = json_is_real(entry) && fabs(json_real_value(entry)) < 1e-14;
      char cell[CELL_SIZE];
      printf("%*s", CELL_WIDTH, rounding ? "0" : format_value(entry, cell));
    }
    putchar('\n');
  }
}

static void print_value(const json_t* value) {
  const json_t* modulus = json_object_get(value, "abs");
  if (json_is_real(modulus)) {
    printf("\nR = %.12g%+.12gi, |R| = %.12g\n", json_real_value(json_object_get(value, "re")),
           json_real_value(json_object_get(value, "im")), json_real_value(modulus));
  } else {
    puts("\nR is infinite");
  }
}

void gark_print_report(const json_t* findings) {
  puts(json_string_value(json_object_get(findings, "name")));
  print_answers(findings);
  print_failed_conditions(findings);
  print_p_matrix(json_object_get(findings, "p_matrix"));
  const json_t* value = json_object_get(findings, "stability_function");
  if (value) print_value(value);
}
