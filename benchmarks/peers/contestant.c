#include "peers/contestant.h"

#include <stdio.h>
#include <string.h>

#include <gark/table.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_klu.h>
#include <sunlinsol/sunlinsol_pcg.h>
#include <sunlinsol/sunlinsol_spgmr.h>

#include "peers/preconditioner.h"

const Peer peers[] = {
    {"arkstep-klu", "ARKStep, IMEX of order 4, KLU", &imex_family, "klu"},
    {"arkstep-krylov", "the same with CG if symmetric, or else GMRES", &imex_family, "krylov"},
    {"arkstep-band", "the same with a band solver and ark4's pair", &imex_family, "band"},
    {"dirk-klu", "ARKStep, all terms implicit, KLU", &dirk_family, "klu"},
    {"dirk-krylov", "the same with CG if symmetric, or else GMRES", &dirk_family, "krylov"},
    {"cvode-klu", "CVODE, BDF, KLU", &cvode_family, "klu"},
    {"cvode-gmres", "the same with GMRES", &cvode_family, "gmres"},
    {"cvode-cg", "the same with CG if symmetric, or else GMRES", &cvode_family, "krylov"},
    {"cvode-band", "the same with a band solver", &cvode_family, "band"},
    {"erk", "ERKStep, explicit of order 4", &erk_family, ""},
    {"rkc", "LSRKStep, Runge-Kutta-Chebyshev (SUNDIALS 7.2 or later)", &rkc_family, ""},
    {0}};

bool family_is_available(const Family* family) {
  return family->start != NULL;
}

static bool is_krylov(const Contestant* contestant) {
  return contestant->family != &gark_family &&
         (strcmp(contestant->solver, "krylov") == 0 || strcmp(contestant->solver, "gmres") == 0);
}

static void copy_name(char* to, const char* from) {
  if (snprintf(to, NAME_LENGTH, "%s", from) >= NAME_LENGTH) die("\"%s\" is too long a name", from);
}

/* So that a misspelt name is not found out after the other contestants have run. */
static void check_method(const char* method) {
  char why[MESSAGE_LENGTH];
  GARKTable table = GARKTableLoad(method, 0, why, sizeof why);
  if (!table) die("%s\nIf you meant a peer for --peer, `gark-bench list` names them.", why);
  GARKTableFree(&table);
}

static void apply_gark_setting(Contestant* contestant, const char* setting) {
  if (strcmp(setting, "unsplit") == 0)
    contestant->unsplit = true;
  else if (strcmp(setting, "nomerge") == 0)
    contestant->never_merges = true;
  else
    die("%s cannot take \"%s\"; after its solver, GARK takes unsplit and nomerge", contestant->name,
        setting);
}

Contestant gark_contestant(const char* method, const char* solver) {
  if (strcmp(method, "one-f") == 0) {
    if (solver) die("one-f takes no solver and no setting");
    return (Contestant){.name = "one-f", .family = &gark_family, .one_function = true};
  }
  if (!solver) solver = "lines";
  Contestant contestant = {.family = &gark_family};
  copy_name(contestant.method, strcmp(method, "gark") == 0 ? "" : method);
  if (*contestant.method) check_method(method);
  copy_name(contestant.solver, solver);
  snprintf(contestant.name, NAME_LENGTH, "%.200s+%.50s", method, solver);
  char* settings = contestant.solver;
  strsep(&settings, "+");
  while (settings) apply_gark_setting(&contestant, strsep(&settings, "+"));
  return contestant;
}

static void apply_setting(Contestant* peer, const char* setting) {
  static const char* const preconditioners[] = {"none", "jacobi", "ilu", "split"};
  static const char* const orders[] = {"order2", "order3", "order4", "order5"};
  if (is_krylov(peer) && strcmp(setting, "left") == 0) {
    peer->precondition_left = true;
    return;
  }
  for (int k = 0; k < LENGTH_OF(preconditioners) && is_krylov(peer); k++)
    if (strcmp(setting, preconditioners[k]) == 0) {
      peer->preconditioning = k;
      return;
    }
  for (int k = 0; k < LENGTH_OF(orders) && peer->family != &rkc_family; k++)
    if (strcmp(setting, orders[k]) == 0) {
      peer->order = k + 2;
      return;
    }
  die("%s cannot take \"%s\"; Krylov peers take none, jacobi, ilu, split and left, and all but rkc "
      "take order2 to order5",
      peer->name, setting);
}

Contestant contestant_named(const char* name) {
  char copy[NAME_LENGTH], *settings = copy;
  copy_name(copy, name);
  const char* base = strsep(&settings, "+");
  const Peer* peer = peers;
  while (peer->name && strcmp(peer->name, base) != 0) peer++;
  if (!peer->name) return gark_contestant(base, settings);
  if (!family_is_available(peer->family)) die("%s needs a newer SUNDIALS: %s", base, peer->summary);
  Contestant contestant = {.family = peer->family, .preconditioning = -1};
  copy_name(contestant.name, name);
  copy_name(contestant.solver, peer->solver);
  while (settings) apply_setting(&contestant, strsep(&settings, "+"));
  return contestant;
}

void integration_add_operator(Integration* run, unsigned parts, bool with_pattern) {
  Operator* op = &run->operators[run->operator_count++];
  operator_init(op, run->problem, parts, run->threads);
  if (!with_pattern) return;
  operator_find_pattern(op);
  int choice = run->contestant->preconditioning;
  Preconditioning kind = choice < 0 ? run->problem->type->preconditioning : (Preconditioning)choice;
  if (is_krylov(run->contestant) && kind != PRECONDITION_NONE)
    run->preconditioner = preconditioner_create(op, kind, run->y);
}

/* On the right, a preconditioner leaves GMRES the true residual to test, which saves steps. */
static SUNLinearSolver create_krylov(Integration* run, const Operator* op) {
  enum { CG_ITERATIONS = 500, GMRES_VECTORS = 30 };
  bool cg = op->symmetric && strcmp(run->contestant->solver, "krylov") == 0;
  int side = cg || run->contestant->precondition_left ? SUN_PREC_LEFT : SUN_PREC_RIGHT;
  if (!run->preconditioner) side = SUN_PREC_NONE;
  return cg ? SUNLinSol_PCG(run->y, side, CG_ITERATIONS, run->context)
            : SUNLinSol_SPGMR(run->y, side, GMRES_VECTORS, run->context);
}

void integration_create_solver(Integration* run, int index) {
  enum { AMD_ORDERING = 0 };
  const Operator* op = &run->operators[index];
  SUNMatrix* matrix = &run->matrices[index];
  SUNLinearSolver* solver = &run->solvers[index];
  if (strcmp(run->contestant->solver, "klu") == 0) {
    *matrix = operator_sparse_matrix(op, run->context);
    *solver = created(SUNLinSol_KLU(run->y, *matrix, run->context));
    SUNLinSol_KLUSetOrdering(*solver, AMD_ORDERING);
  } else if (strcmp(run->contestant->solver, "band") == 0) {
    Index width = op->pattern.bandwidth;
    *matrix = created(SUNBandMatrix(run->problem->size, width, width, run->context));
    *solver = created(SUNLinSol_Band(run->y, *matrix, run->context));
  } else {
    *solver = created(create_krylov(run, op));
  }
}

void integration_release(Integration* run) {
  preconditioner_free(run->preconditioner);
  for (int k = 0; k < run->operator_count; k++) {
    if (run->solvers[k]) SUNLinSolFree(run->solvers[k]);
    if (run->matrices[k]) SUNMatDestroy(run->matrices[k]);
    operator_free(&run->operators[k]);
  }
}
