/* Writing a table as a tableau with aligned columns. */
#include <string.h>

#include "table/file.h"
#include "table/text/number.h"

typedef struct {
  const struct GARKTable_* table;
  FILE* file;
  int label_width;
  int widths[GARK_MAX_STAGES];
} Writer;

static void widen(Writer* writer, const double* row) {
  for (int j = 0; j < writer->table->size; j++) {
    char text[GARK_NUMBER_SIZE];
    gark_number_write(row[j], text);
    const int width = (int)strlen(text);
    if (width > writer->widths[j]) writer->widths[j] = width;
  }
}

static void write_row(const Writer* writer, const char* label, const double* row) {
  const struct GARKTable_* table = writer->table;
  fprintf(writer->file, "%-*s", writer->label_width, label);
  for (int m = 0; m < table->partitions; m++) {
    if (m > 0) fputs("  |", writer->file);
    for (int j = table->first[m]; j < table->first[m + 1]; j++) {
      char text[GARK_NUMBER_SIZE];
      gark_number_write(row[j], text);
      fprintf(writer->file, "  %*s", writer->widths[j], text);
    }
  }
  fputc('\n', writer->file);
}

static void write_rule(const Writer* writer) {
  const struct GARKTable_* table = writer->table;
  fprintf(writer->file, "%*s", writer->label_width, "");
  for (int m = 0; m < table->partitions; m++) {
    if (m > 0) fputs("--+", writer->file);
    for (int j = table->first[m]; j < table->first[m + 1]; j++)
      for (int k = 0; k < writer->widths[j] + 2; k++) fputc('-', writer->file);
  }
  fputc('\n', writer->file);
}

static void write_header(const struct GARKTable_* table, FILE* file) {
  fprintf(file, GARK_FILE_TAG " %d\nname %s\nstages", GARK_FILE_VERSION, table->name);
  for (int q = 0; q < table->partitions; q++) fprintf(file, " %d", gark_table_stages(table, q));
  for (int q = 0; q < table->partitions; q++)
    fprintf(file, "%s%s", q == 0 ? "  # " : ", ",
            gark_table_is_implicit(table, q) ? "implicit" : "explicit");
  fputs("\n\n", file);
}

int GARKTableWrite(GARKTable table, FILE* file) {
  if (!table) return ARK_MEM_NULL;
  if (!file || table->size > GARK_MAX_STAGES) return ARK_ILL_INPUT;
  Writer writer = {table, file, (int)strlen(table->embedded ? "embedded" : "b"), {0}};
  for (int i = 0; i < table->size; i++) widen(&writer, gark_table_row(table, i));
  widen(&writer, table->b);
  if (table->embedded) widen(&writer, table->embedded);

  write_header(table, file);
  for (int q = 0; q < table->partitions; q++) {
    for (int i = table->first[q]; i < table->first[q + 1]; i++)
      write_row(&writer, "", gark_table_row(table, i));
    write_rule(&writer);
  }
  write_row(&writer, "b", table->b);
  if (table->embedded) write_row(&writer, "embedded", table->embedded);
  return fflush(file) == 0 && !ferror(file) ? ARK_SUCCESS : ARK_ILL_INPUT;
}
