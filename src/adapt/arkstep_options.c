/* ARKodeSetOptions of SUNDIALS 7.5: each key calls the renamed function that it stands for. */
#include <gark/arkstep_compat.h>

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "adapt/arkstep.h"

#if GARK_SUNDIALS_AT_LEAST(7, 5)

static const char FUNCTION[] = "ARKodeSetOptions";

/* A key has at most one setter. With none, its values are skipped. */
typedef struct {
  const char* name;
  int values;
  int (*plain)(void*);
  int (*integer)(void*, int);
  int (*count)(void*, long);
  int (*real)(void*, sunrealtype);
  int (*reals)(void*, sunrealtype, sunrealtype);
  int (*words)(void*, const char*, const char*);
} Key;

static const Key KEYS[] = {
    {"accumulated_error_type", .values = 1},
    {"adaptivity_adjustment", 1, .integer = ARKodeSetAdaptivityAdjustment},
    {"autonomous", 1, .integer = ARKodeSetAutonomous},
    {"cfl_fraction", 1, .real = ARKodeSetCFLFraction},
    {"clear_stop_time", 0, .plain = ARKodeClearStopTime},
    {"deduce_implicit_rhs", 1, .integer = ARKodeSetDeduceImplicitRhs},
    {"delta_gamma_max", 1, .real = ARKodeSetDeltaGammaMax},
    {"eps_lin", 1, .real = ARKodeSetEpsLin},
    {"error_bias", 1, .real = ARKodeSetErrorBias},
    {"fixed_step", 1, .real = ARKodeSetFixedStep},
    {"fixed_step_bounds", 2, .reals = ARKodeSetFixedStepBounds},
    {"init_step", 1, .real = ARKodeSetInitStep},
    {"interpolant_degree", 1, .integer = ARKodeSetInterpolantDegree},
    {"interpolant_type", .values = 1},
    {"interpolate_stop_time", 1, .integer = ARKodeSetInterpolateStopTime},
    {"jac_eval_frequency", 1, .count = ARKodeSetJacEvalFrequency},
    {"linear", 1, .integer = ARKodeSetLinear},
    {"linear_solution_scaling", 1, .integer = ARKodeSetLinearSolutionScaling},
    {"ls_norm_factor", 1, .real = ARKodeSetLSNormFactor},
    {"lsetup_frequency", 1, .integer = ARKodeSetLSetupFrequency},
    {"mass_eps_lin", 1, .real = ARKodeSetMassEpsLin},
    {"mass_ls_norm_factor", 1, .real = ARKodeSetMassLSNormFactor},
    {"max_cfail_growth", 1, .real = ARKodeSetMaxCFailGrowth},
    {"max_conv_fails", 1, .integer = ARKodeSetMaxConvFails},
    {"max_efail_growth", 1, .real = ARKodeSetMaxEFailGrowth},
    {"max_err_test_fails", 1, .integer = ARKodeSetMaxErrTestFails},
    {"max_first_growth", 1, .real = ARKodeSetMaxFirstGrowth},
    {"max_growth", 1, .real = ARKodeSetMaxGrowth},
    {"max_hnil_warns", 1, .integer = ARKodeSetMaxHnilWarns},
    {"max_nonlin_iters", 1, .integer = ARKodeSetMaxNonlinIters},
    {"max_num_constr_fails", 1, .integer = ARKodeSetMaxNumConstrFails},
    {"max_num_steps", 1, .count = ARKodeSetMaxNumSteps},
    {"max_step", 1, .real = ARKodeSetMaxStep},
    {"min_reduction", 1, .real = ARKodeSetMinReduction},
    {"min_step", 1, .real = ARKodeSetMinStep},
    {"no_inactive_root_warn", 0, .plain = ARKodeSetNoInactiveRootWarn},
    {"nonlin_conv_coef", 1, .real = ARKodeSetNonlinConvCoef},
    {"nonlin_crdown", 1, .real = ARKodeSetNonlinCRDown},
    {"nonlin_rdiv", 1, .real = ARKodeSetNonlinRDiv},
    {"nonlinear", 0, .plain = ARKodeSetNonlinear},
    {"order", 1, .integer = ARKodeSetOrder},
    {"predictor_method", 1, .integer = ARKodeSetPredictorMethod},
    {"safety_factor", 1, .real = ARKodeSetSafetyFactor},
    {"scalar_tolerances", 2, .reals = ARKodeSStolerances},
    {"small_num_efails", 1, .integer = ARKodeSetSmallNumEFails},
    {"step_direction", 1, .real = ARKodeSetStepDirection},
    {"stop_time", 1, .real = ARKodeSetStopTime},
    {"table_names", 2, .words = ARKStepSetTableName},
    {"write_parameters", .values = 0},
};

static const Key* find_key(const char* name) {
  for (size_t i = 0; i < sizeof KEYS / sizeof *KEYS; i++)
    if (strcmp(name, KEYS[i].name) == 0) return &KEYS[i];
  return NULL;
}

static int read_number(GARKStep step, const Key* key, const char* word, double* value) {
  char* end = NULL;
  *value = strtod(word, &end);
  const bool whole = key->integer || key->count;
  const double limit = key->integer ? INT_MAX : (double)(LONG_MAX / 2);
  if (end != word && *end == '\0' && (!whole || (*value == trunc(*value) && fabs(*value) <= limit)))
    return 0;
  return gark_step_refuse(step, FUNCTION, "%s takes %s, not \"%s\"", key->name,
                          whole ? "an integer" : "a number", word);
}

static int apply(GARKStep step, const Key* key, char* words[]) {
  if (key->plain) return key->plain(step);
  if (key->words) return key->words(step, words[0], words[1]);
  if (!key->integer && !key->count && !key->real && !key->reals) return 0;
  double values[2] = {0};
  for (int i = 0; i < key->values; i++) GARK_TRY(read_number(step, key, words[i], &values[i]));
  if (key->integer) return key->integer(step, (int)values[0]);
  if (key->count) return key->count(step, (long)values[0]);
  return key->real ? key->real(step, values[0]) : key->reals(step, values[0], values[1]);
}

int gark_compat_SetOptions(GARKStep step, const char* prefix, const char* file, int argc,
                           char* argv[]) {
  if (file && *file) return gark_step_refuse(step, FUNCTION, "options cannot come from a file");
  if (!prefix || !*prefix) prefix = "arkode";
  const size_t length = strlen(prefix);
  bool write_parameters = false;
  for (int i = 1; argv && i < argc; i++) {
    if (strncmp(argv[i], prefix, length) != 0 || argv[i][length] != '.') continue;
    const Key* key = find_key(argv[i] + length + 1);
    if (!key) {
      /* No error, because an outer integrator may share the prefix. */
      gark_fail(&step->run.problem.warning, ARK_WARNING, "GARK ignores the option %s", argv[i]);
      gark_step_report(step, FUNCTION, 0);
      continue;
    }
    if (i + key->values >= argc)
      return gark_step_refuse(step, FUNCTION, "%s lacks a value", argv[i]);
    GARK_TRY(apply(step, key, argv + i + 1));
    write_parameters |= strcmp(key->name, "write_parameters") == 0;
    i += key->values;
  }
  return write_parameters ? gark_compat_WriteParameters(step, stdout) : 0;
}

#endif
