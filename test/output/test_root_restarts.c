/* Balls that are thrown back at each root. From height H, with restitution e, bounce k comes at
 * sqrt(2 H / g) (1 + 2 e + ... + 2 e^(k-1)). */
#include <math.h>

#include "support/ode.h"

enum { BALLS = 3, BOUNCES = 6 };
static const double GRAVITY = 9.81;

typedef struct {
  double floor, restitution, start, first_step;
  int balls, sense; /* the sense of time */
  bool only_falling, clamps, reinitialises, sign_only;
} Game;

/* The second ball lands together with the first, up to rounding. */
static const double heights[BALLS] = {1, 1 + 4e-15, 0.9};

static int fly(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t;
  const Game* game = data;
  for (int b = 0; b < game->balls; b++) {
    N_VGetArrayPointer(out)[b] = N_VGetArrayPointer(y)[game->balls + b];
    N_VGetArrayPointer(out)[game->balls + b] = -GRAVITY;
  }
  return 0;
}

static int clearance(sunrealtype t, N_Vector y, sunrealtype* g, void* data) {
  (void)t;
  const Game* game = data;
  for (int b = 0; b < game->balls; b++) {
    g[b] = N_VGetArrayPointer(y)[b] - game->floor;
    if (game->sign_only) g[b] = g[b] > 0 ? 1 : -1;
  }
  return 0;
}

static double time_of(const Game* game, int ball, int bounce) {
  double flights = 1;
  for (int k = 1; k <= bounce; k++) flights += 2 * pow(game->restitution, k);
  return game->start + game->sense * sqrt(2 * heights[ball] / GRAVITY) * flights;
}

static void throw_back(const Game* game, GARKStep step, double t, N_Vector y, int* bounces) {
  int found[BALLS] = {0};
  assert_ok(GARKStepGetRootInfo(step, found));
  for (int b = 0; b < BALLS; b++) {
    if (found[b] == 0) continue;
    assert_int_equal(found[b], -1);
    assert_near(t, time_of(game, b, bounces[b]), 1e-6);
    bounces[b]++;
    N_VGetArrayPointer(y)[game->balls + b] *= -game->restitution;
    if (game->clamps) N_VGetArrayPointer(y)[b] = game->floor;
  }
  assert_ok(game->reinitialises ? GARKStepReInit(step, NULL, t, y) : GARKStepReset(step, t, y));
}

static void play(Game game, int bounces_wanted) {
  double start[2 * BALLS] = {0};
  for (int b = 0; b < game.balls; b++) start[b] = game.floor + heights[b];
  N_Vector y = vector_of(2 * game.balls, start);
  GARKStep step = GARKStepCreate(1, &(GARKPartition){.f = fly, .kind = GARK_IMPLICIT}, game.start,
                                 y, test_context());
  assert_ok(GARKStepSetUserData(step, &game));
  assert_ok(GARKStepSStolerances(step, 1e-10, 1e-10));
  assert_ok(GARKStepSetInitStep(step, game.sense * game.first_step));
  assert_ok(GARKStepRootInit(step, game.balls, clearance));
  if (game.only_falling) assert_ok(GARKStepSetRootDirection(step, (int[BALLS]){-1, -1, -1}));
  int bounces[BALLS] = {0};
  while (bounces[0] < bounces_wanted) {
    sunrealtype t = 0;
    assert_int_equal(GARKStepEvolve(step, game.start + game.sense * 100, y, &t, ARK_NORMAL),
                     ARK_ROOT_RETURN);
    throw_back(&game, step, t, y, bounces);
  }
  for (int b = 1; b < game.balls; b++) assert_true(bounces[b] >= bounces_wanted - 1);
  GARKStepFree(&step);
  N_VDestroy(y);
}

static Game variant(int bits) {
  return (Game){.restitution = 0.9,
                .balls = 1,
                .sense = bits & 1 ? -1 : 1,
                .only_falling = bits & 2,
                .clamps = bits & 4,
                .reinitialises = bits & 8,
                .first_step = bits & 16 ? 10 : 0,
                .floor = bits & 32 ? 0.7 : 0,
                .start = bits & 64 ? 1000 : 0};
}
enum { VARIANTS = 128 };

static void every_bounce_is_found_once(void** state) {
  (void)state;
  for (int bits = 0; bits < VARIANTS; bits++) play(variant(bits), 20);
}

static void several_balls_keep_their_own_roots(void** state) {
  (void)state;
  for (int bits = 0; bits < VARIANTS; bits++) {
    Game game = variant(bits);
    game.balls = BALLS;
    play(game, BOUNCES);
  }
}

/* The last flight is 1e-12 high, which is below the tolerance. */
static void a_flight_may_be_far_shorter_than_the_step(void** state) {
  (void)state;
  for (int bits = 0; bits < 32; bits++) {
    Game game = variant(bits);
    game.restitution = 0.01;
    play(game, 4);
  }
}

static void the_function_may_give_only_a_sign(void** state) {
  (void)state;
  for (int bits = 0; bits < VARIANTS; bits++) {
    Game game = variant(bits);
    game.sign_only = true;
    play(game, BOUNCES);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_bounce_is_found_once),
                                     cmocka_unit_test(several_balls_keep_their_own_roots),
                                     cmocka_unit_test(a_flight_may_be_far_shorter_than_the_step),
                                     cmocka_unit_test(the_function_may_give_only_a_sign)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
