#include "base/cpu.h"

#include <stdlib.h>
#include <string.h>

bool tr_cpu_has_avx2(void)
{
#if defined(__x86_64__)
    const char *const choice = getenv("TAILROOM_SIMD");

    if (choice && strcmp(choice, "portable") == 0) {
        return false;
    }
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
    return false;
#endif
}

#if defined(__SSE2__)

uint64_t tr_denormals_flush(void)
{
    const unsigned flush_results_and_operands = 0x8040; /* FTZ and DAZ in MXCSR */
    const unsigned mode = __builtin_ia32_stmxcsr();

    __builtin_ia32_ldmxcsr(mode | flush_results_and_operands);
    return mode;
}

void tr_denormals_restore(uint64_t mode)
{
    __builtin_ia32_ldmxcsr((unsigned)mode);
}

#elif defined(__aarch64__)

uint64_t tr_denormals_flush(void)
{
    const uint64_t flush_to_zero = UINT64_C(1) << 24; /* FZ in FPCR */
    uint64_t mode = 0;

    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    tr_denormals_restore(mode | flush_to_zero);
    return mode;
}

void tr_denormals_restore(uint64_t mode)
{
    __asm__ volatile("msr fpcr, %0" : : "r"(mode));
}

#elif defined(__arm__) && defined(__ARM_FP)

uint64_t tr_denormals_flush(void)
{
    const uint32_t flush_to_zero = UINT32_C(1) << 24; /* FZ in FPSCR */
    uint32_t mode = 0;

    __asm__ volatile("vmrs %0, fpscr" : "=r"(mode));
    tr_denormals_restore(mode | flush_to_zero);
    return mode;
}

void tr_denormals_restore(uint64_t mode)
{
    __asm__ volatile("vmsr fpscr, %0" : : "r"((uint32_t)mode));
}

#else

/* Other processors keep their own mode. */
uint64_t tr_denormals_flush(void)
{
    return 0;
}

void tr_denormals_restore(uint64_t mode)
{
    (void)mode;
}

#endif
