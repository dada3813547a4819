/*
 * The shipped presets that the plug-in offers, by the value of its `sound` port. Projects and
 * scripts hold these numbers, so a new preset goes at the end and none is moved or taken out.
 */
#ifndef TR_LV2_SOUND_LIST_H
#define TR_LV2_SOUND_LIST_H

static const char *const TR_LV2_SOUNDS[] = {
    "", /* leaves the choice to the state */
    "allpass",
    "ambient-wash",
    "cathedral",
    "chamber",
    "chorus",
    "comb",
    "dense-32",
    "dense-64",
    "dense-plate",
    "dotted-echo",
    "drip-spring",
    "ducked-plate",
    "echo",
    "fir-delay",
    "flanger",
    "gated",
    "hall",
    "hybrid",
    "iir-delay",
    "moorer",
    "moorer-simple",
    "ping-pong",
    "plate",
    "reverse",
    "schroeder",
    "schroeder-3ap",
    "schroeder-fixed",
    "schroeder-logan",
    "schroeder-series",
    "shimmer",
    "simulated-room",
    "slapback",
    "small-room",
    "spring",
    "swell",
    "tape-echo",
    "vibrato",
    "vocal-plate",
    "echo-hall",
};

enum {
    TR_LV2_SOUND_COUNT = sizeof TR_LV2_SOUNDS / sizeof *TR_LV2_SOUNDS
};

#endif
