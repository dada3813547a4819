/* What the processor offers, and its floating-point mode. */
#ifndef TR_BASE_CPU_H
#define TR_BASE_CPU_H

#include <tailroom/status.h>

#include <stdbool.h>
#include <stdint.h>

/* AVX2 with FMA. TAILROOM_SIMD=portable in the environment makes this false. */
bool tr_cpu_has_avx2(void);

/* Makes this thread treat denormal numbers as zero. Returns the mode to restore. */
TR_REALTIME uint64_t tr_denormals_flush(void);
TR_REALTIME void tr_denormals_restore(uint64_t mode);

/* NAME_avx2 where the processor has that, and else NAME_portable. */
#if defined(__x86_64__)
#define TR_WIDEST(name) (tr_cpu_has_avx2() ? &name##_avx2 : &name##_portable)
#else
#define TR_WIDEST(name) (&name##_portable)
#endif

#endif
