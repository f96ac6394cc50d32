#include "problems/problems.h"

#include <string.h>

#include "problems/plain/plain.h"
#include "problems/poor/poor.h"

const ProblemType* const problem_types[] = {&bruss2d,       &bruss2d_forced,
                                            &stiff_bruss2d, &allen_cahn3d,
                                            &heat3d,        &heston,
                                            &adr1d,         &robertson,
                                            &van_der_pol,   &hires,
                                            &oregonator,    &prothero_robinson,
                                            &tilted_layers, &anisotropy,
                                            &eddy,          &moving_source,
                                            &moving_walls,  &porous_medium,
                                            &curvilinear,   &plume,
                                            &smog,          &ginzburg_landau,
                                            &masked_fisher, &finite_elements,
                                            &cahn_hilliard, NULL};

const ProblemType* find_problem_type(const char* name) {
  for (const ProblemType* const* type = problem_types; *type; type++)
    if (strcmp((*type)->name, name) == 0) return *type;
  die("there is no problem \"%s\"; `gark-bench list` names them", name);
}
