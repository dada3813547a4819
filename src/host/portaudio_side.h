/* The input or the output of a PortAudio stream: its device and its channels. On the call thread.
 */
#ifndef TR_HOST_PORTAUDIO_SIDE_H
#define TR_HOST_PORTAUDIO_SIDE_H

#include "host/alsa_cards.h"
#include "host/stream.h"

#include <pa_linux_alsa.h>
#include <portaudio.h>

typedef struct {
    bool input;
    PaDeviceIndex device;
    size_t needed_channels; /* 0 for a side that is not opened */
    bool is_card;
    tr_alsa_address address; /* if it is a card */

    /* From tr_portaudio_side_prepare. */
    PaStreamParameters parameters;
    PaAlsaStreamInfo alsa;
    char alsa_name[TR_ALSA_NAME_SIZE];

    /* From tr_portaudio_side_inspect. */
    int card;            /* the one that the sound reaches, through dmix too, or TR_NO_CARD */
    tr_alsa_setup setup; /* zeros if it is not known */
} tr_portaudio_side;

/* Takes a side with only `input` set. Settles its device and list, and pins the config to it. */
tr_status tr_portaudio_side_choose(tr_portaudio_side *side, tr_host_stream *stream,
                                   tr_error *error);

/* What to open it with at that rate. NULL for a side that is not opened. */
const PaStreamParameters *tr_portaudio_side_prepare(tr_portaudio_side *side, double rate_hz,
                                                    double latency_s);

void tr_portaudio_side_inspect(tr_portaudio_side *side, PaStream *opened);

#endif
