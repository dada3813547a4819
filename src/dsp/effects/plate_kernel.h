/* The state of a plate, and its inner loop for each instruction set. */
#ifndef TR_DSP_EFFECTS_PLATE_KERNEL_H
#define TR_DSP_EFFECTS_PLATE_KERNEL_H

#include "dsp/effects/loops.h"
#include "dsp/effects/oscillator.h"
#include "dsp/effects/shell.h"

/* The lines of one half, in the order that sound passes them. */
enum {
    TR_PLATE_SWEPT_ALLPASS,
    TR_PLATE_FIRST_DELAY,
    TR_PLATE_FIXED_ALLPASS,
    TR_PLATE_LAST_DELAY,
    TR_PLATE_LINES
};

enum {
    TR_PLATE_TAPS = 7
};

#define TR_PLATE_SWEPT_GAIN (-0.7F)
#define TR_PLATE_FIXED_GAIN 0.5F

typedef struct {
    tr_loops *diffuser;
    tr_delay_line lines[TR_PLATE_LINES];
    size_t lengths[TR_PLATE_LINES];
    tr_glide gains[TR_PLATE_LINES];
    tr_glide pole;
    float low;
    double sweep; /* in frames */
} tr_plate_half;

typedef struct {
    size_t half;
    size_t line;
    size_t offset;
    tr_glide gain;
} tr_plate_tap;

struct tr_plate {
    tr_shell shell;
    tr_plate_half halves[TR_SIDES];
    tr_plate_tap taps[TR_SIDES][TR_PLATE_TAPS];
    tr_glide input_gain;
    tr_glide depth; /* in frames */
    tr_oscillator sweeper;
    double size;
    double power[TR_POWER_BANDS];
};

/* Each takes a tr_plate. */
TR_REALTIME tr_tank_step tr_plate_step_portable, tr_plate_step_avx2, tr_plate_step_avx512;

#endif
