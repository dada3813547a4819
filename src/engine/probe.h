/* Measures a patch off the audio thread, with a pulse through a graph of its own. */
#ifndef TR_ENGINE_PROBE_H
#define TR_ENGINE_PROBE_H

#include "engine/build.h"

typedef struct {
    tr_audio *response; /* to a pulse on both sides, as it is heard; the caller always frees it */
    double calibration; /* the gain of pink noise, over the one that the nodes state */
} tr_probe;

/* The nodes have been prepared. Holds, such as freeze, are turned off in the build's patch. */
tr_status tr_probe_build(tr_build *build, tr_probe *probe, tr_error *error);

#endif
