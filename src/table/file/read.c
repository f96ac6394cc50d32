/* The lines of a table file. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "table/file.h"
#include "table/file/row.h"

typedef struct {
  GarkCursor cursor;
  GarkConstants constants;
  char name[GARK_TABLE_NAME_SIZE];
  GARKTable table; /* NULL before "stages" */
  int rows;
  bool has_b, has_embedded;
} Reader;

typedef int LineReader(Reader* reader, const char* line);

static LineReader* keyword_at(const char* text);

static bool at_line_end(GarkCursor* cursor) {
  cursor->at += strspn(cursor->at, GARK_SEPARATORS "|");
  return *cursor->at == '\n' || *cursor->at == '\0';
}

static int end_line(GarkCursor* cursor) {
  return at_line_end(cursor) ? 0 : gark_expected(cursor, "the end of the line");
}

/* The fence of a Markdown code block, with or without a language, stands for a rule. */
static const char* skip_rule(const char* text) {
  text += strspn(text, GARK_SEPARATORS "|-+=_");
  const size_t ticks = strspn(text, "`");
  if (ticks < 3) return text;
  text += ticks + gark_word_length(text + ticks);
  return text + strspn(text, GARK_SEPARATORS);
}

/* Moves past blank lines and rules to the first word of a line; false at the end of the text. */
static bool next_line(GarkCursor* cursor) {
  for (;;) {
    const char* end = skip_rule(cursor->at);
    if (*end == '\0') {
      cursor->at = end;
      return false;
    }
    if (*end != '\n') return !at_line_end(cursor);
    cursor->at = end + 1;
  }
}

/* Large values are cut to one that every limit refuses. */
static int read_count(GarkCursor* cursor, const char* what, int* count) {
  const size_t length = strspn(cursor->at, "0123456789");
  if (length == 0 || !strchr(GARK_SEPARATORS "|\n", cursor->at[length]))
    return gark_expected(cursor, what);
  const long value = strtol(cursor->at, NULL, 10);
  *count = value > GARK_MAX_FILE_SIZE ? GARK_MAX_FILE_SIZE : (int)value;
  cursor->at += length;
  return 0;
}

static void skip_keyword(GarkCursor* cursor, size_t length) {
  cursor->at += length;
  cursor->at += strspn(cursor->at, GARK_SEPARATORS ":=");
}

/* A CSV file made for Excel may begin by naming its separator, as in "sep=;". */
static void skip_separator_hint(GarkCursor* cursor) {
  static const char hint[] = "sep=";
  if (next_line(cursor) && gark_spells(cursor->at, strlen(hint), hint)) cursor->at += strlen(hint);
}

static int read_header(GarkCursor* cursor) {
  skip_separator_hint(cursor);
  const size_t length = strlen(GARK_FILE_TAG);
  if (!next_line(cursor) || !gark_spells(cursor->at, length, GARK_FILE_TAG))
    return gark_expected(cursor,
                         "\"" GARK_FILE_TAG
                         " 1\" as the first line of a table file, with a \"#\" before any title");
  skip_keyword(cursor, length);
  const char* start = cursor->at;
  int version = 0;
  GARK_TRY(read_count(cursor, "the version of the format, 1", &version));
  if (version != GARK_FILE_VERSION)
    return gark_fail_at(cursor, start,
                        "this library reads version %d of the format; a later one needs a newer "
                        "library",
                        GARK_FILE_VERSION);
  return end_line(cursor);
}

static int read_name(Reader* reader, const char* line) {
  GarkCursor* cursor = &reader->cursor;
  if (reader->name[0]) return gark_fail_at(cursor, line, "a second \"name\" line");
  size_t length = strcspn(cursor->at, "\n");
  while (length > 0 && strchr(GARK_SEPARATORS, cursor->at[length - 1])) length--;
  if (length == 0 || length >= sizeof reader->name)
    return gark_fail_at(cursor, cursor->at, "a name has 1 to %d characters",
                        GARK_TABLE_NAME_SIZE - 1);
  memcpy(reader->name, cursor->at, length);
  cursor->at += length;
  return 0;
}

static int read_stages(Reader* reader, const char* line) {
  GarkCursor* cursor = &reader->cursor;
  if (reader->table)
    return gark_fail_at(cursor, line, "a second \"stages\" line; a file holds one table");
  int stages[GARK_MAX_PARTITIONS + 1] = {0};
  int partitions = 0;
  do {
    const char* start = cursor->at;
    GARK_TRY(read_count(cursor, "a whole number of stages", &stages[partitions++]));
    GarkError limit;
    if (gark_table_check_counts(partitions, stages, &limit) != 0)
      return gark_fail_at(cursor, start, "%s", limit.text);
  } while (!at_line_end(cursor));
  return gark_table_alloc(partitions, stages, true, &reader->table, cursor->error);
}

