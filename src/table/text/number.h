/* Numbers as text, the same in every locale. */
#ifndef GARK_TABLE_TEXT_NUMBER_H
#define GARK_TABLE_TEXT_NUMBER_H

#include "table/text/text.h"

enum { GARK_MAX_DIGITS = 400, GARK_NUMBER_SIZE = 40 };

/* Reads a decimal without a sign, whose exponent may follow E or Fortran's D, correctly rounded. */
int gark_number_read(GarkCursor* cursor, double* value);

/* Writes a finite value as a small fraction or a short decimal that gives the same bits back. */
void gark_number_write(double value, char text[GARK_NUMBER_SIZE]);

#endif
