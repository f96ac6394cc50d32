/* Text as editors and spreadsheets save it, and a cursor that can say where it stands. */
#ifndef GARK_TABLE_TEXT_TEXT_H
#define GARK_TABLE_TEXT_TEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

typedef struct {
  const char* origin; /* a path, or what else the text is called in messages */
  const char* start;  /* of decoded text */
  const char* at;
  bool one_line; /* messages need no line and column */
  GarkError* error;
} GarkCursor;

/* Turns UTF-8, UTF-16 or UTF-32 into an ASCII string without comments, whose lines end in '\n' and
 * whose only blank is ' '. Each character keeps its line and column. The caller frees *text. */
int gark_text_decode(const void* bytes, size_t size, const char* origin, char** text,
                     GarkError* error);

/* Fails with ARK_ILL_INPUT and "origin:line:column: cause", for the character at `where`. */
int gark_fail_at(const GarkCursor* cursor, const char* where, const char* format, ...)
    GARK_PRINTF(3);

/* Fails with "expected WHAT", and says what stands at the cursor instead. */
int gark_expected(const GarkCursor* cursor, const char* what);

/* Whether the `length` characters at `text` spell the lower-case `word`, in any case. */
bool gark_spells(const char* text, size_t length, const char* word);

/* The length of the word at `text`: a letter, then letters, digits and underscores. */
size_t gark_word_length(const char* text);

static inline bool gark_is_digit(int c) {
  return c >= '0' && c <= '9';
}

static inline void gark_skip_blanks(GarkCursor* cursor) {
  while (*cursor->at == ' ') cursor->at++;
}

#endif
