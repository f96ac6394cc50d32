/* The first guess for an implicit stage. */
#ifndef GARK_SCHEME_PREDICTOR_H
#define GARK_SCHEME_PREDICTOR_H

#include "scheme/scheme.h"
#include "solve/nonlinear.h"

/* Numbered as in ARKStep. */
typedef enum {
  GARK_PREDICT_DEFAULT = -1,
  GARK_PREDICT_START,
  GARK_PREDICT_FULL,
  GARK_PREDICT_FALLING,
  GARK_PREDICT_CUTOFF
} GarkPredictor;

/* Improves equation->guess, which is the step's start on entry. */
int gark_predict(GarkScheme* scheme, int part, const GarkLeg* leg, GarkStageEquation* equation);

/* After the solve: keeps the stage value, for the guesses of this step's later stages. */
int gark_predictor_learn(GarkScheme* scheme, int part, const GarkStageEquation* equation);

#endif
