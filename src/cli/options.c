#include "cli/options.h"

#include <getopt.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "plot/gnuplot.h"

const char gark_usage[] =
    "usage: gark-table list [--json]\n"
    "       gark-table show METHOD [--json]\n"
    "       gark-table analyze METHOD [--json] [--conditions N] [--at Z0,Z1,...]\n"
    "       gark-table plot METHOD... [-o] PICTURE [--region KIND] [--partition P] [--range X]\n"
    "\n"
    "METHOD is a name from the list, such as imim4 or imex2-monotone:0.25, or a table file.\n"
    "\n"
    "  --explicit N, --implicit N  lay the method out for so many partitions of each kind\n"
    "  --json                      write JSON\n"
    "  --conditions N              write out N of the failed order conditions (default 10)\n"
    "  --at Z0,Z1,...              add R at one z for each partition, such as -1+2i,-inf\n"
    "  -o, --output PICTURE        the file to draw into; its name ends in .png or .svg\n"
    "  --region KIND               stability (the default) or monotonicity\n"
    "  --partition P               stability: draw this partition alone;\n"
    "                              monotonicity: put it on the horizontal axis (default 0)\n"
    "  --range X                   let the axes reach X\n"
    "  -h, --help, --version\n";

static const char* const commands[] = {[GARK_LIST] = "list",
                                       [GARK_SHOW] = "show",
                                       [GARK_ANALYZE] = "analyze",
                                       [GARK_PLOT] = "plot",
                                       [GARK_HELP] = "help"};

/* Beyond the letters, so that none of them passes for a short option. */
enum {
  EXPLICIT = UCHAR_MAX + 1,
  IMPLICIT,
  JSON,
  CONDITIONS,
  AT,
  REGION,
  PARTITION,
  RANGE,
  VERSION
};

static const struct option known[] = {
    {"explicit", required_argument, NULL, EXPLICIT},
    {"implicit", required_argument, NULL, IMPLICIT},
    {"json", no_argument, NULL, JSON},
    {"conditions", required_argument, NULL, CONDITIONS},
    {"at", required_argument, NULL, AT},
    {"output", required_argument, NULL, 'o'},
    {"region", required_argument, NULL, REGION},
    {"partition", required_argument, NULL, PARTITION},
    {"range", required_argument, NULL, RANGE},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, VERSION},
    {NULL, 0, NULL, 0},
};

static const char* name_of(int option) {
  const struct option* entry = known;
  while (entry->name && entry->val != option) entry++;
  return entry->name;
}

static bool belongs_to(GarkCommand command, int option) {
  if (option == EXPLICIT || option == IMPLICIT) return command != GARK_LIST;
  if (option == JSON) return command != GARK_PLOT;
  if (option == CONDITIONS || option == AT) return command == GARK_ANALYZE;
  return command == GARK_PLOT;
}

static int refuse_value(int option, const char* wanted, GarkError* error) {
  return gark_fail(error, ARK_ILL_INPUT, "--%s takes %s, not \"%s\"", name_of(option), wanted,
                   optarg);
}

static int parse_count(int option, int most, int* count, GarkError* error) {
  char* end = NULL;
  const long value = strtol(optarg, &end, 10);
  if (end == optarg || *end || value < 0 || value > most)
    return gark_fail(error, ARK_ILL_INPUT, "--%s takes a whole number from 0 to %d, not \"%s\"",
                     name_of(option), most, optarg);
  *count = (int)value;
  return 0;
}

static int parse_range(double* range, GarkError* error) {
  char* end = NULL;
  *range = strtod(optarg, &end);
  if (!*end && *range >= 1e-6 && *range <= 1e9) return 0;
  return refuse_value(RANGE, "a number from 1e-6 to 1e9", error);
}

/* Reads "-1", "2i" or "-1+2i", and gives what follows it, or NULL. */
static const char* scan_complex(const char* text, double* re, double* im) {
  char* end = NULL;
  *re = strtod(text, &end);
  *im = 0;
  if (end == text) return NULL;
  if (*end == 'i') {
    *im = *re;
    *re = 0;
    return end + 1;
  }
  if (*end != '+' && *end != '-') return end;
  *im = strtod(end, &end);
  return *end == 'i' ? end + 1 : NULL;
}

static int parse_point(GarkPoint* point, GarkError* error) {
  const char* text = optarg;
  for (int q = 0; q < GARK_MAX_PARTITIONS; q++) {
    text = scan_complex(text, &point->re[q], &point->im[q]);
    point->count = q + 1;
    if (text && *text == '\0') return 0;
    if (!text || *text++ != ',') break;
  }
  return refuse_value(AT, "a number for each partition, such as -1+2i,-inf", error);
}

