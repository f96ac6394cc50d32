/* Arithmetic in table files and in the parameters of method names. */
#ifndef GARK_TABLE_TEXT_EXPRESSION_H
#define GARK_TABLE_TEXT_EXPRESSION_H

#include "table/text/text.h"

enum { GARK_MAX_CONSTANTS = 256, GARK_MAX_CONSTANT_NAME = 31, GARK_MAX_NESTING = 32 };

typedef struct {
  int count;
  char names[GARK_MAX_CONSTANTS][GARK_MAX_CONSTANT_NAME + 1]; /* in lower case */
  double values[GARK_MAX_CONSTANTS];
} GarkConstants;

/* Reads one expression, and stops right after it. `constants` may be NULL. In a row, a sign with a
 * blank before it and none after it begins the next entry: "1 -2" is two entries, "1 - 2" one. */
int gark_expression_read(GarkCursor* cursor, const GarkConstants* constants, bool in_row,
                         double* value);

/* Reads "name = expression" and adds the constant. */
int gark_constant_read(GarkCursor* cursor, GarkConstants* constants);

#endif
