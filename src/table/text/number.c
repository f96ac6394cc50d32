/* The locale shows in strtod and printf only through the decimal point, so strtod is given none,
 * and printf's is replaced. */
#include "table/text/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"

enum { HUGE_EXPONENT = 100000, MAX_DENOMINATOR = 1000, MAX_NUMERATOR = 10000 };

/* Gives 0, and stays in place, unless a whole exponent follows. */
static int read_exponent(GarkCursor* cursor) {
  const char* at = cursor->at;
  if (gark_lower(*at) != 'e' && gark_lower(*at) != 'd') return 0;
  const int sign = *++at == '-' ? -1 : 1;
  if (*at == '-' || *at == '+') at++;
  if (!gark_is_digit(*at)) return 0;
  int exponent = 0;
  for (; gark_is_digit(*at); at++)
    if (exponent < HUGE_EXPONENT) exponent = 10 * exponent + (*at - '0');
  cursor->at = at;
  return sign * exponent;
}

int gark_number_read(GarkCursor* cursor, double* value) {
  const char* start = cursor->at;
  if (!gark_is_digit(start[*start == '.'])) return gark_expected(cursor, "a number");
  char digits[GARK_MAX_DIGITS + 16];
  int count = 0;
  int decimals = 0;
  for (bool point = false; gark_is_digit(*cursor->at) || (*cursor->at == '.' && !point);) {
    const char c = *cursor->at++;
    point = point || c == '.';
    if (c == '.') continue;
    if (count == GARK_MAX_DIGITS)
      return gark_fail_at(cursor, start, "a number has at most %d digits", GARK_MAX_DIGITS);
    digits[count++] = c;
    decimals += point;
  }
  (void)snprintf(digits + count, sizeof digits - count, "e%d", read_exponent(cursor) - decimals);
  *value = strtod(digits, NULL);
  return isinf(*value) ? gark_fail_at(cursor, start, "the number is too large") : 0;
}

static bool write_fraction(double value, char* text) {
  for (int denominator = 1; denominator <= MAX_DENOMINATOR; denominator++) {
    const double numerator = round(value * denominator);
    if (fabs(numerator) > MAX_NUMERATOR) break;
    if (numerator / denominator != value) continue;
    const int used = snprintf(text, GARK_NUMBER_SIZE, "%.0f", numerator);
    if (denominator > 1) (void)snprintf(text + used, GARK_NUMBER_SIZE - used, "/%d", denominator);
    return true;
  }
  return false;
}

void gark_number_write(double value, char text[GARK_NUMBER_SIZE]) {
  if (write_fraction(value, text)) return;
  for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
    (void)snprintf(text, GARK_NUMBER_SIZE, "%.*g", digits, value);
    if (strtod(text, NULL) == value) break;
  }
  char* point = text + strspn(text, "0123456789e+-");
  if (!*point) return;
  const char* decimals = point + strcspn(point, "0123456789");
  *point = '.';
  memmove(point + 1, decimals, strlen(decimals) + 1);
}
