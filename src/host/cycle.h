/* What the audio callback is given. */
#ifndef TR_HOST_CYCLE_H
#define TR_HOST_CYCLE_H

#include "host/config.h"

#include <stdint.h>

enum {
    TR_MIDI_FIRST_STATUS = 0x80,
    TR_MIDI_FIRST_SYSTEM = 0xf0,
    TR_MIDI_CLOCK = 0xf8,
};

/* A channel message, or a tick of the clock. Bytes that it does not have are 0. */
typedef struct {
    uint8_t bytes[3];
    double offset_s; /* from the start of its cycle */
    double played_s; /* the sound that the device had played by then, which no late wake-up moves */
} tr_midi_message;

static inline bool tr_midi_is_wanted(const uint8_t *bytes, size_t size)
{
    return size > 0 && size <= sizeof(tr_midi_message){0}.bytes && *bytes >= TR_MIDI_FIRST_STATUS &&
           (*bytes < TR_MIDI_FIRST_SYSTEM || *bytes == TR_MIDI_CLOCK);
}

/* One call's work. No output overlaps an input or another output; inputs may share a buffer. */
typedef struct {
    const float *in[TR_HOST_MAX_CHANNELS];
    float *out[TR_HOST_MAX_CHANNELS]; /* silent on entry */
    size_t in_count;                  /* the counts stay the same while the host is open */
    size_t out_count;
    size_t frames; /* 1 to TR_MAX_BLOCK, and it can change from call to call */
    const tr_midi_message *midi;
    size_t midi_count;
    bool after_dropout; /* the device reported an xrun since the last call */
} tr_host_cycle;

/* Runs on the audio thread. */
typedef void (*tr_host_process)(void *context, const tr_host_cycle *cycle);

#endif