static int read_let(Reader* reader, const char* line) {
  (void)line;
  GarkCursor* cursor = &reader->cursor;
  if (keyword_at(cursor->at))
    return gark_expected(cursor, "a name for the constant that is no keyword");
  return gark_constant_read(cursor, &reader->constants);
}

static int check_stages_known(const Reader* reader, const char* where) {
  if (reader->table) return 0;
  GarkCursor here = reader->cursor;
  here.at = where;
  return gark_expected(&here, "a line \"stages\", with the stage count of each partition");
}

static int check_matrix_complete(const Reader* reader, const char* where) {
  GARK_TRY(check_stages_known(reader, where));
  if (reader->rows == reader->table->size) return 0;
  return gark_fail_at(&reader->cursor, where,
                      "the matrix has %d rows here, but needs %d, one for each stage", reader->rows,
                      reader->table->size);
}

static int read_matrix_row(Reader* reader) {
  GarkCursor* cursor = &reader->cursor;
  GARK_TRY(check_stages_known(reader, cursor->at));
  if (reader->rows == reader->table->size)
    return gark_expected(cursor, "\"b\" or \"embedded\", since each stage has its row");
  const int stage = reader->rows++;
  return gark_row_read(cursor, &reader->constants, reader->table, stage,
                       gark_table_row(reader->table, stage));
}

static int read_weights(Reader* reader, const char* line, bool embedded) {
  GARK_TRY(check_matrix_complete(reader, line));
  bool* seen = embedded ? &reader->has_embedded : &reader->has_b;
  if (*seen) return gark_fail_at(&reader->cursor, line, "these weights are given a second time");
  *seen = true;
  return gark_row_read(&reader->cursor, &reader->constants, reader->table, GARK_WEIGHTS,
                       embedded ? reader->table->embedded : reader->table->b);
}

static int read_b(Reader* reader, const char* line) {
  return read_weights(reader, line, false);
}

static int read_embedded(Reader* reader, const char* line) {
  return read_weights(reader, line, true);
}

static LineReader* keyword_at(const char* text) {
  static const struct {
    const char* word;
    LineReader* read;
  } KEYWORDS[] = {
      {"name", read_name}, {"stages", read_stages},     {"let", read_let},
      {"b", read_b},       {"embedded", read_embedded},
  };
  const size_t length = gark_word_length(text);
  for (size_t i = 0; i < sizeof KEYWORDS / sizeof KEYWORDS[0]; i++)
    if (gark_spells(text, length, KEYWORDS[i].word)) return KEYWORDS[i].read;
  return NULL;
}

static int read_lines(Reader* reader) {
  GarkCursor* cursor = &reader->cursor;
  GARK_TRY(read_header(cursor));
  while (next_line(cursor)) {
    const char* line = cursor->at;
    LineReader* read = keyword_at(line);
    if (read) skip_keyword(cursor, gark_word_length(line));
    GARK_TRY(read ? read(reader, line) : read_matrix_row(reader));
    GARK_TRY(end_line(cursor));
  }
  GARK_TRY(check_matrix_complete(reader, cursor->at));
  if (!reader->has_b) return gark_expected(cursor, "a line \"b\" with the weights");
  if (!reader->has_embedded) reader->table->embedded = NULL;

  const char* slash = strrchr(cursor->origin, '/');
  const char* file_name = slash ? slash + 1 : cursor->origin;
  return gark_table_finish(&reader->table, reader->name[0] ? reader->name : file_name,
                           cursor->error);
}

int gark_table_parse(const void* bytes, size_t size, const char* path, GARKTable* table,
                     GarkError* error) {
  *table = NULL;
  if (size > GARK_MAX_FILE_SIZE)
    return gark_fail(error, ARK_ILL_INPUT, "%.500s: a table file has at most %d MiB", path,
                     GARK_MAX_FILE_SIZE >> 20);
  char* text = NULL;
  int status = gark_text_decode(bytes, size, path, &text, error);
  Reader reader = {.cursor = {.origin = path, .start = text, .at = text, .error = error}};
  if (status == 0) status = read_lines(&reader);
  if (status != 0) GARKTableFree(&reader.table);
  *table = reader.table;
  free(text);
  return status;
}

int gark_table_read(FILE* file, const char* path, GARKTable* table, GarkError* error) {
  /* A pipe has no size to ask for, and pages that stay untouched cost nothing. */
  char* bytes = malloc(GARK_MAX_FILE_SIZE + 1);
  if (!bytes) return gark_out_of_memory(error);
  const size_t size = fread(bytes, 1, GARK_MAX_FILE_SIZE + 1, file);
  const int status =
      ferror(file) ? gark_fail(error, ARK_ILL_INPUT, "cannot read the table file \"%.500s\": %s",
                               path, strerror(errno))
                   : gark_table_parse(bytes, size, path, table, error);
  free(bytes);
  return status;
}
