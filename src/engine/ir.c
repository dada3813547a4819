#include "engine/ir.h"

#include "acoustics/trim.h"

#include <stdlib.h>

static const double LONGEST_CABINET_S = 0.1;
static const double LONGEST_DEAD_CABINET_S = 1.0; /* makers pad theirs, mostly to 0.2 or 0.5 s */

tr_status tr_ir_new(tr_audio *audio, tr_ir **ir, tr_error *error)
{
    tr_ir *const made = calloc(1, sizeof(tr_ir));

    *ir = made;
    if (!made) {
        tr_audio_free(audio);
        return tr_fail_memory(error);
    }
    made->audio = audio;
    made->decays = tr_reshape_range_of(audio, &made->range, &made->no_decay) == TR_OK;
    atomic_init(&made->owners, 1);
    if (!made->decays && made->no_decay.status == TR_ERR_MEMORY) {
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

bool tr_ir_is_cabinet(const tr_ir *ir)
{
    const size_t frames = tr_sounding_frames(ir->audio) - tr_leading_silence(ir->audio);

    return (double)frames / ir->audio->rate_hz <=
           (ir->decays ? LONGEST_CABINET_S : LONGEST_DEAD_CABINET_S);
}
