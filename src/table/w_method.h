/* A W-method: a linearly implicit method whose order holds with any matrix W for the Jacobian.
 * With P = I - gamma h W, a step is
 *
 *   u_i = P^-1 (gamma h f(t + c_i h, y + sum_j a_ij u_j) + sum_j C_ij u_j + gamma h^2 d_i df/dt)
 *
 * for j < i, and then y + sum_i m_i u_i is the solution and sum_i e_i u_i the error estimate. */
#ifndef GARK_TABLE_W_METHOD_H
#define GARK_TABLE_W_METHOD_H

enum { GARK_W_STAGES = 7 };

typedef struct {
  const char *name, *summary;
  int order, embedded_order;
  double gamma;
  double c[GARK_W_STAGES], d[GARK_W_STAGES];
  double a[GARK_W_STAGES][GARK_W_STAGES], C[GARK_W_STAGES][GARK_W_STAGES];
  double m[GARK_W_STAGES], e[GARK_W_STAGES];
} GarkWMethod;

extern const GarkWMethod GARK_ROSW4;

#endif
