/* ARKODE's steppers: ARKStep as an IMEX, a DIRK and an explicit method, and LSRKStep's RKC. */
#include <string.h>

#include <arkode/arkode_arkstep.h>

#include "peers/callbacks.h"

/* Before 7.1, ERKStep's functions have names of their own; ARKStep runs the same tables. */
#if GARK_SUNDIALS_AT_LEAST(7, 1)
#include <arkode/arkode_erkstep.h>
#define ERK_CREATE(f, y, context) ERKStepCreate(f, 0, y, context)
#else
#define ERK_CREATE(f, y, context) ARKStepCreate(f, NULL, 0, y, context)
#endif

static int set_common_options(Integration* run) {
  void* arkode = run->memory;
  bool failed = ARKODE(SetUserData)(arkode, run) || ARKODE(SetMaxNumSteps)(arkode, -1) ||
                ARKODE(SStolerances)(arkode, run->rtol, run->atol) ||
                ARKODE(SetMaxErrTestFails)(arkode, 20);
  if (run->fixed_step > 0) failed |= ARKODE(SetFixedStep)(arkode, run->fixed_step) != 0;
  if (run->contestant->order) failed |= ARKODE(SetOrder)(arkode, run->contestant->order) != 0;
  return failed ? ARK_ILL_INPUT : ARK_SUCCESS;
}

static int advance(Integration* run, double tout, double stop) {
  sunrealtype t = 0;
  int flag = ARKODE(SetStopTime)(run->memory, stop);
  return flag ? flag : ARKODE(Evolve)(run->memory, tout, run->y, &t, ARK_NORMAL);
}

static int restart(Integration* run, double t) {
  return ARKODE(Reset)(run->memory, t, run->y);
}

static void finish(Integration* run) {
  ARKODE(GetNumSteps)(run->memory, &run->steps);
  if (run->print_statistics) ARKODE(PrintAllStats)(run->memory, stderr, SUN_OUTPUTFORMAT_TABLE);
  ARKODE(Free)(&run->memory);
}

static void prepare_imex(Integration* run) {
  unsigned explicit_parts = parts_of_kind(run->problem, 'E');
  integration_add_operator(run, ~explicit_parts, true);
  if (explicit_parts) integration_add_operator(run, explicit_parts, false);
}

static int explicit_rhs(sunrealtype t, N_Vector y, N_Vector f, void* run) {
  return operator_rhs(t, y, f, &((Integration*)run)->operators[1]);
}

static int attach_solver(Integration* run) {
  void* arkode = run->memory;
  integration_create_solver(run, 0);
  if (ARKODE(SetLinearSolver)(arkode, run->solvers[0], run->matrices[0])) return ARK_ILL_INPUT;
  if (run->matrices[0]) return ARKODE(SetJacFn)(arkode, peer_jacobian);
  if (run->preconditioner &&
      ARKODE(SetPreconditioner)(arkode, peer_precondition_setup, peer_precondition))
    return ARK_ILL_INPUT;
  if (operator_is_plain(run->operators)) return ARK_SUCCESS; /* products by its own differences */
  return ARKODE(SetJacTimes)(arkode, NULL, peer_jacobian_times);
}

/* Sets what makes ARKStep fast, and what its defaults leave off. */
static int tune(Integration* run) {
  enum { MAXIMUM_ORDER_PREDICTOR = 1 };
  void* arkode = run->memory;
  bool linear = operator_is_linear(run->operators), direct = run->matrices[0] != NULL;
  bool failed = ARKODE(SetDeduceImplicitRhs)(arkode, SUNTRUE);
  if (linear) failed |= ARKODE(SetLinear)(arkode, 0) != 0;
  /* An exact solve of a linear stage gains nothing from a first guess. */
  if (!linear || !direct)
    failed |= ARKODE(SetPredictorMethod)(arkode, MAXIMUM_ORDER_PREDICTOR) != 0;
  /* Holding the step saves factorisations; not every version does so by default. */
  if (strcmp(run->contestant->solver, "klu") == 0)
    failed |= ARKODE(SetFixedStepBounds)(arkode, 1, 1.5) != 0;
  if (strcmp(run->contestant->solver, "band") == 0 && run->operator_count == 2)
    failed |=
        ARKStepSetTableNum(arkode, ARKODE_ARK436L2SA_DIRK_6_3_4, ARKODE_ARK436L2SA_ERK_6_3_4) != 0;
  return failed ? ARK_ILL_INPUT : ARK_SUCCESS;
}

static int start_arkstep(Integration* run) {
  ARKRhsFn explicit_part = run->operator_count == 2 ? explicit_rhs : NULL;
  run->memory = created(ARKStepCreate(explicit_part, peer_rhs, 0, run->y, run->context));
  return set_common_options(run) || attach_solver(run) || tune(run) ? ARK_ILL_INPUT : ARK_SUCCESS;
}

static int start_erk(Integration* run) {
  run->memory = created(ERK_CREATE(peer_rhs, run->y, run->context));
  return set_common_options(run);
}

const Family erk_family = {prepare_whole, start_erk, advance, restart, finish};
const Family imex_family = {prepare_imex, start_arkstep, advance, restart, finish};
const Family dirk_family = {prepare_whole, start_arkstep, advance, restart, finish};

#if GARK_SUNDIALS_AT_LEAST(7, 2)
#include <arkode/arkode_lsrkstep.h>

static int dominant_eigenvalue(sunrealtype t, N_Vector y, N_Vector f, sunrealtype* real,
                               sunrealtype* imaginary, void* run, N_Vector work1, N_Vector work2,
                               N_Vector work3) {
  (void)t, (void)f, (void)work1, (void)work2, (void)work3;
  *real = -operator_spectral_radius(((Integration*)run)->operators, N_VGetArrayPointer(y));
  *imaginary = 0;
  return 0;
}

static int start_rkc(Integration* run) {
  enum { MAX_STAGES = 10000, STEPS_PER_ESTIMATE = 25 };
  void* arkode = run->memory = created(LSRKStepCreateSTS(peer_rhs, 0, run->y, run->context));
  bool failed = set_common_options(run) || LSRKStepSetDomEigFn(arkode, dominant_eigenvalue) ||
                LSRKStepSetMaxNumStages(arkode, MAX_STAGES) ||
                LSRKStepSetDomEigFrequency(
                    arkode, operator_is_linear(run->operators) ? 0 : STEPS_PER_ESTIMATE);
  return failed ? ARK_ILL_INPUT : ARK_SUCCESS;
}

const Family rkc_family = {prepare_whole, start_rkc, advance, restart, finish};
#else
const Family rkc_family = {0};
#endif
