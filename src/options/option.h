/* A run-time option: its name, its value, and the setter behind it. */
#ifndef GARK_OPTIONS_OPTION_H
#define GARK_OPTIONS_OPTION_H

#include <gark/types.h>
#include <stdbool.h>

/* Exactly one setter is given. Its type tells the kind of value, and whether it has a partition. */
typedef struct {
  const char* name;
  const char* help;
  const char* const* choices; /* ends with NULL; without it, the setter checks a word */
  int (*flag)(GARKStep);
  int (*word)(GARKStep, const char*);
  int (*real)(GARKStep, sunrealtype);
  int (*count)(GARKStep, int);
  int (*part_word)(GARKStep, int, const char*);
  int (*part_real)(GARKStep, int, sunrealtype);
  int (*part_count)(GARKStep, int, int);
} GarkOption;

/* A list ends with an option that has no name, and has at most this many before it. */
enum { GARK_MOST_OPTIONS = 64 };

static inline bool gark_option_has_part(const GarkOption* option) {
  return option->part_word || option->part_real || option->part_count;
}

static inline bool gark_option_takes_count(const GarkOption* option) {
  return option->count || option->part_count;
}

static inline bool gark_option_takes_real(const GarkOption* option) {
  return option->real || option->part_real;
}

#endif
