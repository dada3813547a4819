/* An impulse response as it was read, and what can be made of it. Once shared, it never changes. */
#ifndef TR_ENGINE_IR_H
#define TR_ENGINE_IR_H

#include "acoustics/playback/response_profile.h"
#include "acoustics/reshape/reshape.h"

typedef struct tr_ir {
    tr_audio *audio; /* 1, 2 or 4 channels */
    bool rateless;   /* its file states no rate, so it is never resampled */
    tr_response_profile profile;
    bool decays;
    tr_reshape_range range; /* if it decays */
    tr_error no_decay;      /* if not, why */
    atomic_uint owners;
} tr_ir;

/* Takes `audio` over, even if it fails. */
tr_status tr_ir_new(tr_audio *audio, tr_ir **ir, tr_error *error);

/* Add and drop an owner, on any thread. Both take NULL. */
tr_ir *tr_ir_share(tr_ir *ir);
void tr_ir_free(tr_ir *ir);

#endif
