#include "api/options.h"

#include <stdlib.h>
#include <string.h>

#include "api/option_list.h"
#include "api/stepper.h"
#include "options/apply.h"

#define VARIABLE "GARK_OPTIONS"

static unsigned implicit_parts(const GarkPartitions* partitions) {
  unsigned parts = 0;
  for (int part = 0; part < partitions->count; part++)
    if (partitions->implicit[part]) parts |= 1U << part;
  return parts;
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
    status = gark_setting_apply(settings, i, step, implicit_parts(&step->run.partitions));
    if (status != 0)
      gark_error_append(&step->run.problem.error, " (option %.64s)", settings->items[i].key);
  }
  step->handler = handler;
  return status;
}

int GARKStepSetOptions(GARKStep step, int argc, char* argv[]) {
  GARK_TRY(gark_step_modify_idle(step, __func__));
  if (argc < 0 || (argc > 0 && !argv))
    return gark_step_refuse(step, __func__, "argc is negative, or argv is NULL");
  GarkSettings settings;
  int status = gark_settings_from_arguments(&settings, GARK_OPTION_LIST, argc, argv,
                                            &step->run.problem.error);
  if (status == 0) status = apply(step, &settings);
  gark_settings_free(&settings);
  return gark_step_report(step, __func__, status);
}

static int read_environment(GarkSettings* settings, GarkError* error) {
  const char* text = getenv(VARIABLE);
  *settings = (GarkSettings){0};
  return text ? gark_settings_from_text(settings, GARK_OPTION_LIST, text, error) : 0;
}

static int blame_environment(int status, GarkError* error) {
  if (status != 0) gark_error_append(error, " (in " VARIABLE ")");
  return status;
}

int gark_options_apply_environment(GARKStep step) {
  if (!step->modified) return 0;
  GarkProblem* problem = &step->run.problem;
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
