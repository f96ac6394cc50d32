#include "drive/attempt.h"

#include <math.h>

#include "control/rounding.h"

GarkScheme* gark_next_scheme(GarkRun* run) {
  if (gark_is_merged(&run->merging.ledger)) return &run->merging.merged.scheme;
  const bool damps =
      run->problem.fixed_step && run->damping.compiled && run->timeline.steps < run->damping_steps;
  return damps ? &run->damping : &run->method;
}

int gark_estimate_order(GarkRun* run) {
  return gark_scheme_estimate_order(gark_next_scheme(run));
}

bool gark_solution_is_finite(GarkRun* run, N_Vector y) {
  return isfinite(gark_norm(&run->problem.space, y, run->problem.weights));
}

int gark_take_pieces(GarkRun* run, GarkScheme* scheme, const GarkLeg* leg, int pieces,
                     N_Vector solution) {
  GarkLeg piece = {leg->t, leg->h / pieces, leg->t, leg->y};
  for (int left = pieces - 1; left >= 0; left--) {
    N_Vector out = left % 2 == 0 ? solution : run->midpoint;
    piece.end = left == 0 ? leg->end : piece.t + piece.h;
    GARK_TRY(gark_scheme_stages(scheme, &piece));
    gark_scheme_solution(scheme, &piece, out);
    if (left > 0) gark_scheme_carry(scheme);
    piece.t = piece.end;
    piece.y = out;
  }
  return 0;
}

int gark_find_midpoint(GarkRun* run, GarkScheme* scheme, const GarkLeg* leg, N_Vector* midpoint) {
  const bool whole = scheme->options.with_estimate;
  *midpoint = whole && gark_audit_reads_stages(scheme) ? NULL : run->midpoint;
  if (!whole || !*midpoint) return 0;
  const GarkLeg half = {leg->t, leg->h / 2, leg->t + leg->h / 2, leg->y};
  return gark_take_pieces(run, scheme, &half, 1, *midpoint);
}

static int attempt_fixed(GarkRun* run, const GarkLeg* leg, N_Vector solution,
                         GarkErrorNorms* norms) {
  GarkScheme* scheme = gark_next_scheme(run);
  GARK_TRY(gark_take_pieces(run, scheme, leg, scheme == &run->damping ? 2 : 1, solution));
  norms->total = gark_solution_is_finite(run, solution) ? 0 : NAN;
  return 0;
}

/* The difference is not divided by 2^order - 1: stiff problems lower the order. */
static int attempt_by_doubling(GarkRun* run, const GarkLeg* leg, N_Vector solution,
                               GarkErrorNorms* norms) {
  const GarkProblem* problem = &run->problem;
  GARK_TRY(gark_take_pieces(run, &run->method, leg, 1, run->error));
  GARK_TRY(gark_take_pieces(run, &run->method, leg, 2, solution));
  gark_add(&problem->space, 1, solution, -1, run->error, run->error);
  *norms = (GarkErrorNorms){.total = gark_norm(&problem->space, run->error, problem->weights)};
  return 0;
}

int gark_attempt(GarkRun* run, const GarkLeg* leg, N_Vector solution, GarkErrorNorms* norms) {
  if (run->problem.fixed_step) return attempt_fixed(run, leg, solution, norms);
  if (gark_run_doubles(run)) return attempt_by_doubling(run, leg, solution, norms);
  GarkScheme* scheme = gark_next_scheme(run);
  GARK_TRY(gark_scheme_stages(scheme, leg));
  gark_scheme_finish(scheme, leg, solution, run->error, norms);
  return 0;
}

/* Caution must not end a run that the plain test would let go on. */
static bool has_room_to_shrink(GarkRun* run, sunrealtype h, int failures) {
  const GarkStepOptions* options = &run->size.options;
  return failures + 1 < options->max_error_failures &&
         h > fmax(options->min, gark_shortest_step(&run->timeline, &run->size));
}

sunrealtype gark_weigh_error(GarkRun* run, const GarkLeg* leg, const GarkErrorNorms* norms,
                             int failures) {
  const sunrealtype h = fabs(leg->h);
  const sunrealtype error = gark_jump_weigh(&run->jump, h, gark_estimate_order(run), norms);
  return error > norms->total && has_room_to_shrink(run, h, failures) ? error : norms->total;
}
