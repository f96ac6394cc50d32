/* Recursive descent over
 *   sum = product {("+" | "-") product}     factor = ("+" | "-") factor | atom ["^" factor]
 *   product = factor {("*" | "/") factor}   atom = number | constant | ["sqrt"] "(" sum ")" */
#include "table/text/expression.h"

#include <math.h>
#include <string.h>

#include "base/suggest.h"
#include "table/text/number.h"

typedef struct {
  GarkCursor* cursor;
  const GarkConstants* constants;
  int depth;
} Parser;

static int read_sum(Parser* parser, bool in_row, double* value);

/* The first character that is no blank. The cursor stays, since blanks separate entries. */
static const char* peek(const Parser* parser) {
  return parser->cursor->at + strspn(parser->cursor->at, " ");
}

static int check_result(const Parser* parser, const char* where, double value) {
  if (isfinite(value)) return 0;
  return gark_fail_at(parser->cursor, where, "the result is not a finite real number");
}

static int find(const GarkConstants* constants, const char* name, size_t length) {
  for (int i = 0; constants && i < constants->count; i++)
    if (gark_spells(name, length, constants->names[i])) return i;
  return -1;
}

static int read_parentheses(Parser* parser, double* value) {
  GarkCursor* cursor = parser->cursor;
  gark_skip_blanks(cursor);
  if (*cursor->at != '(') return gark_expected(cursor, "\"(\"");
  cursor->at++;
  GARK_TRY(read_sum(parser, false, value));
  gark_skip_blanks(cursor);
  if (*cursor->at != ')') return gark_expected(cursor, "an operator or \")\"");
  cursor->at++;
  return 0;
}

static int read_atom(Parser* parser, double* value) {
  GarkCursor* cursor = parser->cursor;
  const char* word = cursor->at;
  const size_t length = gark_word_length(word);
  if (length == 0)
    return *word == '(' ? read_parentheses(parser, value) : gark_number_read(cursor, value);
  if (gark_spells(word, length, "sqrt")) {
    cursor->at += length;
    GARK_TRY(read_parentheses(parser, value));
    if (*value < 0) return gark_fail_at(cursor, word, "the square root of a negative number");
    *value = sqrt(*value);
    return 0;
  }
  if (!parser->constants) return gark_expected(cursor, "a number");
  const int index = find(parser->constants, word, length);
  if (index < 0)
    return gark_fail_at(cursor, word,
                        "\"%.*s\" is not sqrt, a keyword that starts a line (name, stages, let, b, "
                        "embedded), or a constant from an earlier \"let\"",
                        length < 40 ? (int)length : 40, word);
  cursor->at += length;
  *value = parser->constants->values[index];
  return 0;
}

static int read_factor(Parser* parser, double* value);

static int read_power(Parser* parser, double* value) {
  GARK_TRY(read_atom(parser, value));
  const char* sign = peek(parser);
  const bool fortran = strncmp(sign, "**", 2) == 0;
  if (*sign != '^' && !fortran) return 0;
  parser->cursor->at = sign + (fortran ? 2 : 1);
  double exponent = 0;
  GARK_TRY(read_factor(parser, &exponent));
  *value = pow(*value, exponent);
  return check_result(parser, sign, *value);
}

static int read_factor(Parser* parser, double* value) {
  GarkCursor* cursor = parser->cursor;
  gark_skip_blanks(cursor);
  if (parser->depth++ > GARK_MAX_NESTING)
    return gark_fail_at(cursor, cursor->at, "an expression nests at most %d deep",
                        GARK_MAX_NESTING);
  const char sign = *cursor->at;
  if (sign == '+' || sign == '-') {
    cursor->at++;
    GARK_TRY(read_factor(parser, value));
    if (sign == '-') *value = -*value;
  } else {
    GARK_TRY(read_power(parser, value));
  }
  parser->depth--;
  return 0;
}

static int read_product(Parser* parser, double* value) {
  GARK_TRY(read_factor(parser, value));
  for (const char* sign = peek(parser); *sign == '*' || *sign == '/'; sign = peek(parser)) {
    parser->cursor->at = sign + 1;
    double factor = 0;
    GARK_TRY(read_factor(parser, &factor));
    if (*sign == '/' && factor == 0) return gark_fail_at(parser->cursor, sign, "division by zero");
    *value = *sign == '*' ? *value * factor : *value / factor;
    GARK_TRY(check_result(parser, sign, *value));
  }
  return 0;
}

static int read_sum(Parser* parser, bool in_row, double* value) {
  GARK_TRY(read_product(parser, value));
  for (const char* sign = peek(parser); *sign == '+' || *sign == '-'; sign = peek(parser)) {
    if (in_row && sign[-1] == ' ' && sign[1] != ' ') break;
    parser->cursor->at = sign + 1;
    double term = 0;
    GARK_TRY(read_product(parser, &term));
    *value = *sign == '+' ? *value + term : *value - term;
    GARK_TRY(check_result(parser, sign, *value));
  }
  return 0;
}

int gark_expression_read(GarkCursor* cursor, const GarkConstants* constants, bool in_row,
                         double* value) {
  Parser parser = {cursor, constants, 0};
  return read_sum(&parser, in_row, value);
}

int gark_constant_read(GarkCursor* cursor, GarkConstants* constants) {
  const char* name = cursor->at;
  const size_t length = gark_word_length(name);
  if (length == 0) return gark_expected(cursor, "the name of a constant");
  if (length > GARK_MAX_CONSTANT_NAME)
    return gark_fail_at(cursor, name, "a constant's name has at most %d characters",
                        GARK_MAX_CONSTANT_NAME);
  if (gark_spells(name, length, "sqrt") || find(constants, name, length) >= 0)
    return gark_fail_at(cursor, name, "\"%.*s\" is already defined; letter case does not count",
                        (int)length, name);
  if (constants->count == GARK_MAX_CONSTANTS)
    return gark_fail_at(cursor, name, "a file has at most %d constants", GARK_MAX_CONSTANTS);

  cursor->at += length;
  cursor->at += strspn(cursor->at, " ,;");
  if (*cursor->at != '=') return gark_expected(cursor, "\"=\"");
  cursor->at += 1 + strspn(cursor->at + 1, " ,;");
  GARK_TRY(gark_expression_read(cursor, constants, false, &constants->values[constants->count]));
  char* stored = constants->names[constants->count++];
  for (size_t i = 0; i < length; i++) stored[i] = (char)gark_lower(name[i]);
  stored[length] = '\0';
  return 0;
}
