/* Listens to a patch off the audio thread, through a graph of its own. */
#ifndef TR_ENGINE_PROBE_H
#define TR_ENGINE_PROBE_H

#include "engine/responses.h"

typedef struct {
    tr_audio *response; /* to a pulse on both sides, as it is heard; the caller frees it */
    double level;       /* the gain that makes pink noise come out as loud as it went in */
} tr_probe;

/* Holds, such as freeze, count as off. A raw patch has a level of 1. */
tr_status tr_probe_patch(const tr_patch *patch, const tr_responses *responses, double rate_hz,
                         tr_probe *probe, tr_error *error);

#endif
