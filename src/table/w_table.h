/* A W-method in the terms of GARK tables, for the code that analyses those. */
#ifndef GARK_TABLE_W_TABLE_H
#define GARK_TABLE_W_TABLE_H

#include "table/table.h"
#include "table/w_method.h"

typedef struct {
  int order, embedded_order;
  double residual; /* the largest miss among the conditions up to `order` */
} GarkWOrders;

/* Computes the orders that the method has for any W. */
int gark_w_orders(const GarkWMethod* method, GarkWOrders* orders, GarkError* error);

/* Gives a table that takes the method's step on y' = J_0 y + J_1 y + ..., where each implicit
 * partition is one factor I - gamma h J_q and the explicit ones are left out of W. On a nonlinear
 * problem it is another method, of lower order, so it serves for linear stability only. */
int gark_w_linear_table(const GarkWMethod* method, const GarkShape* shape, GARKTable* table,
                        GarkError* error);

#endif
