/* One partition's Jacobian: its format, which outlives any solver, and its values. */
#ifndef GARK_JACOBIAN_JACOBIAN_H
#define GARK_JACOBIAN_JACOBIAN_H

#include <arkode/arkode.h> /* which the next header needs, and does not include */
#include <arkode/arkode_ls.h>

#include "backend/solver_kind.h"
#include "jacobian/differences.h"

/* The most unknowns for which a callback without a format is handed a dense matrix unasked. */
enum { GARK_LARGEST_ASSUMED_DENSE = 1000 };

typedef enum {
  GARK_FORMAT_NONE,
  GARK_FORMAT_LOST,     /* in a resize, so that the callback must not be guessed at */
  GARK_FORMAT_OWN,      /* made up for the solver: dense, or a pattern that was searched for */
  GARK_FORMAT_PATTERN,  /* from GARKStepSetJacSparsity */
  GARK_FORMAT_ATTACHED, /* of the matrix that came with a solver */
  GARK_FORMAT_OPAQUE    /* the same, but not dense, band or sparse */
} GarkFormatOrigin;

/* Start from zeros and the first two fields of `differences`. */
typedef struct {
  ARKLsJacFn callback;
  ARKLsLinSysFn system_callback; /* writes M - gamma J into the matrix, in place of J */
  SUNMatrix matrix;
  GarkFormatOrigin origin;
  bool has_entries; /* on any rank, when the format was settled */
  bool searched;    /* by gark_jacobian_search, which does not try twice */
  GarkDifferences differences;

  /* An attached matrix's format waits here, because the calls that decide whether it is meant for
   * the Jacobian may still follow. */
  SUNMatrix offer;
  GarkFormatOrigin offer_origin;
  bool new_callback, new_pattern;
} GarkJacobian;

static inline bool gark_jacobian_has_callback(const GarkJacobian* jacobian) {
  return jacobian->callback || jacobian->system_callback;
}

void gark_jacobian_set_callbacks(GarkJacobian* jacobian, ARKLsJacFn callback,
                                 ARKLsLinSysFn system_callback);

/* These two copy the format and give one status on all ranks. Only the second takes NULL. */
int gark_jacobian_set_pattern(GarkJacobian* jacobian, SUNMatrix pattern);
int gark_jacobian_offer(GarkJacobian* jacobian, SUNMatrix attached);

/* Decides between the formats that were given. All ranks call it together. */
void gark_jacobian_settle(GarkJacobian* jacobian);

/* Whether the user has described a viewable Jacobian. After gark_jacobian_settle. */
bool gark_jacobian_is_given(const GarkJacobian* jacobian);

/* Looks for a sparse pattern near (t, y), in place of a Jacobian that is not given. Needs the
 * problem's weights, and a space that gark_can_search accepts. To find none is no failure. */
int gark_jacobian_search(GarkJacobian* jacobian, sunrealtype t, N_Vector y);

/* Whether `matrix` has a sparse pattern from a search, of which a few dense rows may be left out.
 */
bool gark_jacobian_is_found(const GarkJacobian* jacobian);

/* Makes `matrix` ready for a solver of this kind, or says what the user must supply. `attached` is
 * that solver's matrix, if it has one. The status is this rank's. */
int gark_jacobian_require(GarkJacobian* jacobian, GarkSolverKind kind, SUNMatrix attached);

/* Writes J into `matrix`. */
int gark_jacobian_evaluate(GarkJacobian* jacobian, const GarkPoint* at);

/* Has the system callback write into `target`. *updated asks it to evaluate J, and becomes true if
 * it does so unasked. */
int gark_jacobian_evaluate_system(GarkJacobian* jacobian, const GarkPoint* at, SUNMatrix mass,
                                  SUNMatrix target, bool* updated);

/* Frees the matrices and keeps the callbacks. */
void gark_jacobian_clear(GarkJacobian* jacobian);

#endif
