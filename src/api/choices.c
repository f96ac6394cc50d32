#include "api/stepper.h"
#include "solve/implicit.h"
#include "solve/linear/splitting.h"
#include "solve/linear/state.h"

typedef struct {
  char* text;
  size_t size, length; /* the length may exceed the size */
} Sheet;

static void write_line(Sheet* sheet, const GarkError* line) {
  const size_t used = sheet->length < sheet->size ? sheet->length : sheet->size - 1;
  sheet->length += (size_t)snprintf(sheet->text + used, sheet->size - used, "%s\n", line->text);
}

static void write_solver(Sheet* sheet, const char* name, GarkLinear* linear) {
  const GarkLinearCounters* counters = gark_linear_counters(linear);
  char solver[GARK_ERROR_SIZE];
  gark_linear_describe(linear, solver, sizeof solver);
  GarkError line = {0};
  gark_error_append(&line, "%s: %s", name, solver);
  if (linear->watch.affine) gark_error_append(&line, "; found linear");
  gark_error_append(
      &line, "; %ld calls of f for its pattern and %ld for Jacobians and their products",
      counters->pattern_evaluations, counters->rhs_evaluations - counters->pattern_evaluations);
  write_line(sheet, &line);
}

int GARKStepGetChoices(GARKStep step, char* text, size_t size) {
  GARK_TRY(gark_step_check_output(step, __func__, text));
  if (size == 0) return gark_step_refuse(step, __func__, "the size of the text is 0");
  const GarkRun* run = &step->run;
  const long* steps = run->merging.ledger.steps;
  Sheet sheet = {text, size, 0};
  GarkError line = {0};
  gark_error_append(&line, "method: %s; %ld of %ld steps merged", gark_scheme_name(&run->method),
                    steps[GARK_MERGED_AS_WRONG] + steps[GARK_MERGED_AS_SLOW], run->problem.steps);
  write_line(&sheet, &line);
  for (int part = 0; part < run->partitions.count; part++) {
    const GarkImplicit* implicit = run->partitions.implicit[part];
    if (implicit) write_solver(&sheet, implicit->term->name, implicit->linear);
  }
  return 0;
}
