#include "drive/attempt.h"

#include <math.h>

GarkScheme* gark_next_scheme(GARKStep step) {
  if (gark_is_merged(&step->merging.ledger)) return &step->merging.merged.scheme;
  const bool damps = step->problem.fixed_step && step->damping.compiled &&
                     gark_steps_since_restart(step) < step->damping_steps;
  return damps ? &step->damping : &step->method;
}

int gark_estimate_order(GARKStep step) {
  return gark_scheme_estimate_order(gark_next_scheme(step));
}

bool gark_solution_is_finite(GARKStep step, N_Vector y) {
  return isfinite(gark_norm(&step->problem.space, y, step->problem.weights));
}

int gark_take_pieces(GARKStep step, GarkScheme* scheme, const GarkLeg* leg, int pieces,
                     N_Vector solution) {
  GarkLeg piece = {leg->t, leg->h / pieces, leg->t, leg->y};
  for (int left = pieces - 1; left >= 0; left--) {
    N_Vector out = left % 2 == 0 ? solution : step->midpoint;
    piece.end = left == 0 ? leg->end : piece.t + piece.h;
    GARK_TRY(gark_scheme_stages(scheme, &piece));
    gark_scheme_solution(scheme, &piece, out);
    if (left > 0) gark_scheme_carry(scheme);
    piece.t = piece.end;
    piece.y = out;
  }
  return 0;
}

int gark_find_midpoint(GARKStep step, GarkScheme* scheme, const GarkLeg* leg, N_Vector* midpoint) {
  const bool whole = scheme->options.with_estimate;
  *midpoint = whole && gark_audit_reads_stages(scheme) ? NULL : step->midpoint;
  if (!whole || !*midpoint) return 0;
  const GarkLeg half = {leg->t, leg->h / 2, leg->t + leg->h / 2, leg->y};
  return gark_take_pieces(step, scheme, &half, 1, *midpoint);
}

static int attempt_fixed(GARKStep step, const GarkLeg* leg, N_Vector solution,
                         GarkErrorNorms* norms) {
  GarkScheme* scheme = gark_next_scheme(step);
  GARK_TRY(gark_take_pieces(step, scheme, leg, scheme == &step->damping ? 2 : 1, solution));
  norms->total = gark_solution_is_finite(step, solution) ? 0 : NAN;
  return 0;
}

/* The difference is not divided by 2^order - 1: stiff problems lower the order. */
static int attempt_by_doubling(GARKStep step, const GarkLeg* leg, N_Vector solution,
                               GarkErrorNorms* norms) {
  const GarkProblem* problem = &step->problem;
  GARK_TRY(gark_take_pieces(step, &step->method, leg, 1, step->error));
  GARK_TRY(gark_take_pieces(step, &step->method, leg, 2, solution));
  gark_add(&problem->space, 1, solution, -1, step->error, step->error);
  *norms = (GarkErrorNorms){.total = gark_norm(&problem->space, step->error, problem->weights)};
  return 0;
}

int gark_attempt(GARKStep step, const GarkLeg* leg, N_Vector solution, GarkErrorNorms* norms) {
  if (step->problem.fixed_step) return attempt_fixed(step, leg, solution, norms);
  if (gark_step_doubles(step)) return attempt_by_doubling(step, leg, solution, norms);
  GarkScheme* scheme = gark_next_scheme(step);
  GARK_TRY(gark_scheme_stages(scheme, leg));
  gark_scheme_finish(scheme, leg, solution, step->error, norms);
  return 0;
}
