/* The limits that users meet. docs/limits.md states them. */
#ifndef TR_BASE_BOUNDS_H
#define TR_BASE_BOUNDS_H

enum {
    TR_SIDES = 2, /* the engine is stereo throughout */
    TR_MAX_BLOCK = 8192,
    TR_MIN_RATE_HZ = 8000,
    TR_MAX_RATE_HZ = 384000,
    TR_MAX_CHANNELS = 64,
    TR_MAX_RESPONSE_S = 60,      /* a response that is played or reshaped */
    TR_MAX_AUDIO_MIB = 2048,     /* a file that is read whole, as float samples */
    TR_MAX_TEXT_MIB = 4,         /* a preset, settings or calibration file */
    TR_MAX_SAMPLE_TEXT_MIB = 64, /* samples written as text */
    TR_MAX_LATENCY = 32768,      /* frames of a plug-in's latency that are made up for */
    TR_MAX_NODES = 32,           /* in a preset */
    TR_MAX_LIST = 1024,          /* values in one key of a preset */
    TR_MAX_LOAD_PERCENT = 80,    /* of a core: the estimate for one preset */
    TR_MAX_PRESET_MIB = 1024,    /* its estimated memory */
    TR_MAX_DELAY_MEMORY_S = 600  /* all delay lines of one side of a preset, added up */
};

#endif
