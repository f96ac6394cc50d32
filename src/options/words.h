/* Reading options from words: "gark.[PARTITION.]NAME [VALUE]", or with "=" before the value. */
#ifndef GARK_OPTIONS_WORDS_H
#define GARK_OPTIONS_WORDS_H

#include "base/error.h"
#include "options/option.h"

typedef struct {
  const GarkOption* option;
  int part;         /* or -1 */
  const char* key;  /* as it was written */
  const char* word; /* the value */
  double number;
} GarkSetting;

typedef struct {
  const GarkOption* list; /* of all that there are */
  int count;
  GarkSetting* items;
  char* text; /* that the words of an environment variable point into */
} GarkSettings;

/* Skips words that are not ours. After a failure, as after success, the settings must be freed. */
int gark_settings_from_arguments(GarkSettings* settings, const GarkOption* list, int count,
                                 char* const* words, GarkError* error);

/* Splits the text at blanks outside quotes, and refuses a word that is not ours. */
int gark_settings_from_text(GarkSettings* settings, const GarkOption* list, const char* text,
                            GarkError* error);

void gark_settings_free(GarkSettings* settings);

#endif
