#include "commands/commands.h"
#include "problems/problems.h"

static void add_entry(json_t* rows, const char* kind, const char* name, int n, const char* split,
                      const char* summary) {
  report_add(rows, "{ss ss so ss ss}", "kind", kind, "name", name, "n",
             n ? json_integer(n) : json_null(), "split", split, "summary", summary);
}

int command_list(const Options* options) {
  json_t* rows = json_array();
  for (const ProblemType* const* type = problem_types; *type; type++)
    add_entry(rows, "problem", (*type)->name, (*type)->default_n, (*type)->split, (*type)->summary);
  for (const Peer* peer = peers; peer->name; peer++)
    add_entry(rows, family_is_available(peer->family) ? "peer" : "missing peer", peer->name, 0, "",
              peer->summary);
  add_entry(rows, "peer", "one-f", 0, "I", "GARK, given one function and nothing else");
  add_entry(rows, "setting", "gark+SOLVER+unsplit", 0, "I", "GARK with one implicit partition");
  add_entry(rows, "setting", "gark+SOLVER+nomerge", 0, "", "GARK with merging off");
  report_print(rows, options->format);
  return 0;
}
