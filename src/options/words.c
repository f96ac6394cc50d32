#include "options/words.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "table/text/number.h"

#define PREFIX "gark."
#define BLANKS " \t\r\n"

/* What follows "gark." or "--gark." in any case, or NULL for a word that is not ours. */
static const char* after_prefix(const char* word) {
  word += strspn(word, "-");
  const size_t length = strlen(PREFIX);
  return strlen(word) >= length && gark_spells(word, length, PREFIX) ? word + length : NULL;
}

static int find_option(const GarkOption* list, const char* name, size_t length,
                       const GarkOption** option, GarkError* error) {
  const char* names[GARK_MOST_OPTIONS] = {NULL};
  int count = 0;
  for (; (*option = &list[count])->name; count++) {
    names[count] = (*option)->name;
    if (gark_spells(name, length, names[count])) return 0;
  }
  char given[64];
  snprintf(given, sizeof given, "%.*s", length < sizeof given ? (int)length : 63, name);
  gark_fail(error, ARK_ILL_INPUT,
            "unknown option \"" PREFIX "%s\"; the nearest is \"" PREFIX
            "%s\", and gark.help lists all",
            given, gark_nearest_name(given, names, count));
  return ARK_ILL_INPUT;
}

static int read_key(const GarkOption* list, const char* name, GarkSetting* setting,
                    GarkError* error) {
  const size_t digits = strspn(name, "0123456789");
  if (digits > 0 && name[digits] == '.') {
    setting->part = digits > 4 ? INT_MAX : (int)strtol(name, NULL, 10);
    name += digits + 1;
  }
  const size_t length = strcspn(name, "=");
  if (name[length] == '=') setting->word = name + length + 1;
  GARK_TRY(find_option(list, name, length, &setting->option, error));
  if (setting->part < 0 || gark_option_has_part(setting->option)) return 0;
  return gark_fail(error, ARK_ILL_INPUT, "%.64s: the option is not per partition; write gark.%s",
                   setting->key, setting->option->name);
}

static int read_number(GarkSetting* setting, GarkError* error) {
  const char* text = setting->word;
  GarkCursor cursor = {setting->key, text, text + (*text == '-' || *text == '+'), true, error};
  const bool whole = gark_option_takes_count(setting->option);
  double size = 0;
  if (gark_number_read(&cursor, &size) == 0 && *cursor.at == '\0' &&
      (!whole || (size == floor(size) && size <= INT_MAX))) {
    setting->number = *text == '-' ? -size : size;
    return 0;
  }
  return gark_fail(error, ARK_ILL_INPUT, "gark.%s needs %s, but got \"%.64s\"",
                   setting->option->name,
                   whole ? "a whole number up to 2147483647" : "a finite number", text);
}

static int check_value(GarkSetting* setting, GarkError* error) {
  const GarkOption* option = setting->option;
  if (option->flag)
    return setting->word ? gark_fail(error, ARK_ILL_INPUT, "gark.%s takes no value", option->name)
                         : 0;
  if (!setting->word)
    return gark_fail(error, ARK_ILL_INPUT, "gark.%s needs a value: %s", option->name, option->help);
  if (gark_option_takes_real(option) || gark_option_takes_count(option))
    return read_number(setting, error);
  int count = 0;
  for (; option->choices && option->choices[count]; count++)
    if (strcmp(setting->word, option->choices[count]) == 0) return 0;
  return count == 0 ? 0
                    : gark_unknown_name(error, option->name, setting->word, option->choices, count);
}

static int refuse_stray(const GarkOption* list, const char* word, GarkError* error) {
  const char* dot = strchr(word, '.');
  const char* name = dot ? dot + 1 : word + strspn(word, "-");
  const GarkOption* option = NULL;
  GarkError nearest;
  gark_fail(error, ARK_ILL_INPUT, "\"%.64s\" is no option, since those start with \"gark.\"", word);
  if (find_option(list, name, strcspn(name, "="), &option, &nearest) == 0)
    gark_error_append(error, "; the nearest is \"gark.%s\"", option->name);
  return ARK_ILL_INPUT;
}

/* A value may be a file such as gark.txt, but not the next option. */
static bool is_key(const GarkOption* list, const char* word) {
  const char* name = after_prefix(word);
  GarkSetting setting = {.part = -1, .key = word};
  GarkError ignored;
  return name && read_key(list, name, &setting, &ignored) == 0;
}

static int read_words(GarkSettings* settings, int count, char* const* words, bool all_ours,
                      GarkError* error) {
  settings->items = calloc((size_t)count + 1, sizeof *settings->items);
  if (!settings->items) return gark_out_of_memory(error);
  for (int i = 0; i < count && words[i]; i++) {
    const char* name = after_prefix(words[i]);
    if (!name && all_ours) return refuse_stray(settings->list, words[i], error);
    if (!name) continue;
    GarkSetting* setting = &settings->items[settings->count++];
    *setting = (GarkSetting){.part = -1, .key = words[i]};
    GARK_TRY(read_key(settings->list, name, setting, error));
    const char* next = i + 1 < count ? words[i + 1] : NULL;
    if (!setting->option->flag && !setting->word && next && !is_key(settings->list, next))
      setting->word = words[++i];
    GARK_TRY(check_value(setting, error));
  }
  return 0;
}

int gark_settings_from_arguments(GarkSettings* settings, const GarkOption* list, int count,
                                 char* const* words, GarkError* error) {
  *settings = (GarkSettings){.list = list};
  return read_words(settings, count, words, false, error);
}

/* Copies one word without its quotes. Returns false if a quote is left open. */
static bool copy_word(const char** from, char** to) {
  char quote = '\0';
  for (; **from && (quote || !strchr(BLANKS, **from)); ++*from) {
    if (**from == quote)
      quote = '\0';
    else if (!quote && (**from == '"' || **from == '\''))
      quote = **from;
    else
      *(*to)++ = **from;
  }
  *(*to)++ = '\0';
  return !quote;
}

static int split_and_read(GarkSettings* settings, const char* text, char** words,
                          GarkError* error) {
  int count = 0;
  char* next = settings->text;
  for (text += strspn(text, BLANKS); *text; text += strspn(text, BLANKS)) {
    words[count++] = next;
    if (!copy_word(&text, &next)) return gark_fail(error, ARK_ILL_INPUT, "a quote is not closed");
  }
  return read_words(settings, count, words, true, error);
}

int gark_settings_from_text(GarkSettings* settings, const GarkOption* list, const char* text,
                            GarkError* error) {
  const size_t size = strlen(text) + 1;
  *settings = (GarkSettings){.list = list, .text = malloc(size)};
  char** words = (char**)calloc(size, sizeof *words);
  const int status = settings->text && words ? split_and_read(settings, text, words, error)
                                             : gark_out_of_memory(error);
  free((void*)words);
  return status;
}

void gark_settings_free(GarkSettings* settings) {
  free(settings->items);
  free(settings->text);
}
