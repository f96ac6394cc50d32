/* Which partition limits the step size, and what the user might do about it. */
#ifndef GARK_CONTROL_DIAGNOSIS_H
#define GARK_CONTROL_DIAGNOSIS_H

#include <stddef.h>

#include "vector/finish.h"

typedef struct {
  long led[GARK_MAX_PARTITIONS]; /* steps in whose error the partition had the largest share */
  /* |h J e| / |e| along the error e of a recent step. Near or above 1, stability is at stake. */
  sunrealtype stiffness[GARK_MAX_PARTITIONS];
  long audited; /* the count of steps after the last one whose size the audit set */
} GarkDiagnosis;

/* Takes note of an accepted adaptive step, and now and then measures the stiffness. */
int gark_diagnosis_observe(GARKStep step, const GarkErrorNorms* norms, sunrealtype h, bool audited);

/* Adds the advice to the message of a failure that too small a step has caused. */
void gark_diagnosis_explain(GARKStep step, int code);

/* The partition that limits the step, or -1 if none is known to. Writes why, and what to try. */
int gark_diagnosis_advise(GARKStep step, char* text, size_t size);

#endif
