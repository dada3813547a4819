/* What libFuzzer calls, and what the replay program calls for each stored input. */
#ifndef TR_TOOLS_FUZZ_TARGET_H
#define TR_TOOLS_FUZZ_TARGET_H

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#endif
