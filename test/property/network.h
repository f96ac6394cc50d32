/* An initial value problem made of mass-action reactions, each given to one partition. Diffusion
 * is one too: a face between two cells is a reversible reaction of first order. */
#ifndef GARK_TEST_PROPERTY_NETWORK_H
#define GARK_TEST_PROPERTY_NETWORK_H

#include <stdbool.h>

#include <sundials/sundials_matrix.h>
#include <sundials/sundials_nvector.h>

enum { MAX_UNKNOWNS = 128, MAX_REACTIONS = 512, MAX_OUTPUTS = 4, MAX_PARTS = 4 };
enum { NOBODY = -1, ALL_PARTS = -1 };

/* from[0] + from[1] <-> to[0] + to[1], where any of them may be NOBODY. */
typedef struct {
  int from[2], to[2];
  double forward, backward;
  int part;
} Reaction;

typedef struct {
  int size, reaction_count;
  Reaction reactions[MAX_REACTIONS];
  int implicit_parts;
  bool has_explicit_part; /* which follows the implicit ones */
  double initial[MAX_UNKNOWNS];
  int output_count;
  double times[MAX_OUTPUTS];
  double rtol, atol;
  bool declares_linearity;
  enum { GIVES_NOTHING, GIVES_PATTERN, GIVES_JACOBIAN } gives;
} Network;

/* The state at each of a network's output times. */
typedef struct {
  double at[MAX_OUTPUTS][MAX_UNKNOWNS];
} Solution;

/* One partition, or ALL_PARTS: the user data of the callbacks. */
typedef struct {
  const Network* network;
  int part;
} Share;

int share_rhs(sunrealtype t, N_Vector y, N_Vector f, void* data);

/* Adds to a dense or band matrix. */
int share_jacobian(sunrealtype t, N_Vector y, N_Vector f, SUNMatrix matrix, void* data,
                   N_Vector work1, N_Vector work2, N_Vector work3);

/* A new sparse matrix with the Jacobian's pattern. */
SUNMatrix share_pattern(const Share* share);

bool share_is_linear(const Share* share);

int network_bandwidth(const Network* network);

/* A new vector of the initial values. */
N_Vector network_start(const Network* network);

/* The largest, over the first `outputs` times, of the RMS of error / (rtol |y| + atol). */
double network_error(const Network* network, const Solution* found, const Solution* right,
                     int outputs);

#endif
