#include "scheme/predictor.h"

#include "vector/combine.h"

/* A higher degree, or more stage values, would magnify their errors more than it gains. */
enum { FULL_DEGREE = 3, RECENT_STAGES = 2 };

/* So would nodes that are closer than this fraction of the step. */
static const sunrealtype LEAST_GAP = 0.05;

static bool is_apart(const GarkHistory* nodes, sunrealtype t, sunrealtype gap) {
  for (int i = 0; i < nodes->count; i++)
    if (fabs(t - nodes->times[i]) <= gap) return false;
  return true;
}

static void borrow_nodes(GarkHistory* nodes, const GarkHistory* from, sunrealtype gap) {
  for (int i = 0; i < from->count && nodes->count <= FULL_DEGREE; i++) {
    if (!is_apart(nodes, from->times[i], gap)) continue;
    nodes->times[nodes->count] = from->times[i];
    nodes->states[nodes->count++] = from->states[i];
  }
}

/* The default: the polynomial through the step's latest stage values and the latest solutions. */
static void follow_stages(GarkScheme* scheme, int part, const GarkLeg* leg,
                          GarkStageEquation* equation) {
  GarkHistory nodes;
  nodes.space = &scheme->problem->space;
  nodes.count = 0;
  borrow_nodes(&nodes, &scheme->recent[part], LEAST_GAP * fabs(leg->h));
  borrow_nodes(&nodes, scheme->history, LEAST_GAP * fabs(leg->h));
  gark_history_evaluate(&nodes, nodes.count, equation->t, 0, scheme->guess);
  equation->guess = scheme->guess;
}

/* `reach` is the distance from the last solution, in lengths of the last step. */
static int degree_of(GarkPredictor predictor, sunrealtype reach) {
  switch (predictor) {
  case GARK_PREDICT_FULL: return FULL_DEGREE;
  case GARK_PREDICT_FALLING: return reach <= 0.5 ? FULL_DEGREE : 1 + (reach <= 0.75);
  case GARK_PREDICT_CUTOFF: return reach <= 0.5 ? FULL_DEGREE : 1;
  default: return 0;
  }
}

static void extrapolate(GarkScheme* scheme, int part, const GarkLeg* leg,
                        GarkStageEquation* equation) {
  const GarkHistory* history = scheme->history;
  if (history->count < 2) return;
  const sunrealtype reach = (equation->t - leg->t) / (history->times[0] - history->times[1]);
  const int degree = degree_of(scheme->partitions->predictor[part], reach);
  if (degree == 0) return;
  const int nodes = degree < history->count ? degree + 1 : history->count;
  gark_history_evaluate(history, nodes, equation->t, 0, scheme->guess);
  equation->guess = scheme->guess;
}

int gark_predict(GarkScheme* scheme, int part, const GarkLeg* leg, GarkStageEquation* equation) {
  if (scheme->partitions->predictor[part] == GARK_PREDICT_DEFAULT)
    follow_stages(scheme, part, leg, equation);
  else
    extrapolate(scheme, part, leg, equation);
  const ARKStagePredictFn predict = scheme->partitions->predict[part];
  if (!predict) return 0;
  gark_scale(&scheme->problem->space, 1, equation->guess, scheme->guess);
  equation->guess = scheme->guess;
  const int flag =
      predict(equation->t, scheme->guess, gark_term_data(&scheme->partitions->terms[part]));
  return gark_callback_status(scheme->problem, flag, ARK_USER_PREDICT_FAIL,
                              "the stage prediction function", equation->t);
}

/* Made on first use, since a partition may lose its declared linearity in mid-step. */
static int make_room(GarkScheme* scheme, int part) {
  const GarkSpace* space = &scheme->problem->space;
  GarkError* error = &scheme->problem->error;
  GarkVectorBlock* block = &scheme->recent_blocks[part];
  gark_block_free(block);
  GARK_TRY(gark_agree(space, gark_block_create(block, space, RECENT_STAGES, error), error));
  scheme->recent[part] = gark_history_in(space, block->vectors, RECENT_STAGES);
  return 0;
}

int gark_predictor_learn(GarkScheme* scheme, int part, const GarkStageEquation* equation) {
  GarkHistory* recent = &scheme->recent[part];
  if (scheme->partitions->predictor[part] != GARK_PREDICT_DEFAULT) return 0;
  if (recent->capacity == 0) GARK_TRY(make_room(scheme, part));
  gark_add(recent->space, 1, equation->known, equation->gamma, equation->slope,
           gark_history_vacancy(recent));
  gark_history_insert(recent, 0, equation->t);
  return 0;
}
