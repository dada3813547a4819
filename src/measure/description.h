/* A measurement in words: for the user, and for the metadata of its files. */
#ifndef TR_MEASURE_DESCRIPTION_H
#define TR_MEASURE_DESCRIPTION_H

#include "acoustics/sweep/deconvolve.h"
#include "files/audio/metadata.h"
#include "measure/settings.h"

void tr_metadata_add_sweep(tr_metadata *metadata, const tr_sweep_spec *spec, double rate_hz);
void tr_metadata_add_findings(tr_metadata *metadata, const tr_sweep_findings *findings);

/* A line each on the channels, repeats, clock drift, distortion and distance. */
void tr_tell_findings(const tr_sweep_findings *findings, const tr_notices *facts);

#endif
