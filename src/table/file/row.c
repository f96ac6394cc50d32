/* Many separators are welcome because every row is counted, and its bars must match the blocks. */
#include "table/file/row.h"

#include <math.h>
#include <string.h>

#include "table/order.h"
#include "table/text/number.h"

typedef struct {
  double value;
  const char* start;
  const char* bar; /* the one between this entry and the one before, or NULL */
} Entry;

typedef struct {
  int count;
  Entry entries[GARK_MAX_STAGES + 2]; /* room for an abscissa, and for the first one too many */
  const char* tight_comma;            /* the first with a digit on each side */
  bool other_separator;               /* two entries have neither a comma nor a bar between them */
} Row;

static void note_separator(Row* row, const char* gap, size_t length) {
  if (length == 1 && *gap == ',' && gark_is_digit(gap[-1]) && gark_is_digit(gap[1])) {
    if (!row->tight_comma) row->tight_comma = gap;
  } else if (!memchr(gap, ',', length) && !memchr(gap, '|', length)) {
    row->other_separator = true;
  }
}

static int read_entries(GarkCursor* cursor, const GarkConstants* constants, int most, Row* row) {
  while (row->count < most) {
    const char* gap = cursor->at;
    const size_t length = strspn(gap, GARK_SEPARATORS "|");
    if (gap[length] == '\n' || gap[length] == '\0') break;
    Entry* entry = &row->entries[row->count];
    if (row->count++ > 0) {
      if (length == 0)
        return gark_expected(cursor, "an operator, or a blank before the next entry");
      note_separator(row, gap, length);
      entry->bar = memchr(gap, '|', length);
    }
    entry->start = cursor->at += length;
    GARK_TRY(gark_expression_read(cursor, constants, true, &entry->value));
  }
  return 0;
}

static int check_count(const GarkCursor* cursor, const Row* row, int count, int size) {
  if (row->tight_comma && (row->other_separator || count > size))
    return gark_fail_at(cursor, row->tight_comma,
                        "this may be a decimal comma: write decimals with a point, and separate "
                        "the row's %d entries in one way",
                        size);
  if (count > size)
    return gark_fail_at(cursor, row->entries[row->count - count + size].start,
                        "the row has more than %d entries, one for each stage. Note that \"1 -x\" "
                        "is two entries, and that an abscissa in front needs a \"|\" after it",
                        size);
  if (count < size)
    return gark_fail_at(cursor, cursor->at,
                        "the row has %d entries, but needs %d, one for each stage. Zeros must be "
                        "written too, \"1 - x\" is one entry, and \"#\" starts a comment, even in "
                        "a spreadsheet's #N/A",
                        count, size);
  return 0;
}

static int partition_of(const struct GARKTable_* table, int stage) {
  int part = 0;
  while (table->first[part + 1] <= stage) part++;
  return part;
}

static int check_abscissa(const GarkCursor* cursor, const Entry* abscissa,
                          const struct GARKTable_* table, int stage, const double* values) {
  const int part = partition_of(table, stage);
  double sum = 0;
  for (int j = table->first[part]; j < table->first[part + 1]; j++) sum += values[j];
  if (fabs(sum - abscissa->value) <= gark_order_tolerance(table)) return 0;
  char text[GARK_NUMBER_SIZE] = "too large";
  if (isfinite(sum)) gark_number_write(sum, text);
  return gark_fail_at(cursor, abscissa->start,
                      "the row has one entry more than stages, so this is its abscissa; but the "
                      "row's sum within its own partition is %s",
                      text);
}

int gark_row_read(GarkCursor* cursor, const GarkConstants* constants,
                  const struct GARKTable_* table, int stage, double* values) {
  Row row = {0};
  GARK_TRY(read_entries(cursor, constants, table->size + 2, &row));
  const bool abscissa = stage != GARK_WEIGHTS && row.count > table->size && row.entries[1].bar;
  GARK_TRY(check_count(cursor, &row, row.count - abscissa, table->size));
  const Entry* entries = row.entries + abscissa;
  for (int j = 0; j < table->size; j++) {
    values[j] = entries[j].value;
    if (entries[j].bar && table->first[partition_of(table, j)] != j)
      return gark_fail_at(cursor, entries[j].bar,
                          "this \"|\" follows %d entries, where \"stages\" ends no partition", j);
  }
  return abscissa ? check_abscissa(cursor, row.entries, table, stage, values) : 0;
}
