#include "scheme/auto.h"

#include "solve/implicit.h"
#include "solve/linear/plan.h"
#include "solve/linear/splitting.h"

static bool needs_solver(const GarkImplicit* implicit, GarkMethodChoice choice) {
  return implicit &&
         (choice == GARK_CHOOSE_ROSW4 || gark_nonlinear_uses_linear_solver(&implicit->nonlinear));
}

bool gark_choice_needs_weights(const GarkPartitions* partitions) {
  for (int part = 0; part < partitions->count; part++)
    if (partitions->implicit[part] && gark_linear_may_look(partitions->implicit[part]->linear))
      return true;
  return false;
}

/* rosw4 has no iteration, so it would pass over what the user has set up for one. */
static bool asks_for_iteration(const GarkPartitions* partitions, int part) {
  const GarkNonlinear* nonlinear = &partitions->implicit[part]->nonlinear;
  return nonlinear->attached || nonlinear->iteration != GARK_NEWTON || partitions->predict[part];
}

/* A fixed step could not audit a split that the user knows nothing of. */
static bool may_split(const GarkScheme* scheme, GarkMethodChoice choice) {
  const GarkPartitions* partitions = scheme->partitions;
  if (scheme->problem->fixed_step || partitions->process_stage) return false;
  for (int part = 0; part < partitions->count; part++) {
    const GarkImplicit* implicit = partitions->implicit[part];
    if (implicit && (asks_for_iteration(partitions, part) ||
                     !gark_linear_may_split(implicit->linear, choice == GARK_CHOOSE_AUTO)))
      return false;
  }
  return gark_count_implicit(partitions) > 0;
}

static int look_for_lines(GarkScheme* scheme, GarkLinearUse use) {
  const GarkHistory* history = scheme->history;
  for (int part = 0; part < scheme->partitions->count; part++) {
    GarkImplicit* implicit = scheme->partitions->implicit[part];
    if (!implicit) continue;
    gark_linear_set_use(implicit->linear, use);
    if (use != GARK_FOR_NEWTON)
      GARK_TRY(gark_linear_look_for_lines(implicit->linear, history->times[0], history->states[0]));
  }
  return 0;
}

static GarkLinearUse use_for(const GarkScheme* scheme, GarkMethodChoice choice, bool damps) {
  if (choice == GARK_CHOOSE_ROSW4) return damps ? GARK_FOR_NEWTON_AND_W : GARK_FOR_W;
  return choice != GARK_CHOOSE_TABLE && may_split(scheme, choice) ? GARK_FOR_W : GARK_FOR_NEWTON;
}

int gark_choose_method(GarkScheme* scheme, GarkMethodChoice choice, bool damps) {
  const GarkHistory* history = scheme->history;
  for (int part = 0; part < scheme->partitions->count; part++) {
    GarkImplicit* implicit = scheme->partitions->implicit[part];
    if (needs_solver(implicit, choice) && gark_linear_wants_search(implicit->linear))
      GARK_TRY(gark_linear_search(implicit->linear, history->times[0], history->states[0]));
  }
  GARK_TRY(look_for_lines(scheme, use_for(scheme, choice, damps)));
  /* That may have found none. */
  const GarkLinearUse use = use_for(scheme, choice, damps);
  GARK_TRY(look_for_lines(scheme, use));
  gark_scheme_use(scheme, use == GARK_FOR_NEWTON ? NULL : &GARK_ROSW4);
  return 0;
}

bool gark_scheme_is_split(const GarkScheme* scheme) {
  const GarkPartitions* partitions = scheme->partitions;
  for (int part = 0; part < partitions->count; part++)
    if (partitions->implicit[part] && gark_linear_is_inexact(partitions->implicit[part]->linear))
      return true;
  return gark_count_implicit(partitions) >= 2;
}