static int apply(int option, GarkOptions* options, GarkError* error) {
  if (!belongs_to(options->command, option))
    return gark_fail(error, ARK_ILL_INPUT, "%s has no option --%s", commands[options->command],
                     name_of(option));
  switch (option) {
  case EXPLICIT: return parse_count(option, GARK_MAX_PARTITIONS, &options->explicit_count, error);
  case IMPLICIT: return parse_count(option, GARK_MAX_PARTITIONS, &options->implicit_count, error);
  case CONDITIONS: return parse_count(option, INT_MAX, &options->conditions, error);
  case PARTITION: return parse_count(option, GARK_MAX_PARTITIONS - 1, &options->partition, error);
  case AT: return parse_point(&options->at, error);
  case RANGE: return parse_range(&options->range, error);
  case JSON: options->json = true; return 0;
  case REGION:
    options->monotonicity = strcmp(optarg, "monotonicity") == 0;
    if (options->monotonicity || strcmp(optarg, "stability") == 0) return 0;
    return refuse_value(option, "stability or monotonicity", error);
  default: options->picture = optarg; return 0;
  }
}

/* `word` is the last argument that getopt_long has finished with. */
static int refuse_option(bool lacks_value, const char* word, GarkError* error) {
  if (lacks_value) return gark_fail(error, ARK_ILL_INPUT, "%s needs a value", word);
  if (optopt == 0) return gark_fail(error, ARK_ILL_INPUT, "there is no option %s", word);
  if (name_of(optopt))
    return gark_fail(error, ARK_ILL_INPUT, "--%s takes no value", name_of(optopt));
  return gark_fail(error, ARK_ILL_INPUT, "there is no option -%c", optopt);
}

static int check_plot_operands(GarkOptions* options, GarkError* error) {
  if (!options->picture && options->method_count > 1)
    options->picture = options->methods[--options->method_count];
  if (!options->picture || options->method_count == 0)
    return gark_fail(error, ARK_ILL_INPUT, "plot needs a method and the name of a picture");
  if (options->method_count > GARK_MAX_PANELS)
    return gark_fail(error, ARK_ILL_INPUT, "a picture holds at most %d methods", GARK_MAX_PANELS);
  return gark_gnuplot_check_path(options->picture, error);
}

static int check_operands(GarkOptions* options, GarkError* error) {
  if (options->command == GARK_PLOT) return check_plot_operands(options, error);
  const int wanted = options->command == GARK_LIST ? 0 : 1;
  if (options->method_count == wanted) return 0;
  return gark_fail(error, ARK_ILL_INPUT, "%s takes %s method, and was given %d",
                   commands[options->command], wanted ? "one" : "no", options->method_count);
}

static int parse_command(const char* word, GarkCommand* command, GarkError* error) {
  for (*command = GARK_LIST; *command <= GARK_HELP; ++*command)
    if (strcmp(word, commands[*command]) == 0) return 0;
  if (strcmp(word, "--version") == 0) return 0;
  *command = GARK_HELP;
  if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) return 0;
  return gark_fail(error, ARK_ILL_INPUT,
                   "\"%s\" is not a command; start with list, show, analyze or plot", word);
}

int gark_options_parse(int argc, char* argv[], GarkOptions* options, GarkError* error) {
  *options = (GarkOptions){.explicit_count = GARK_NOT_GIVEN,
                           .implicit_count = GARK_NOT_GIVEN,
                           .conditions = 10,
                           .partition = GARK_NOT_GIVEN};
  if (argc < 2)
    return gark_fail(error, ARK_ILL_INPUT, "give a command: list, show, analyze or plot");
  GARK_TRY(parse_command(argv[1], &options->command, error));

  /* To getopt_long, the command is the name of the program. */
  argc--;
  argv++;
  while (options->command < GARK_HELP) {
    const int option = getopt_long(argc, argv, ":ho:", known, NULL);
    if (option == -1) {
      options->methods = argv + optind;
      options->method_count = argc - optind;
      return check_operands(options, error);
    }
    if (option == ':' || option == '?')
      return refuse_option(option == ':', argv[optind - 1], error);
    if (option == 'h' || option == VERSION) {
      options->command = option == 'h' ? GARK_HELP : GARK_VERSION;
    } else {
      GARK_TRY(apply(option, options, error));
    }
  }
  return 0;
}
