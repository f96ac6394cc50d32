/* The commands. Each returns the program's exit status. */
#ifndef BENCH_COMMANDS_COMMANDS_H
#define BENCH_COMMANDS_COMMANDS_H

#include "driver/options.h"

int command_list(const Options* options);
int command_run(const Options* options);
int command_compare(const Options* options);
int command_accuracy(const Options* options);
int command_order(const Options* options);
int command_overhead(const Options* options);
int command_scaling(const Options* options);
int command_bandwidth(const Options* options);

#endif
