/* Whether anything but a fixed gain acted on a take after the room. */
#ifndef TR_ACOUSTICS_SWEEP_SMEAR_H
#define TR_ACOUSTICS_SWEEP_SMEAR_H

#include "acoustics/quality/caveats.h"
#include "acoustics/sweep/divider.h"
#include "base/audio.h"

#include <stdbool.h>

/*
 * `window` is deconvolved, and its response starts at frame `onset`. Adds a caveat if sound is
 * smeared ahead of that. With `blame_codec`, only the deep part of each decay is put in doubt.
 */
tr_status tr_find_smear(const tr_audio *window, size_t channel, size_t onset,
                        const tr_sweep_law *law, bool blame_codec, tr_caveats *caveats,
                        tr_error *error);

#endif
