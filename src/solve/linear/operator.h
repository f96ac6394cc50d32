/* What an iterative solver calls: the product with M - gamma J, and the preconditioner. */
#ifndef GARK_SOLVE_LINEAR_OPERATOR_H
#define GARK_SOLVE_LINEAR_OPERATOR_H

#include "solve/linear/state.h"

/* The callbacks through which a solver applies M - gamma J and its preconditioner. */
GarkOperator gark_linear_operator(GarkLinear* linear);

/* Brings M up to date, and calls the user's setup for products if there is one. */
int gark_linear_prepare_products(GarkLinear* linear);

#endif
