/* Right-hand sides that change abruptly, with no stop time to announce it. Whether a step stumbles
 * on a change is a matter of chance, so each test tries many times or tolerances. */
#include <math.h>

#include <nvector/nvector_serial.h>

#include "support/ode.h"

/* y' = cos t - stiffness (y - sin t) + source, where both parameters change at one time. */
typedef struct {
  double stiffness[2], source, change;
} Switch;

static int slope(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  const Switch* p = data;
  const bool after = t > p->change;
  NV_Ith_S(out, 0) = cos(t) - p->stiffness[after] * (NV_Ith_S(y, 0) - sin(t)) + after * p->source;
  return 0;
}

static double solution(const Switch* p, double t) {
  return sin(t) - p->source / p->stiffness[1] * expm1(-p->stiffness[1] * fmax(t - p->change, 0));
}

/* The largest error, in tolerances, at times from `first` after the change that grow by `ratio`. */
static double error_after(Switch p, double tolerance, double first, double ratio) {
  N_Vector y = vector_of(1, (double[]){0});
  GARKStep step = GARKStepCreate(1, &(GARKPartition){slope, GARK_IMPLICIT}, 0, y, test_context());
  assert_ok(GARKStepSetUserData(step, &p));
  assert_ok(GARKStepSStolerances(step, 0, tolerance));
  assert_ok(GARKStepSetMaxNumSteps(step, 5000));
  double largest = 0;
  for (int i = 0; first * pow(ratio, i) <= 1; i++) {
    sunrealtype t = 0;
    assert_ok(GARKStepEvolve(step, p.change + first * pow(ratio, i), y, &t, ARK_NORMAL));
    largest = fmax(largest, fabs(NV_Ith_S(y, 0) - solution(&p, t)) / tolerance);
  }
  GARKStepFree(&step);
  N_VDestroy(y);
  return largest;
}

static void a_source_may_switch_on_inside_a_step(void** state) {
  (void)state;
  for (int i = 0; i < 100; i++)
    assert_between(error_after((Switch){{0.1, 0.1}, 1, 1 + i / 100.0}, 1e-6, 1, 2), 0, 25);
}

/* A step may pass over all of so stiff a response. */
static void output_is_right_just_after_a_stiff_jump(void** state) {
  (void)state;
  for (int i = 0; i < 1000; i++)
    assert_between(error_after((Switch){{1e4, 1e4}, 10, 1 + i / 1000.0}, 1e-6, 5e-5, 4), 0, 50);
}

/* The steps after so stiff a jump grow fast, and a polynomial through them swings widely. */
static void output_is_right_while_steps_regrow(void** state) {
  (void)state;
  for (int i = 0; i < 300; i++) {
    const Switch p = {{1e5, 1e5}, 4941.600408 * (1 + i / 100.0), 1.611885675};
    assert_between(error_after(p, 1e-3, 1e-5, 4), 0, 50);
  }
}

/* The old Jacobian hides the source from Newton's method. At tight tolerances the steps also grow
 * so fast after the change that their solutions make a useless polynomial. */
static void stiffness_may_vanish(void** state) {
  (void)state;
  for (int i = 0; i < 200; i++) {
    const double tolerance = 1e-5 * pow(10, -i / 50.0);
    assert_between(error_after((Switch){{1e8, 1}, 1, 1}, tolerance, 0.01, 1.1), 0, 50);
  }
}

/* y' = cos t - stiffness (y - sin t) + source, split. The implicit partitions, if there are any,
 * share the stiff term, and one partition has the source. */
typedef struct {
  int explicit_count, implicit_count, switched;
} Split;

typedef struct {
  Switch problem;
  Split split;
  int part;
} Piece;

static int piece_slope(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  const Piece* piece = data;
  const Split* split = &piece->split;
  const double share = split->implicit_count == 0
                           ? 1
                           : (piece->part >= split->explicit_count) / (double)split->implicit_count;
  const bool has_source = piece->part == split->switched && t > piece->problem.change;
  NV_Ith_S(out, 0) = cos(t) / (split->explicit_count + split->implicit_count) -
                     share * piece->problem.stiffness[0] * (NV_Ith_S(y, 0) - sin(t)) +
                     has_source * piece->problem.source;
  return 0;
}

static GARKStep create_split(Split split, ARKRhsFn f, N_Vector y) {
  GARKPartition partitions[GARK_MAX_PARTITIONS];
  const int count = split.explicit_count + split.implicit_count;
  for (int part = 0; part < count; part++)
    partitions[part] =
        (GARKPartition){f, part < split.explicit_count ? GARK_EXPLICIT : GARK_IMPLICIT};
  GARKStep step = GARKStepCreate(count, partitions, 0, y, test_context());
  assert_ok(GARKStepSetMaxNumSteps(step, 100000));
  return step;
}

