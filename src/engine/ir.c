#include "engine/ir.h"

#include <stdlib.h>

tr_status tr_ir_new(tr_audio *audio, tr_ir **ir, tr_error *error)
{
    tr_ir *const made = calloc(1, sizeof(tr_ir));

    *ir = made;
    if (!made) {
        tr_audio_free(audio);
        return tr_fail_memory(error);
    }
    made->audio = audio = tr_audio_intern(audio);
    made->decays = tr_reshape_range_of(audio, &made->range, &made->no_decay) == TR_OK;
    atomic_init(&made->owners, 1);
    if ((!made->decays && made->no_decay.status == TR_ERR_MEMORY) ||
        tr_response_profile_of(audio, &made->profile, NULL) != TR_OK) {
        tr_ir_free(made);
        *ir = NULL;
        return tr_fail_memory(error);
    }
    return TR_OK;
}

tr_ir *tr_ir_share(tr_ir *ir)
{
    if (ir) {
        atomic_fetch_add(&ir->owners, 1);
    }
    return ir;
}

void tr_ir_free(tr_ir *ir)
{
    if (ir && atomic_fetch_sub(&ir->owners, 1) == 1) {
        tr_audio_free(ir->audio);
        free(ir);
    }
}
