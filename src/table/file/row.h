/* One line of numbers in a table file. */
#ifndef GARK_TABLE_FILE_ROW_H
#define GARK_TABLE_FILE_ROW_H

#include "table/file.h"
#include "table/text/expression.h"

enum { GARK_WEIGHTS = -1 };

/* Reads the rest of the line into the table->size places of `values`. `stage` is the number of the
 * matrix row, which may begin with its abscissa, or GARK_WEIGHTS. */
int gark_row_read(GarkCursor* cursor, const GarkConstants* constants,
                  const struct GARKTable_* table, int stage, double* values);

#endif