/* The error, in tolerances, at the end of the step that passes the change. */
static double error_of_crossing(const char* method, Switch p, Split split, double tolerance) {
  N_Vector y = vector_of(1, (double[]){0});
  GARKStep step = create_split(split, piece_slope, y);
  assert_ok(GARKStepSetMethod(step, method));
  Piece pieces[GARK_MAX_PARTITIONS];
  for (int part = 0; part < split.explicit_count + split.implicit_count; part++) {
    pieces[part] = (Piece){p, split, part};
    assert_ok(GARKStepSetPartitionUserData(step, part, &pieces[part]));
  }
  assert_ok(GARKStepSStolerances(step, 0, tolerance));
  sunrealtype t = 0;
  while (t <= p.change) assert_ok(GARKStepEvolve(step, 10, y, &t, ARK_ONE_STEP));
  const double error = fabs(NV_Ith_S(y, 0) - solution(&p, t)) / tolerance;
  GARKStepFree(&step);
  N_VDestroy(y);
  return error;
}

/* Multiples of irrational numbers spread place, height and stiffness evenly. */
static void a_jump_may_have_any_place_height_and_stiffness(void** state) {
  (void)state;
  const Split splits[] = {{1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {1, 1, 1},
                          {0, 2, 0}, {0, 2, 1}, {1, 2, 0}};
  const double tolerance = 1e-5;
  for (size_t k = 0; k < sizeof splits / sizeof *splits; k++) {
    const double decades = splits[k].implicit_count == 1 ? 6 : 3;
    for (int i = 0; i < 400; i++) {
      const double stiffness = 0.1 * pow(10, decades * fmod(i * sqrt(2), 1));
      const double height = (i % 2 ? 10 : -10) * tolerance * pow(10, 7 * fmod(i * sqrt(3), 1));
      const Switch p = {{stiffness, stiffness}, height, 1 + fmod(i * sqrt(5), 1)};
      assert_between(error_of_crossing("imim4", p, splits[k], tolerance), 0, 30);
      if (i >= 100) continue;
      assert_between(error_of_crossing("imim3", p, splits[k], tolerance), 0, 50);
      assert_between(error_of_crossing("imim2", p, splits[k], 10 * tolerance), 0, 50);
    }
  }
}

/* Rare places, where an estimate is small by chance before the jump or across it. */
static void a_jump_may_meet_a_small_estimate(void** state) {
  (void)state;
  const struct {
    const char* method;
    Split split;
    double stiffness, height, change, tolerance;
  } cases[] = {{"imim4", {0, 1, 0}, 1, -0.000276056153, 1.228315951, 1e-7},
               {"imim4", {0, 1, 0}, 1, -0.0003096281367, 1.075180312, 1e-7},
               {"imim4", {0, 2, 1}, 10, 5.893071405, 1.711022337, 1e-5},
               {"imim3", {0, 1, 0}, 10, 0.0004035643314, 1.478470118, 1e-5},
               {"imim3", {1, 1, 1}, 1000, 4.850718246, 2.235287022, 1e-5},
               {"imim3", {0, 2, 0}, 0.1, 0.26629358, 2.492720594, 1e-3},
               {"imim2", {1, 1, 0}, 1000, 0.1419748404, 1.654637103, 1e-3}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const Switch p = {{cases[i].stiffness, cases[i].stiffness}, cases[i].height, cases[i].change};
    assert_between(error_of_crossing(cases[i].method, p, cases[i].split, cases[i].tolerance), 0,
                   40);
  }
}

/* A fibre of Aliev-Panfilov cells, each with a potential and a recovery variable. The first cell is
 * stimulated until `off`. */
enum { CELLS = 100, UNKNOWNS = 2 * CELLS };

typedef struct {
  bool reacts, diffuses;
  const double* off;
} Fibre;

static int fibre_slope(sunrealtype t, N_Vector state, N_Vector out, void* data) {
  const Fibre* fibre = data;
  const double* y = NV_DATA_S(state);
  for (int i = 0; i < UNKNOWNS; i += 2) {
    const double u = y[i], v = y[i + 1], stimulus = i == 0 && t <= *fibre->off ? 2 : 0;
    const double inflow = (i > 0 ? y[i - 2] - u : 0) + (i + 2 < UNKNOWNS ? y[i + 2] - u : 0);
    NV_Ith_S(out, i) = fibre->reacts * (stimulus - 8 * u * (u - 0.15) * (u - 1) - u * v) +
                       fibre->diffuses * 2 * inflow;
    NV_Ith_S(out, i + 1) =
        fibre->reacts * (0.002 + 0.2 * v / (u + 0.3)) * (-v - 8 * u * (u - 1.15));
  }
  return 0;
}

/* The state a little after the stimulus ends. If `told`, the run restarts at that time. */
static N_Vector fibre_after(double off, Split split, double rtol, bool told) {
  N_Vector y = vector_of(UNKNOWNS, (double[UNKNOWNS]){0});
  GARKStep step = create_split(split, fibre_slope, y);
  const int count = split.explicit_count + split.implicit_count;
  double end = off;
  Fibre parts[] = {{true, count == 1, &end}, {false, true, &end}};
  for (int part = 0; part < count; part++)
    assert_ok(GARKStepSetPartitionUserData(step, part, &parts[part]));
  assert_ok(GARKStepSStolerances(step, rtol, rtol / 100));
  sunrealtype t = 0;
  if (told) {
    assert_ok(GARKStepSetStopTime(step, off));
    assert_int_equal(GARKStepEvolve(step, off + 1, y, &t, ARK_NORMAL), ARK_TSTOP_RETURN);
    end = 0;
    assert_ok(GARKStepReset(step, t, y));
  }
  assert_ok(GARKStepEvolve(step, off + 0.2, y, &t, ARK_NORMAL));
  GARKStepFree(&step);
  return y;
}

/* The reference has no jump to cross, and a far tighter tolerance. */
static void a_stimulus_may_end_in_one_cell_of_a_hundred(void** state) {
  (void)state;
  const Split splits[] = {{1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {0, 2, 0}};
  for (int i = 0; i < 10; i++) {
    const double off = 1 + i * 0.0371;
    N_Vector exact = fibre_after(off, splits[0], 1e-10, true);
    for (int k = 0; k < 8; k++) {
      const double rtol = k < 4 ? 1e-5 : 1e-6;
      N_Vector y = fibre_after(off, splits[k % 4], rtol, false);
      double squares = 0;
      for (int j = 0; j < UNKNOWNS; j++)
        squares +=
            pow((NV_Ith_S(y, j) - NV_Ith_S(exact, j)) / (fabs(NV_Ith_S(exact, j)) + 0.01), 2);
      assert_between(sqrt(squares / UNKNOWNS) / rtol, 0, 50);
      N_VDestroy(y);
    }
    N_VDestroy(exact);
  }
}

/* Two partitions pass a large term of the first component between them, which makes their shares of
 * the estimate large but harmless. The second component is stiff in both, and gets a source. */
static int give(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  NV_Ith_S(out, 0) = 1e5 * t * t * t;
  NV_Ith_S(out, 1) = -1e6 * (NV_Ith_S(y, 1) - (t > 1.02 ? 2 * *(double*)data : 0));
  return 0;
}

static int take(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)data;
  NV_Ith_S(out, 0) = -1e5 * t * t * t;
  NV_Ith_S(out, 1) = -1e6 * NV_Ith_S(y, 1);
  return 0;
}

static void a_hidden_mode_is_found_beside_harmless_shares(void** state) {
  (void)state;
  const GARKPartition partitions[] = {{give, GARK_IMPLICIT}, {take, GARK_IMPLICIT}};
  const double tolerance = 1e-3;
  for (int doublings = 0; doublings <= 4; doublings++) {
    double response = ldexp(160 * tolerance, doublings);
    N_Vector y = vector_of(2, (double[]){0, 0});
    GARKStep step = GARKStepCreate(2, partitions, 0, y, test_context());
    sunrealtype t = 0;
    assert_ok(GARKStepSetUserData(step, &response));
    assert_ok(GARKStepSStolerances(step, 0, tolerance));
    assert_ok(GARKStepSetInitStep(step, 0.1));
    assert_ok(GARKStepSetMaxStep(step, 0.1));
    assert_ok(GARKStepEvolve(step, 1.5, y, &t, ARK_NORMAL));
    assert_near(NV_Ith_S(y, 1), response, tolerance);
    GARKStepFree(&step);
    N_VDestroy(y);
  }
}

static int cubic(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t;
  (void)data;
  NV_Ith_S(out, 0) = -1e3 * pow(NV_Ith_S(y, 0), 3);
  return 0;
}

/* At rest the steps grow without bound, and a reset keeps their size. */
static void a_run_at_rest_restarts_from_perturbed_data(void** state) {
  (void)state;
  N_Vector y = vector_of(1, (double[]){0});
  GARKStep step = GARKStepCreate(1, &(GARKPartition){cubic, GARK_IMPLICIT}, 0, y, test_context());
  sunrealtype t = 0;
  assert_ok(GARKStepSStolerances(step, 1e-6, 1e-9));
  assert_ok(GARKStepEvolve(step, 1e6, y, &t, ARK_NORMAL));
  N_VConst(1, y);
  assert_ok(GARKStepReset(step, 0, y));
  assert_ok(GARKStepEvolve(step, 1, y, &t, ARK_NORMAL));
  assert_near(NV_Ith_S(y, 0), 1 / sqrt(2001), 1e-6);
  GARKStepFree(&step);
  N_VDestroy(y);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_source_may_switch_on_inside_a_step),
      cmocka_unit_test(output_is_right_just_after_a_stiff_jump),
      cmocka_unit_test(output_is_right_while_steps_regrow),
      cmocka_unit_test(stiffness_may_vanish),
      cmocka_unit_test(a_jump_may_have_any_place_height_and_stiffness),
      cmocka_unit_test(a_jump_may_meet_a_small_estimate),
      cmocka_unit_test(a_stimulus_may_end_in_one_cell_of_a_hundred),
      cmocka_unit_test(a_hidden_mode_is_found_beside_harmless_shares),
      cmocka_unit_test(a_run_at_rest_restarts_from_perturbed_data)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
