#include <string.h>

#include "api/stepper.h"
#include "solve/implicit.h"
#include "solve/linear/splitting.h"
#include "solve/linear/state.h"
#include "solve/mass/state.h"

typedef struct {
  FILE* file;
  bool csv;
  bool started;
  int part; /* that the lines are about, or -1 */
} Printer;

static void print_text(Printer* printer, const char* name, const char* value) {
  char label[64];
  if (printer->part >= 0)
    snprintf(label, sizeof label, "Partition %d %s", printer->part, name);
  else
    snprintf(label, sizeof label, "%s", name);
  const char* quote = strchr(value, ',') ? "\"" : "";
  if (printer->csv)
    fprintf(printer->file, "%s%s,%s%s%s", printer->started ? "," : "", label, quote, value, quote);
  else
    fprintf(printer->file, "%-36s = %s\n", label, value);
  printer->started = true;
}

static void print_count(Printer* printer, const char* name, long count) {
  char text[32];
  snprintf(text, sizeof text, "%ld", count);
  print_text(printer, name, text);
}

static void print_real(Printer* printer, const char* name, sunrealtype value) {
  char text[32];
  snprintf(text, sizeof text, "%.16g", value);
  print_text(printer, name, text);
}

static void print_merging(Printer* printer, const GarkMerging* merging) {
  const long* steps = merging->ledger.steps;
  print_count(printer, "Merged steps", steps[GARK_MERGED_AS_WRONG] + steps[GARK_MERGED_AS_SLOW]);
  print_count(printer, "Merged as the split was wrong", steps[GARK_MERGED_AS_WRONG]);
  print_count(printer, "Merged as the split was slow", steps[GARK_MERGED_AS_SLOW]);
  print_count(printer, "Trials of merging or splitting", merging->ledger.trials);
  GarkMerged* solver = merging->merged.solver;
  if (solver)
    print_text(printer, "Merged linear solver",
               gark_linear_name(gark_merged_implicit(solver)->linear));
}

static void print_steps(Printer* printer, GARKStep step) {
  const GarkCounters* counters = &step->run.counters;
  char advice[GARK_ERROR_SIZE];
  const int limiting = gark_diagnosis_advise(&step->run.diagnosis, &step->run.method,
                                             step->run.merging.possible, advice, sizeof advice);
  print_text(printer, "Method", gark_scheme_name(&step->run.method));
  print_real(printer, "Current time", gark_now(&step->run.timeline));
  print_count(printer, "Steps", step->run.problem.steps);
  print_count(printer, "Step attempts", counters->attempts);
  print_count(printer, "Stability limited steps", counters->stability_limited);
  print_count(printer, "Error test fails", counters->error_failures);
  print_count(printer, "Audit solves", step->run.audit.unsplit.solves);
  print_count(printer, "Audit fails", step->run.audit.rejections);
  print_merging(printer, &step->run.merging);
  print_count(printer, "NLS step fails", counters->solve_failures);
  print_count(printer, "Inequality constraint fails", counters->constraint_failures);
  print_count(printer, "Side steps for output", counters->side_steps);
  print_count(printer, "Root fn evals", step->run.roots.evaluations);
  print_real(printer, "Initial step size", step->run.timeline.first_h);
  print_real(printer, "Last step size", step->run.timeline.last_h);
  print_real(printer, "Current step size", gark_next_step(&step->run));
  print_count(printer, "Limiting partition", limiting);
  print_text(printer, "Diagnosis", limiting < 0 ? "none" : advice);
}

static void print_solvers(Printer* printer, const GarkImplicit* implicit) {
  const GarkLinearCounters* linear = gark_linear_counters(implicit->linear);
  print_count(printer, "NLS iters", implicit->nonlinear.iterations);
  print_count(printer, "NLS fails", implicit->nonlinear.failures);
  print_text(printer, "linear solver", gark_linear_name(implicit->linear));
  char words[GARK_ERROR_SIZE];
  gark_linear_describe(implicit->linear, words, sizeof words);
  print_text(printer, "solved by", words);
  print_count(printer, "LS setups", linear->setups);
  print_count(printer, "LS solves", linear->solves);
  print_count(printer, "Jac fn evals", linear->jacobians);
  print_count(printer, "LS RHS fn evals", linear->rhs_evaluations);
  print_count(printer, "pattern RHS fn evals", linear->pattern_evaluations);
  print_count(printer, "LS iters", linear->iterations);
  print_count(printer, "LS fails", linear->failures);
  print_count(printer, "Prec setup evals", linear->preconditioner_setups);
  print_count(printer, "Prec solves", linear->preconditioner_solves);
  print_count(printer, "Jac-times evals", linear->products);
}

static void print_mass(Printer* printer, const GarkMassCounters* mass) {
  print_count(printer, "Mass fn evals", mass->evaluations);
  print_count(printer, "Mass setups", mass->setups);
  print_count(printer, "Mass solves", mass->solves);
  print_count(printer, "Mass LS iters", mass->iterations);
  print_count(printer, "Mass LS fails", mass->failures);
  print_count(printer, "Mass-times evals", mass->products);
}

int GARKStepPrintAllStats(GARKStep step, FILE* file, SUNOutputFormat format) {
  GARK_TRY(gark_step_check(step, __func__));
  if (!file) return gark_step_refuse(step, __func__, "the file is NULL");
  if (format != SUN_OUTPUTFORMAT_TABLE && format != SUN_OUTPUTFORMAT_CSV)
    return gark_step_refuse(step, __func__, "%d is not a SUNOutputFormat", (int)format);
  Printer printer = {file, format == SUN_OUTPUTFORMAT_CSV, false, -1};
  print_steps(&printer, step);
  if (step->run.problem.mass) print_mass(&printer, &step->run.problem.mass->counters);
  for (printer.part = 0; printer.part < step->run.partitions.count; printer.part++) {
    print_count(&printer, "RHS fn evals", step->run.partitions.terms[printer.part].evaluations);
    const GarkImplicit* implicit = step->run.partitions.implicit[printer.part];
    if (implicit) print_solvers(&printer, implicit);
  }
  if (printer.csv) fputc('\n', file);
  if (fflush(file) == 0 && !ferror(file)) return 0;
  return gark_step_refuse(step, __func__, "the statistics could not be written");
}
