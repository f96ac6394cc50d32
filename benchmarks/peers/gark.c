/* GARK itself, set up as any user would. */
#include <string.h>

#include <gark/gark.h>

#include "peers/contestant.h"

static void keep_error(int code, const char* module, const char* function, char* message,
                       void* data) {
  (void)module, (void)function;
  Integration* run = data;
  if (code < 0)
    snprintf(run->message, sizeof run->message, "%s", message);
  else
    fprintf(stderr, "%s: %s\n", run->contestant->name, message);
}

static bool has_pattern(const Operator* op) {
  return op->pattern.starts != NULL;
}

static int create_stepper(Integration* run, const char* split) {
  GARKPartition partitions[MAX_PARTS];
  int count = 0;
  for (; split[count]; count++)
    partitions[count] =
        (GARKPartition){operator_rhs, split[count] == 'I' ? GARK_IMPLICIT : GARK_EXPLICIT};
  GARKStep step = run->memory = created(GARKStepCreate(count, partitions, 0, run->y, run->context));
  GARKStepSetErrHandlerFn(step, keep_error, run);
  const char* method = run->contestant->method;
  return *method ? GARKStepSetMethod(step, method) : ARK_SUCCESS;
}

static void free_stepper(Integration* run) {
  GARKStep step = run->memory;
  GARKStepFree(&step);
  run->memory = NULL;
}

static bool method_fits(Integration* run, const char* split) {
  bool fits = create_stepper(run, split) == ARK_SUCCESS;
  free_stepper(run);
  run->message[0] = '\0';
  return fits;
}

/* A method with a single implicit role gets the sum of the implicit partitions, as ARKStep does. */
static void prepare(Integration* run) {
  if (run->contestant->unsplit || run->contestant->one_function) {
    integration_add_operator(run, ALL_PARTS, !run->contestant->one_function);
    return;
  }
  const char* split = run->problem->type->split;
  unsigned explicit_parts = parts_of_kind(run->problem, 'E');
  if (!method_fits(run, split) && method_fits(run, explicit_parts ? "EI" : "I")) {
    if (explicit_parts) integration_add_operator(run, explicit_parts, false);
    integration_add_operator(run, ~explicit_parts, true);
    return;
  }
  for (int part = 0; split[part]; part++)
    integration_add_operator(run, 1U << part, split[part] == 'I');
}

static int attach_solver(Integration* run, int part) {
  GARKStep step = run->memory;
  if (strcmp(run->contestant->solver, "band") == 0) {
    integration_create_solver(run, part);
    return GARKStepSetLinearSolver(step, part, run->solvers[part], run->matrices[part]);
  }
  SUNMatrix pattern = operator_sparse_matrix(&run->operators[part], run->context);
  int flag = GARKStepSetJacSparsity(step, part, pattern);
  SUNMatDestroy(pattern);
  return flag ? flag : GARKStepSetLinearSolverByName(step, part, run->contestant->solver);
}

static int set_up_partition(Integration* run, int part) {
  GARKStep step = run->memory;
  Operator* op = &run->operators[part];
  int flag = GARKStepSetPartitionUserData(step, part, op);
  if (flag || !has_pattern(op)) return flag;
  bool failed = attach_solver(run, part) || GARKStepSetJacFn(step, part, operator_jacobian) ||
                GARKStepSetLinearity(
                    step, part, operator_is_linear(op) ? GARK_LINEAR_CONSTANT : GARK_NONLINEAR);
  return failed ? ARK_ILL_INPUT : ARK_SUCCESS;
}

static int forbid_merging(GARKStep step) {
  char program[] = "gark-bench", name[] = "gark.merge", value[] = "off";
  char* words[] = {program, name, value};
  return GARKStepSetOptions(step, LENGTH_OF(words), words);
}

static int start(Integration* run) {
  char split[MAX_PARTS + 1] = "";
  for (int part = 0; part < run->operator_count; part++)
    split[part] = run->contestant->one_function || has_pattern(&run->operators[part]) ? 'I' : 'E';
  bool failed = create_stepper(run, split) || GARKStepSetMaxNumSteps(run->memory, -1) ||
                GARKStepSStolerances(run->memory, run->rtol, run->atol) ||
                GARKStepSetFixedStep(run->memory, run->fixed_step);
  for (int part = 0; part < run->operator_count && !failed; part++)
    failed = set_up_partition(run, part);
  if (!failed && run->contestant->never_merges) failed = forbid_merging(run->memory);
  return failed ? ARK_ILL_INPUT : ARK_SUCCESS;
}

static int advance(Integration* run, double tout, double stop) {
  sunrealtype t = 0;
  int flag = GARKStepSetStopTime(run->memory, stop);
  return flag ? flag : GARKStepEvolve(run->memory, tout, run->y, &t, ARK_NORMAL);
}

static int restart(Integration* run, double t) {
  return GARKStepReset(run->memory, t, run->y);
}

static void finish(Integration* run) {
  GARKStepGetNumSteps(run->memory, &run->steps);
  if (run->print_statistics) GARKStepPrintAllStats(run->memory, stderr, SUN_OUTPUTFORMAT_TABLE);
  free_stepper(run);
}

const Family gark_family = {prepare, start, advance, restart, finish};
