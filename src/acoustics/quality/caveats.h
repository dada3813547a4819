/*
 * Known faults of a response. Those of a measurement are seldom visible in its samples, so they go
 * with it, into the comment of its file too.
 */
#ifndef TR_ACOUSTICS_QUALITY_CAVEATS_H
#define TR_ACOUSTICS_QUALITY_CAVEATS_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    TR_CAVEAT_UNSWEPT, /* the sweep did not cover these frequencies */
    TR_CAVEAT_CLIPPING,
    TR_CAVEAT_DROPOUT,
    TR_CAVEAT_GAIN,         /* it moved during the take */
    TR_CAVEAT_AIR,          /* repeats cancel each other in their average */
    TR_CAVEAT_NOISE,        /* a passing one, such as speech */
    TR_CAVEAT_LOSSY,        /* the take was stored at a low bit rate */
    TR_CAVEAT_CUT,          /* the rest of the decay was not recorded */
    TR_CAVEAT_SECOND_SOUND, /* another impulse, before the first had died away */
    TR_CAVEAT_HELD,         /* the level holds before it falls */
    TR_CAVEAT_TONES,
    TR_CAVEAT_STEEPENING,
    TR_CAVEAT_SMEAR, /* the take's response starts before its direct sound */
    TR_CAVEAT_BLEED, /* the loopback holds the room too */
    TR_CAVEAT_OTHER,
} tr_caveat_cause;

enum {
    TR_CAVEAT_CAUSES = TR_CAVEAT_OTHER + 1,
    TR_MAX_CAVEATS = 32
};

/* Between two frequencies, the response is wrong from some time on. */
typedef struct {
    tr_caveat_cause cause;
    double from_hz;
    double to_hz;  /* may be infinite */
    double from_s; /* after the onset */
} tr_caveat;

/* All zeros is an empty list. */
typedef struct {
    bool is_swept; /* a sweep's checks made the list, so the samples need no search for faults */
    size_t count;
    tr_caveat list[TR_MAX_CAVEATS];
} tr_caveats;

/* One word for each cause, as files store it, and then NULL. */
extern const char *const tr_caveat_names[TR_CAVEAT_CAUSES + 1];

/* Why a figure is in doubt. */
const char *tr_caveat_reason(tr_caveat_cause cause);

/* Nothing is dropped: a full list widens its last entry to cover the new one. */
void tr_caveats_add(tr_caveats *caveats, tr_caveat caveat);

/* For a fault of one octave, by its index, from `from_s` on. */
void tr_caveats_add_octave(tr_caveats *caveats, tr_caveat_cause cause, size_t octave,
                           double from_s);

/* For a fault of all frequencies and times. */
void tr_caveats_add_whole(tr_caveats *caveats, tr_caveat_cause cause);

#endif
