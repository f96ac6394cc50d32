/* iconv is of no use here: it would refuse a comment in an old code page, and lose the column. */
#include "table/text/text.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"

enum { BYTE_ORDER_MARK = 0xFEFF, MALFORMED = 0x110000 };

typedef struct {
  const unsigned char *at, *end;
  int width; /* of a code unit, in bytes */
  bool big_endian;
} Decoder;

static uint32_t next_unit(Decoder* decoder) {
  if (decoder->end - decoder->at < decoder->width) {
    decoder->at = decoder->end;
    return MALFORMED;
  }
  uint32_t unit = 0;
  for (int i = 0; i < decoder->width; i++)
    unit = (unit << 8) | decoder->at[decoder->big_endian ? i : decoder->width - 1 - i];
  decoder->at += decoder->width;
  return unit;
}

/* Surrogates need no pairing, since no character beyond 16 bits is legal outside a comment. */
static uint32_t next_character(Decoder* decoder) {
  const uint32_t lead = next_unit(decoder);
  if (decoder->width > 1 || lead < 0x80) return lead;
  if (lead < 0xC2 || lead > 0xF4) return MALFORMED;
  const int more = 1 + (lead >= 0xE0) + (lead >= 0xF0);
  uint32_t character = lead & (0x3FU >> more);
  for (int i = 0; i < more; i++) {
    if (decoder->at == decoder->end || (*decoder->at & 0xC0) != 0x80) return MALFORMED;
    character = (character << 6) | (*decoder->at++ & 0x3FU);
  }
  return character < 0x80 ? MALFORMED : character;
}

/* A file begins with a byte-order mark or with ASCII, and either shows a wide encoding. */
static Decoder detect(const unsigned char* bytes, size_t size) {
  for (int width = 4; width > 1; width /= 2) {
    for (int big_endian = 0; big_endian < 2; big_endian++) {
      const Decoder guess = {bytes, bytes + size, width, big_endian};
      Decoder trial = guess;
      const uint32_t first = next_unit(&trial);
      if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80)) return guess;
    }
  }
  return (Decoder){bytes, bytes + size, 1, false};
}

/* The ASCII character that this one stands for, or 0. */
static char plain(uint32_t character) {
  static const struct {
    uint32_t first, last;
    char ascii;
  } LOOKALIKES[] = {
      {'\t', '\t', ' '},     {'\v', '\f', ' '},     {'"', '"', ' '},        {0x1A, 0x1A, ' '},
      {0xA0, 0xA0, ' '},     {0x2000, 0x200F, ' '}, {0x202F, 0x202F, ' '},  {0x3000, 0x3000, ' '},
      {0xFEFF, 0xFEFF, ' '}, {0x2010, 0x2015, '-'}, {0x2212, 0x2212, '-'},  {0xB7, 0xB7, '*'},
      {0xD7, 0xD7, '*'},     {0x22C5, 0x22C5, '*'}, {0x2044, 0x2044, '/'},  {0x2215, 0x2215, '/'},
      {'\r', '\r', '\n'},    {'\n', '\n', '\n'},    {0x2028, 0x2029, '\n'}, {0x2217, 0x2217, '*'},
      {0x2223, 0x2223, '|'},
  };
  if (character >= ' ' && character <= '~' && character != '"') return (char)character;
  for (size_t i = 0; i < sizeof LOOKALIKES / sizeof LOOKALIKES[0]; i++)
    if (character >= LOOKALIKES[i].first && character <= LOOKALIKES[i].last)
      return LOOKALIKES[i].ascii;
  return 0;
}

static int refuse_character(const GarkCursor* cursor, const char* where, uint32_t character) {
  if (character >= MALFORMED || character == 0)
    return gark_fail_at(cursor, where, "this is not Unicode text; save the file as UTF-8");
  return gark_fail_at(cursor, where,
                      "the character U+%04X is allowed only in a comment; write it in ASCII",
                      (unsigned)character);
}

static int decode(Decoder decoder, const GarkCursor* cursor, char* out) {
  bool in_comment = false;
  uint32_t previous = 0;
  while (decoder.at < decoder.end) {
    const uint32_t character = next_character(&decoder);
    const bool skipped = (character == '\n' && previous == '\r') ||
                         (character == BYTE_ORDER_MARK && out == cursor->start);
    previous = character;
    const char ascii = plain(character);
    in_comment = ascii == '#' || (in_comment && ascii != '\n');
    if (skipped || in_comment) continue;
    if (!ascii) return refuse_character(cursor, out, character);
    *out++ = ascii;
  }
  return 0;
}

int gark_text_decode(const void* bytes, size_t size, const char* origin, char** text,
                     GarkError* error) {
  *text = calloc(size + 1, 1);
  if (!*text) return gark_out_of_memory(error);
  const GarkCursor cursor = {.origin = origin, .start = *text, .error = error};
  return decode(detect(bytes, size), &cursor, *text);
}

int gark_fail_at(const GarkCursor* cursor, const char* where, const char* format, ...) {
  char cause[GARK_ERROR_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  if (cursor->one_line)
    return gark_fail(cursor->error, ARK_ILL_INPUT, "%.500s: %s", cursor->origin, cause);

  int line = 1;
  int column = 1;
  for (const char* c = cursor->start; c < where; c++) {
    line += *c == '\n';
    column = *c == '\n' ? 1 : column + 1;
  }
  return gark_fail(cursor->error, ARK_ILL_INPUT, "%.500s:%d:%d: %s", cursor->origin, line, column,
                   cause);
}

int gark_expected(const GarkCursor* cursor, const char* what) {
  const size_t length = strcspn(cursor->at, " \n");
  if (length == 0) return gark_fail_at(cursor, cursor->at, "expected %s, but found nothing", what);
  return gark_fail_at(cursor, cursor->at, "expected %s, but found \"%.*s\"", what,
                      length < 24 ? (int)length : 24, cursor->at);
}

bool gark_spells(const char* text, size_t length, const char* word) {
  size_t i = 0;
  while (i < length && word[i] && gark_lower(text[i]) == word[i]) i++;
  return i == length && !word[i];
}

size_t gark_word_length(const char* text) {
  for (size_t length = 0;; length++) {
    const int c = gark_lower(text[length]);
    const bool letter = c >= 'a' && c <= 'z';
    if (!letter && !(length > 0 && (gark_is_digit(c) || c == '_'))) return length;
  }
}
