/* libFuzzer's way into the reader of table files. */
#include <stdint.h>

#include "table/round_trip.h"

int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size) {
  if (try_input(bytes, size) == MISHANDLED) abort();
  return 0;
}
