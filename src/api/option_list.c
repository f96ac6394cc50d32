#include "api/option_list.h"

#include <math.h>
#include <string.h>

#include "api/stepper.h"

static int set_rtol(GARKStep step, sunrealtype rtol) {
  const GarkAbsoluteTolerance* absolute = &step->run.tolerances.state;
  if (absolute->vector) return GARKStepSVtolerances(step, rtol, absolute->vector);
  const bool scalar = absolute->kind == GARK_TOLERANCE_SCALAR;
  return GARKStepSStolerances(step, rtol, scalar ? absolute->scalar : GARK_DEFAULT_ATOL);
}

static int set_atol(GARKStep step, sunrealtype atol) {
  return GARKStepSStolerances(step, step->run.tolerances.relative, atol);
}

/* The environment is applied again and again, and must not restart the step size each time. */
static int set_initial_step(GARKStep step, sunrealtype h) {
  return fabs(h) == step->run.size.options.initial ? 0 : GARKStepSetInitStep(step, h);
}

static int set_max_steps(GARKStep step, int count) {
  return GARKStepSetMaxNumSteps(step, count);
}

static int set_jacobian_frequency(GARKStep step, int part, int steps) {
  return GARKStepSetJacEvalFrequency(step, part, steps);
}

static const char* const LINEARITIES[] = {"nonlinear", "linear", "constant", NULL};

static int set_linearity(GARKStep step, int part, const char* word) {
  int linearity = 0;
  while (linearity < GARK_LINEAR_CONSTANT && strcmp(word, LINEARITIES[linearity]) != 0) linearity++;
  return GARKStepSetLinearity(step, part, (GARKLinearity)linearity);
}

static const char* const SWITCH[] = {"on", "off", NULL};

static int set_merging(GARKStep step, const char* word) {
  return GARKStepSetMerging(step, strcmp(word, "on") == 0);
}

static int print_table_at_exit(GARKStep step) {
  step->exit_statistics = GARK_EXIT_TABLE;
  return 0;
}

static int print_csv_at_exit(GARKStep step) {
  step->exit_statistics = GARK_EXIT_CSV;
  return 0;
}

static const char* const STEPPERS[] = {"gark", "arkstep", NULL};

/* That choice was made before this stepper was created. */
static int keep_stepper(GARKStep step, const char* word) {
  (void)step;
  (void)word;
  return 0;
}

static int print_help(GARKStep step);

const GarkOption GARK_OPTION_LIST[] = {
    {"method", "a method's name, or a table file", .word = GARKStepSetMethod},
    {"order", "the recommended method of order 2 to 5", .count = GARKStepSetOrder},
    {"merge", "on or off: merge partitions whose split is poor", SWITCH, .word = set_merging},
    {"rtol", "relative tolerance", .real = set_rtol},
    {"atol", "absolute tolerance", .real = set_atol},
    {"controller", "i, pi, pid, expgus, impgus or imexgus",
     .word = GARKStepSetAdaptControllerByName},
    {"fixed_step", "a fixed step; 0 for adaptive steps", .real = GARKStepSetFixedStep},
    {"damping_steps", "how many first fixed steps damp rough data",
     .count = GARKStepSetDampingSteps},
    {"init_step", "the first step to try", .real = set_initial_step},
    {"min_step", "the smallest step", .real = GARKStepSetMinStep},
    {"max_step", "the largest step", .real = GARKStepSetMaxStep},
    {"max_num_steps", "steps in one call; negative for no limit", .count = set_max_steps},
    {"safety_factor", "factor on the controller's proposal", .real = GARKStepSetSafetyFactor},
    {"max_growth", "bound on the growth of the step", .real = GARKStepSetMaxGrowth},
    {"interpolant_degree", "unchecked dense output of this degree",
     .count = GARKStepSetInterpolantDegree},
    {"linsol", "klu, lines, split, band, dense, spgmr, spfgmr, spbcgs, sptfqmr or pcg",
     .part_word = GARKStepSetLinearSolverByName},
    {"precond", "ilu, lines, split, klu or none", .part_word = GARKStepSetPreconditionerByName},
    {"nonlinsol", "newton, fixedpoint or anderson", .part_word = GARKStepSetNonlinearSolverByName},
    {"linearity", "nonlinear, linear or constant", LINEARITIES, .part_word = set_linearity},
    {"predictor_method", "first guess of a stage, 0 to 3",
     .part_count = GARKStepSetPredictorMethod},
    {"max_nonlin_iters", "iterations in one nonlinear solve",
     .part_count = GARKStepSetMaxNonlinIters},
    {"nonlin_conv_coef", "tolerance factor of a nonlinear solve",
     .part_real = GARKStepSetNonlinConvCoef},
    {"eps_lin", "tolerance factor of a Krylov solve", .part_real = GARKStepSetEpsLin},
    {"lsetup_frequency", "steps between factorisations", .part_count = GARKStepSetLSetupFrequency},
    {"jac_eval_frequency", "steps between Jacobians", .part_count = set_jacobian_frequency},
    {"stats", "print the statistics when the stepper is freed", .flag = print_table_at_exit},
    {"stats_csv", "the same as one line of CSV", .flag = print_csv_at_exit},
    {"stepper", "gark or arkstep, for a program built with arkstep_compat.h", STEPPERS,
     .word = keep_stepper},
    {"help", "print this list", .flag = print_help},
    {0}};

enum { OPTION_COUNT = sizeof GARK_OPTION_LIST / sizeof *GARK_OPTION_LIST - 1 };
_Static_assert((int)OPTION_COUNT <= (int)GARK_MOST_OPTIONS, "room for the names");

static const char* placeholder_of(const GarkOption* option) {
  if (gark_option_takes_real(option)) return "X";
  if (gark_option_takes_count(option)) return "N";
  return option->flag ? "" : "NAME";
}

static int print_help(GARKStep step) {
  if (step->help_printed) return 0;
  step->help_printed = true;
  printf("GARK's options, on the command line or in GARK_OPTIONS. One with [P.] applies to\n"
         "partition P, or without it to every implicit partition.\n");
  for (const GarkOption* option = GARK_OPTION_LIST; option->name; option++) {
    char usage[64];
    snprintf(usage, sizeof usage, "gark.%s%s %s", gark_option_has_part(option) ? "[P.]" : "",
             option->name, placeholder_of(option));
    printf("  %-31s %s\n", usage, option->help);
  }
  printf("Methods:\n  auto rosw4");
  for (int i = 0; GARKTableBuiltinName(i); i++)
    printf("%s%s", i % 5 == 0 ? "\n  " : " ", GARKTableBuiltinName(i));
  printf("\n");
  return 0;
}
