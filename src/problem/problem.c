#include "problem/problem.h"

#include "problem/work.h"
#include "vector/combine.h"

static void add_forcing(const GarkProblem* problem, sunrealtype t, N_Vector out) {
  const GarkForcing* forcing = &problem->forcing;
  sunrealtype power = 1;
  for (int k = 0; k < forcing->count; k++) {
    /* A constant forcing may come with a scale of zero. */
    if (k > 0) power *= (t - forcing->shift) / forcing->scale;
    gark_add(&problem->space, 1, out, power, forcing->vectors[k], out);
  }
}

int gark_term_call(const GarkTerm* term, sunrealtype t, N_Vector y, N_Vector out) {
  GarkProblem* problem = term->problem;
  int status = term->f(t, y, out, gark_term_data(term));
  if (gark_term_is_sum(term)) return status;
  problem->work += GARK_CALL_PASSES * gark_pass_work(&problem->space);
  if (status != 0)
    status = gark_classify(&problem->error, status,
                           status > 0 ? ARK_REPTD_RHSFUNC_ERR : ARK_RHSFUNC_FAIL,
                           "f of partition %d returned %d at t = %g", term->index, status, t);
  if (problem->space.distributed) status = gark_agree(&problem->space, status, &problem->error);
  if (status == 0 && term->forced && problem->forcing.count > 0) add_forcing(problem, t, out);
  return status;
}

int gark_term_evaluate(GarkTerm* term, sunrealtype t, N_Vector y, N_Vector out) {
  term->evaluations++;
  return gark_term_call(term, t, y, out);
}

int gark_callback_status(GarkProblem* problem, int flag, int code, const char* callback,
                         sunrealtype t) {
  const int status =
      gark_classify(&problem->error, flag, code, "%s returned %d at t = %g", callback, flag, t);
  return gark_agree(&problem->space, status, &problem->error);
}
