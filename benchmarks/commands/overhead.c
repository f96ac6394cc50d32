/* What a step costs when f costs nothing: a driven oscillator (explicit) and a linear relaxation
 * (implicit) on three unknowns. Both sides use ARK4(3)6L[2]SA and SUNDIALS' dense solver. */
#include <math.h>

#include <arkode/arkode_arkstep.h>
#include <gark/gark.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include "commands/commands.h"
#include "driver/trial.h"
#include "peers/callbacks.h"

enum { SIZE = 3 };
static const double step_size = 1.0 / 1024, rate = 100;

typedef struct {
  SUNContext context;
  N_Vector y;
  SUNMatrix matrix;
  SUNLinearSolver solver;
  double end_time;
} Bench;

static int oscillate(sunrealtype t, N_Vector state, N_Vector slope, void* data) {
  (void)t, (void)data;
  const double* y = N_VGetArrayPointer(state);
  double* f = N_VGetArrayPointer(slope);
  f[0] = y[1];
  f[1] = (1 - y[2] * y[2]) * y[1] - y[0];
  f[2] = 0;
  return 0;
}

static int relax(sunrealtype t, N_Vector state, N_Vector slope, void* data) {
  (void)t, (void)data;
  const double* y = N_VGetArrayPointer(state);
  double* f = N_VGetArrayPointer(slope);
  f[0] = f[1] = 0;
  f[2] = rate * (y[0] - y[2]);
  return 0;
}

static int relax_jacobian(sunrealtype t, N_Vector y, N_Vector f, SUNMatrix matrix, void* data,
                          N_Vector work1, N_Vector work2, N_Vector work3) {
  (void)t, (void)y, (void)f, (void)data, (void)work1, (void)work2, (void)work3;
  SM_ELEMENT_D(matrix, 2, 0) = rate;
  SM_ELEMENT_D(matrix, 2, 2) = -rate;
  return 0;
}

static bool run_gark(const Bench* bench, bool linear) {
  const GARKPartition partitions[] = {{oscillate, GARK_EXPLICIT}, {relax, GARK_IMPLICIT}};
  GARKStep step = created(GARKStepCreate(2, partitions, 0, bench->y, bench->context));
  sunrealtype t = 0;
  bool failed = GARKStepSetMethod(step, "ark4") || GARKStepSetFixedStep(step, step_size) ||
                GARKStepSetMaxNumSteps(step, -1) ||
                GARKStepSetLinearSolver(step, 1, bench->solver, bench->matrix) ||
                GARKStepSetJacFn(step, 1, relax_jacobian) ||
                (linear && GARKStepSetLinearity(step, 1, GARK_LINEAR_CONSTANT)) ||
                GARKStepEvolve(step, bench->end_time, bench->y, &t, ARK_NORMAL) < 0;
  GARKStepFree(&step);
  return !failed;
}

static bool run_arkstep(const Bench* bench, bool linear) {
  void* step = created(ARKStepCreate(oscillate, relax, 0, bench->y, bench->context));
  sunrealtype t = 0;
  bool failed =
      ARKStepSetTableNum(step, ARKODE_ARK436L2SA_DIRK_6_3_4, ARKODE_ARK436L2SA_ERK_6_3_4) ||
      ARKODE(SetFixedStep)(step, step_size) || ARKODE(SetMaxNumSteps)(step, -1) ||
      ARKODE(SetLinearSolver)(step, bench->solver, bench->matrix) ||
      ARKODE(SetJacFn)(step, relax_jacobian) || ARKODE(SetDeduceImplicitRhs)(step, SUNTRUE) ||
      (linear && ARKODE(SetLinear)(step, 0)) ||
      ARKODE(Evolve)(step, bench->end_time, bench->y, &t, ARK_NORMAL) < 0;
  ARKODE(Free)(&step);
  return !failed;
}

static void compare_steps(const Options* options, const Bench* bench, bool linear, json_t* rows) {
  bool (*const contestants[])(const Bench*, bool) = {run_gark, run_arkstep};
  double seconds[2][MAX_REPEATS], results[2] = {0};
  for (int round = 0; round < options->repeats; round++)
    for (int k = 0; k < 2; k++) {
      progress("overhead: round %d", round + 1);
      N_VConst(1, bench->y);
      double start = now();
      if (!contestants[k](bench, linear)) die("%s failed", k ? "ARKStep" : "GARK");
      seconds[k][round] = now() - start;
      results[k] = N_VGetArrayPointer(bench->y)[0];
    }
  progress_clear();
  double ours = median(seconds[0], options->repeats), theirs = median(seconds[1], options->repeats);
  report_add(rows, "{ss si sf sf sf so}", "implicit_part", linear ? "declared linear" : "Newton",
             "steps", options->steps, "gark_seconds", ours, "arkstep_seconds", theirs, "ratio",
             theirs / ours, "difference", number_cell(fabs(results[0] - results[1])));
}

int command_overhead(const Options* options) {
  warn_of_slow_sundials();
  Bench bench = {.context = context_create(), .end_time = options->steps * step_size};
  bench.y = vector_create(SIZE, 1, bench.context);
  bench.matrix = created(SUNDenseMatrix(SIZE, SIZE, bench.context));
  bench.solver = created(SUNLinSol_Dense(bench.y, bench.matrix, bench.context));
  json_t* rows = json_array();
  compare_steps(options, &bench, true, rows);
  compare_steps(options, &bench, false, rows);
  report_print(rows, options->format);
  SUNLinSolFree(bench.solver);
  SUNMatDestroy(bench.matrix);
  N_VDestroy(bench.y);
  SUNContext_Free(&bench.context);
  return 0;
}
