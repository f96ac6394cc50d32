/* A problem on a square grid whose solution u(t) is known, however its terms are dealt out:
 *
 *   x, y:  diffusion of y - u along that axis, with a conductivity that varies in space
 *   r:     M(t) u' - cubic (y^3 - u^3)
 *
 * A layout such as "x y R" lists the partitions by their terms. Capitals make one explicit. */
#ifndef GARK_TEST_TILE_H
#define GARK_TEST_TILE_H

#include "support/ode.h"

/* Above 200 unknowns, the stepper looks for lines. */
enum { SMALL_SIDE = 4, LARGE_SIDE = 15 };

typedef enum { TILE_NO_MASS, TILE_CONSTANT_MASS, TILE_VARYING_MASS } TileMass;

typedef struct Tile Tile;

typedef struct {
  Tile* tile;
  bool along[2], reacts, is_implicit;
} TilePart;

struct Tile {
  int side;
  double diffusion, cubic;
  double jacobian_error; /* relative, of tile_jacobian */
  TileMass mass;

  long calls, doomed_call; /* of f and the Jacobian */
  int doomed_flag;         /* 0 writes a NaN */

  int count;
  TilePart parts[3];
  SUNMatrix matrices[4]; /* of each partition, and last of the mass */
  SUNLinearSolver solvers[4];
  GARKStep step;
  N_Vector y;
  sunrealtype t;
};

/* Makes tile->y, and the stepper at t = 0 with tolerances of TILE_TOLERANCE and these options. */
#define TILE_TOLERANCE 1e-6
void tile_start(Tile* tile, const char* layout, const char* options);
void tile_free(Tile* tile);

/* Applies words as on a command line, and returns the flag. */
int set_options(GARKStep step, const char* options);

/* Whether the statistics hold this text, with single spaces. */
bool statistics_say(GARKStep step, const char* text);

double tile_exact(const Tile* tile, double t, int i);
double tile_exact_slope(const Tile* tile, double t, int i);

/* Makes tile->y a vector of the tile's size that holds u(t). */
void tile_set_exact(Tile* tile, double t);

/* The user data of both is a TilePart. The matrix is dense, band or in CSR. */
int tile_rhs(sunrealtype t, N_Vector y, N_Vector f, void* data);
int tile_jacobian(sunrealtype t, N_Vector y, N_Vector f, SUNMatrix matrix, void* data,
                  N_Vector work1, N_Vector work2, N_Vector work3);

/* Divides by the diagonal of I - gamma J, roughly. */
int tile_precondition(sunrealtype t, N_Vector y, N_Vector f, N_Vector r, N_Vector z,
                      sunrealtype gamma, sunrealtype tolerance, int side, void* data);

/* Makes the partition's matrix and solver, of the kind "dense", "band", "klu" or "gmres". */
void tile_make_solver(Tile* tile, int part, const char* kind);

/* These act on every implicit partition. */
void tile_attach(Tile* tile, const char* kind);
void tile_give_jacobian(Tile* tile);

int tile_evolve(Tile* tile, double tout);

/* The largest error of tile->y at tile->t. */
double tile_error(const Tile* tile);

/* Evolves, and asserts success within 50 tolerances. */
void tile_check_at(Tile* tile, double tout);

#endif
