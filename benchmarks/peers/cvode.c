/* CVODE's BDF methods. */
#include <cvode/cvode.h>

#include "peers/callbacks.h"

static int start(Integration* run) {
  run->memory = CVodeCreate(CV_BDF, run->context);
  void* cvode = created(run->memory);
  integration_create_solver(run, 0);
  bool failed = CVodeInit(cvode, peer_rhs, 0, run->y) || CVodeSetUserData(cvode, run) ||
                CVodeSStolerances(cvode, run->rtol, run->atol) || CVodeSetMaxNumSteps(cvode, -1) ||
                CVodeSetLinearSolver(cvode, run->solvers[0], run->matrices[0]);
  if (run->contestant->order) failed |= CVodeSetMaxOrd(cvode, run->contestant->order) != 0;
  if (failed) return CV_ILL_INPUT;
  if (run->matrices[0]) return CVodeSetJacFn(cvode, peer_jacobian);
  if (run->preconditioner &&
      CVodeSetPreconditioner(cvode, peer_precondition_setup, peer_precondition))
    return CV_ILL_INPUT;
  if (operator_is_plain(run->operators)) return CV_SUCCESS; /* products by its own differences */
  return CVodeSetJacTimes(cvode, NULL, peer_jacobian_times);
}

static int advance(Integration* run, double tout, double stop) {
  sunrealtype t = 0;
  int flag = CVodeSetStopTime(run->memory, stop);
  return flag ? flag : CVode(run->memory, tout, run->y, &t, CV_NORMAL);
}

/* Restarting clears CVODE's counters. */
static void count_steps(Integration* run) {
  long steps = 0;
  CVodeGetNumSteps(run->memory, &steps);
  run->steps += steps;
}

static int count_and_restart(Integration* run, double t) {
  count_steps(run);
  return CVodeReInit(run->memory, t, run->y);
}

static void finish(Integration* run) {
  count_steps(run);
  if (run->print_statistics) CVodePrintAllStats(run->memory, stderr, SUN_OUTPUTFORMAT_TABLE);
  CVodeFree(&run->memory);
}

const Family cvode_family = {prepare_whole, start, advance, count_and_restart, finish};
