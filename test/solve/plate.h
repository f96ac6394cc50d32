/* A problem on an nx by ny grid with one implicit partition per axis:
 *
 *   M(t) y' = f0 + f1,   fa = Aa(t) (y - u) - cubic (y^3 - u^3) + M(t) u' / 2,
 *
 * whose solution is u_i(t) = 2 + sin(3 t + i / 7). Aa is diffusion and drift along axis a. */
#ifndef GARK_TEST_PLATE_H
#define GARK_TEST_PLATE_H

#include <stdbool.h>

#include <gark/gark.h>
#include <sunmatrix/sunmatrix_sparse.h>

#include "support/check.h"

typedef enum { ANY_FORMAT, BY_ROWS, BY_COLUMNS, BANDED, FULL } Format;

typedef struct Plate Plate;

typedef struct {
  Plate* plate;
  int axis;
} Axis;

struct Plate {
  int nx, ny;
  double diffusion, drift, cubic;
  double wrap;        /* couples the ends of each line by wrap * (t - 1/2), from t = 1/2 on */
  double mass;        /* the scale of a tridiagonal M and of f; 0 for the identity */
  double mass_growth; /* M is proportional to 1 + mass_growth * t */
  int explicit_count; /* of the two partitions, from the first */
  bool hidden_data;   /* the vector claims to be of the user's own kind */
  bool messy;         /* sparse matrices are written backwards, and each entry in two halves */
  Format expected;    /* the Jacobian callback fails the test if it gets another */

  Axis axes[2];
  GARKStep step;
  N_Vector y;
  double t;
  int warnings;
};

/* Creates the stepper at t = 0, with tolerances of 1e-6, and declares linearity if it holds. */
void plate_start(Plate* plate);
void plate_stop(Plate* plate);

int plate_size(const Plate* plate);

/* Steps to exactly t, and returns 0 or the failure. */
int plate_advance(Plate* plate, double t);

/* The largest difference from the solution. */
double plate_error(const Plate* plate);

/* Advances, and asserts success without a warning and an error within 100 tolerances. */
void plate_check(Plate* plate, double t);

/* An empty matrix. A band holds both axes; a sparse one has room for one entry. */
SUNMatrix plate_matrix(const Plate* plate, Format format);

/* Gives both partitions the callback and this format, or else the pattern at t = 0 alone. */
void plate_give_jacobian(Plate* plate, Format format);
void plate_give_pattern(Plate* plate, Format format);

/* Selects a solver for both partitions. */
void plate_select(Plate* plate, const char* name);

long plate_count(const Plate* plate, int (*getter)(GARKStep, int, long*), int part);

/* A direct solver for the matrix's format. */
SUNLinearSolver plate_direct_solver(const Plate* plate, SUNMatrix matrix);

/* The callbacks skip zeros, and grow a sparse matrix. */
int plate_jacobian(sunrealtype t, N_Vector y, N_Vector fy, SUNMatrix jacobian, void* axis,
                   N_Vector work1, N_Vector work2, N_Vector work3);
int plate_jacobian_times(N_Vector v, N_Vector out, sunrealtype t, N_Vector y, N_Vector fy,
                         void* axis, N_Vector work);
int plate_mass(sunrealtype t, SUNMatrix mass, void* plate, N_Vector work1, N_Vector work2,
               N_Vector work3);
int plate_mass_times(N_Vector v, N_Vector out, sunrealtype t, void* plate);

#endif
