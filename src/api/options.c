#include "api/options.h"

#include <stdlib.h>
#include <string.h>

#include "api/stepper.h"
#include "options/words.h"

#define VARIABLE "GARK_OPTIONS"

static int call_setter(GARKStep step, const GarkSetting* setting, int part) {
  const GarkOption* option = setting->option;
  if (option->word) return option->word(step, setting->word);
  if (option->real) return option->real(step, setting->number);
  if (option->count) return option->count(step, (int)setting->number);
  if (option->part_word) return option->part_word(step, part, setting->word);
  if (option->part_real) return option->part_real(step, part, setting->number);
  if (option->part_count) return option->part_count(step, part, (int)setting->number);
  return option->flag ? option->flag(step) : 0;
}

/* A setting for one partition beats one for all, and otherwise the later one wins. */
static bool is_overruled(const GarkSettings* settings, int index, int part) {
  const GarkSetting* own = &settings->items[index];
  for (int i = 0; i < settings->count; i++) {
    const GarkSetting* other = &settings->items[i];
    if (other->option != own->option) continue;
    if (other->part == own->part ? i > index : own->part < 0 && other->part == part) return true;
  }
  return false;
}

static int apply_setting(GARKStep step, const GarkSettings* settings, int index) {
  const GarkSetting* setting = &settings->items[index];
  if (setting->part >= 0 || !gark_option_has_part(setting->option))
    return is_overruled(settings, index, setting->part) ? 0
                                                        : call_setter(step, setting, setting->part);
  for (int part = 0; part < step->partitions.count; part++)
    if (step->partitions.implicit[part] && !is_overruled(settings, index, part))
      GARK_TRY(call_setter(step, setting, part));
  return 0;
}

static void hold_back(int code, const char* module, const char* function, char* message,
                      void* data) {
  (void)code;
  (void)module;
  (void)function;
  (void)message;
  (void)data;
}

/* A setter's failure is reported once, by the caller, with the option that led to it. */
static int apply(GARKStep step, const GarkSettings* settings) {
  const GARKErrHandlerFn handler = step->handler;
  step->handler = hold_back;
  int status = 0;
  for (int i = 0; i < settings->count && status == 0; i++) {
    status = apply_setting(step, settings, i);
    if (status != 0)
      gark_error_append(&step->problem.error, " (option %.64s)", settings->items[i].key);
  }
  step->handler = handler;
  return status;
}

int GARKStepSetOptions(GARKStep step, int argc, char* argv[]) {
  GARK_TRY(gark_step_modify_idle(step, __func__));
  if (argc < 0 || (argc > 0 && !argv))
    return gark_step_refuse(step, __func__, "argc is negative, or argv is NULL");
  GarkSettings settings;
  int status = gark_settings_from_arguments(&settings, argc, argv, &step->problem.error);
  if (status == 0) status = apply(step, &settings);
  gark_settings_free(&settings);
  return gark_step_report(step, __func__, status);
}

static int read_environment(GarkSettings* settings, GarkError* error) {
  const char* text = getenv(VARIABLE);
  *settings = (GarkSettings){0};
  return text ? gark_settings_from_text(settings, text, error) : 0;
}

static int blame_environment(int status, GarkError* error) {
  if (status != 0) gark_error_append(error, " (in " VARIABLE ")");
  return status;
}

int gark_options_apply_environment(GARKStep step) {
  if (!step->modified) return 0;
  GarkProblem* problem = &step->problem;
  GarkSettings settings;
  int status =
      gark_agree(&problem->space, read_environment(&settings, &problem->error), &problem->error);
  if (status == 0) status = apply(step, &settings);
  gark_settings_free(&settings);
  step->modified = status != 0;
  return blame_environment(status, &problem->error);
}

int gark_options_want_arkstep(bool* wanted, GarkError* error) {
  GarkSettings settings;
  const int status = read_environment(&settings, error);
  *wanted = false;
  for (int i = 0; i < settings.count && status == 0; i++)
    if (strcmp(settings.items[i].option->name, "stepper") == 0)
      *wanted = strcmp(settings.items[i].word, "arkstep") == 0;
  gark_settings_free(&settings);
  return blame_environment(status, error);
}
