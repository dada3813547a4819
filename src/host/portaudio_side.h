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
    tr_alsa_pcm
        reached; /* through dmix too; TR_NO_CARD for a server, or a side that is not opened */

    /* From tr_portaudio_side_prepare. */
    PaStreamParameters parameters;
    PaAlsaStreamInfo alsa;
    char alsa_name[TR_ALSA_NAME_SIZE];
} tr_portaudio_side;

/* Takes a side with only `input` set. Settles its device and list, and pins the config to it. */
tr_status tr_portaudio_side_choose(tr_portaudio_side *side, tr_host_stream *stream,
                                   tr_error *error);

/* What to open it with at that rate. NULL for a side that is not opened. */
const PaStreamParameters *tr_portaudio_side_prepare(tr_portaudio_side *side, double rate_hz,
                                                    double latency_s);

#endif
