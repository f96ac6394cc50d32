/* From settings to setter calls. The stepper is only passed on. */
#ifndef GARK_OPTIONS_APPLY_H
#define GARK_OPTIONS_APPLY_H

#include "options/words.h"

/* Applies the setting number `index`, unless another overrules it. One that names no partition goes
 * to each that has a bit in `parts`. */
int gark_setting_apply(const GarkSettings* settings, int index, GARKStep step, unsigned parts);

#endif
