/* A two-partition GARK method with s and r stages is an additive pair with s + r stages, in which
 * each term has zero columns at the other's stages. ARKStep runs that pair. */
#include <arkode/arkode_arkstep.h>
#include <sunlinsol/sunlinsol_dense.h>

#include "support/ode.h"

/* SUNDIALS 7.1 renames ARKStep's setters; the old names work with every release. */
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

enum { MOST_STAGES = 32 };

/* At a fixed step this only sets the degree of ARKStep's output, which must not be 0. */
enum { NOMINAL_ORDER = 2 };

typedef struct {
  int size, explicit_stages;
  const sunrealtype *a, *b;
  int order[MOST_STAGES]; /* of the stages, so that each follows those that it reads */
} Padding;

static int explicit_term(sunrealtype t, N_Vector y, N_Vector out, void* terms) {
  return ode_term(t, y, out, terms);
}

static int implicit_term(sunrealtype t, N_Vector y, N_Vector out, void* terms) {
  return ode_term(t, y, out, (OdeTerm*)terms + 1);
}

static void sort_stages(Padding* padding) {
  bool placed[MOST_STAGES] = {false};
  int count = 0;
  for (int sweep = 0; sweep < padding->size; sweep++) {
    for (int i = 0; i < padding->size; i++) {
      bool ready = !placed[i];
      for (int j = 0; j < padding->size; j++)
        ready = ready && (j == i || placed[j] || padding->a[i * padding->size + j] == 0);
      if (ready) padding->order[count++] = i;
      placed[i] = placed[i] || ready;
    }
  }
  assert_int_equal(count, padding->size);
}

static ARKodeButcherTable padded_part(const Padding* padding, bool implicit) {
  const int size = padding->size;
  ARKodeButcherTable part = ARKodeButcherTable_Alloc(size, SUNFALSE);
  part->q = NOMINAL_ORDER;
  for (int i = 0; i < size; i++) {
    const int stage = padding->order[i];
    const bool stage_is_implicit = stage >= padding->explicit_stages;
    part->b[i] = stage_is_implicit == implicit ? padding->b[stage] : 0;
    for (int j = 0; j < size; j++) {
      const bool column_is_implicit = padding->order[j] >= padding->explicit_stages;
      const double entry = padding->a[stage * size + padding->order[j]];
      part->A[i][j] = column_is_implicit == implicit ? entry : 0;
      if (column_is_implicit == stage_is_implicit) part->c[i] += entry;
    }
  }
  return part;
}

static void run_arkstep(GARKTable table, Ode* ode, double h, double end, N_Vector y) {
  Padding padding = {0};
  assert_ok(GARKTableGetNumStages(table, 0, &padding.explicit_stages));
  assert_ok(GARKTableGetNumStages(table, 1, &padding.size));
  padding.size += padding.explicit_stages;
  assert_ok(GARKTableGetCoefficients(table, &padding.a, &padding.b, NULL));
  sort_stages(&padding);
  ARKodeButcherTable parts[] = {padded_part(&padding, false), padded_part(&padding, true)};

  SUNMatrix matrix = SUNDenseMatrix(ODE_SIZE, ODE_SIZE, test_context());
  SUNLinearSolver solver = SUNLinSol_Dense(y, matrix, test_context());
  void* arkstep = ARKStepCreate(explicit_term, implicit_term, 0, y, test_context());
  sunrealtype t = 0;
  assert_ok(ARKStepSetTables(arkstep, NOMINAL_ORDER, 0, parts[1], parts[0]));
  assert_ok(ARKStepSetUserData(arkstep, ode->terms));
  assert_ok(ARKStepSetLinearSolver(arkstep, solver, matrix));
  assert_ok(ARKStepSStolerances(arkstep, 1e-13, 1e-13));
  assert_ok(ARKStepSetMaxNonlinIters(arkstep, 50));
  assert_ok(ARKStepSetFixedStep(arkstep, h));
  assert_ok(ARKStepSetStopTime(arkstep, end));
  assert_true(ARKStepEvolve(arkstep, end, y, &t, ARK_NORMAL) >= 0);
  ARKStepFree(&arkstep);
  SUNLinSolFree(solver);
  SUNMatDestroy(matrix);
  ARKodeButcherTable_Free(parts[0]);
  ARKodeButcherTable_Free(parts[1]);
}

static bool is_imex(GARKTable table) {
  int partitions = 0;
  GARKPartitionKind first = GARK_IMPLICIT;
  assert_ok(GARKTableGetNumPartitions(table, &partitions));
  assert_ok(GARKTableGetKind(table, 0, &first));
  return partitions == 2 && first == GARK_EXPLICIT;
}

static void compare(const char* name, GARKTable table) {
  Ode ode;
  ode_start(&ode, 1, 1);
  N_Vector theirs = N_VClone(ode.y);
  N_VScale(1, ode.y, theirs);
  run_arkstep(table, &ode, 0.25, 2, theirs);
  assert_ok(GARKStepSetMethod(ode.step, name));
  assert_ok(GARKStepSStolerances(ode.step, 1e-13, 1e-13));
  assert_ok(GARKStepSetFixedStep(ode.step, 0.25));
  assert_ok(ode_evolve(&ode, 2));
  N_VLinearSum(1, ode.y, -1, theirs, theirs);
  print_message("%s differs by %.2g\n", name, N_VMaxNorm(theirs));
  assert_between(N_VL1Norm(theirs), 0, 1e-10);
  /* The step is long enough that only the same method could agree so closely. */
  assert_true(ode_error(&ode) > 1e-8);
  N_VDestroy(theirs);
  ode_free(&ode);
}

static void each_imex_table_agrees_with_arkstep(void** state) {
  (void)state;
  int compared = 0;
  for (int i = 0; GARKTableBuiltinName(i); i++) {
    GARKTable table = GARKTableLoad(GARKTableBuiltinName(i), 1, NULL, 0);
    assert_non_null(table);
    if (is_imex(table)) {
      compare(GARKTableBuiltinName(i), table);
      compared++;
    }
    GARKTableFree(&table);
  }
  assert_true(compared >= 10);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(each_imex_table_agrees_with_arkstep)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
