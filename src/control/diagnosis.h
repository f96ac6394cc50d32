/* Which partition limits the step size, and what the user might do about it. */
#ifndef GARK_CONTROL_DIAGNOSIS_H
#define GARK_CONTROL_DIAGNOSIS_H

#include <stddef.h>

#include "scheme/scheme.h"

typedef struct {
  long led[GARK_MAX_PARTITIONS]; /* steps in whose error the partition had the largest share */
  /* |h J e| / |e| along the error e of a recent step. Near or above 1, stability is at stake. */
  sunrealtype stiffness[GARK_MAX_PARTITIONS];
  long audited; /* the count of steps after the last one whose size the audit set */
} GarkDiagnosis;

/* Takes note of an accepted adaptive step of `method`, whose estimate is `error`, and now and then
 * measures the stiffness. */
int gark_diagnosis_observe(GarkDiagnosis* diagnosis, GarkScheme* method, N_Vector error,
                           const GarkErrorNorms* norms, sunrealtype h, bool audited);

/* Adds the advice to the message of a failure that too small a step, of size h, has caused. */
void gark_diagnosis_explain(GarkDiagnosis* diagnosis, GarkScheme* method, N_Vector error,
                            sunrealtype h, bool may_merge);

/* The partition that limits the step, or -1 if none is known to. Writes why, and what to try. */
int gark_diagnosis_advise(const GarkDiagnosis* diagnosis, const GarkScheme* method, bool may_merge,
                          char* text, size_t size);

#endif
