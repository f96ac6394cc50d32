/* libFuzzer's way into the options: any text is applied, or refused with a message. */
#include <stdlib.h>
#include <string.h>

#include "api/options.h"
#include "support/ode.h"

int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size) {
  char text[512] = "";
  memcpy(text, bytes, size < sizeof text ? size : sizeof text - 1);
  /* A method may be a path, and the fuzzer is to open nothing outside its own directory. */
  if (strchr(text, '/')) return 0;
  Ode ode;
  ode_start(&ode, 1, 2);
  setenv("GARK_OPTIONS", text, 1);
  const int status = gark_options_apply_environment(ode.step);
  if (status > 0) abort();
  if (status < 0 && (ode_evolve(&ode, 1) >= 0 || !*GARKStepGetLastErrorMessage(ode.step))) abort();
  ode_free(&ode);
  return 0;
}
