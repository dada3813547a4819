#include <tailroom/reverb.h>

#include "base/maths.h"
#include "engine/player.h"
#include "files/preset/catalogue.h"
#include "files/preset/edit.h"
#include "files/preset/preset_file.h"

#include <stdlib.h>

struct tr_reverb {
    tr_patch *patch;
    tr_player *player;
};

typedef tr_status patch_source(const char *name, tr_patch **patch, tr_error *error);

static tr_status from_preset(const char *name, tr_patch **patch, tr_error *error)
{
    tr_preset_entry entry;

    TR_TRY(tr_catalogue_find(name, &entry, error));
    return tr_preset_read(entry.path, patch, error);
}

static tr_status from_response(const char *path, tr_patch **patch, tr_error *error)
{
    TR_TRY(tr_edit_new_convolver(patch, error));
    return tr_edit_set_response(*patch, path, error);
}

static tr_status build(tr_reverb *reverb, patch_source *source, const char *name,
                       const tr_player_setup *setup, tr_error *error)
{
    if (!(setup->rate_hz >= TR_MIN_RATE_HZ && setup->rate_hz <= TR_MAX_RATE_HZ)) {
        return tr_fail(error, TR_ERR_LIMIT, "a rate of %g Hz is outside %d to %d", setup->rate_hz,
                       TR_MIN_RATE_HZ, TR_MAX_RATE_HZ);
    }
    if (!name || !*name) {
        return tr_fail(error, TR_ERR_VALUE, "no preset or file was named");
    }
    TR_TRY(source(name, &reverb->patch, error));
    TR_TRY(tr_edit_finish(reverb->patch, NULL, error));
    return tr_player_new(reverb->patch, setup, &reverb->player, error);
}

static tr_status open_reverb(patch_source *source, const char *name, double rate_hz,
                             size_t block_frames, tr_reverb **reverb, tr_error *error)
{
    const tr_player_setup setup = {
        .rate_hz = rate_hz,
        .block_frames = tr_min_size(block_frames, TR_MAX_BLOCK),
        .adjustable = true,
    };

    *reverb = calloc(1, sizeof(tr_reverb));

    const tr_status status =
        *reverb ? build(*reverb, source, name, &setup, error) : tr_fail_memory(error);

    if (status != TR_OK) {
        tr_reverb_free(*reverb);
        *reverb = NULL;
    }
    return status;
}

tr_status tr_reverb_from_preset(const char *preset, double rate_hz, size_t block_frames,
                                tr_reverb **reverb, tr_error *error)
{
    return open_reverb(from_preset, preset, rate_hz, block_frames, reverb, error);
}

tr_status tr_reverb_from_response(const char *path, double rate_hz, size_t block_frames,
                                  tr_reverb **reverb, tr_error *error)
{
    return open_reverb(from_response, path, rate_hz, block_frames, reverb, error);
}

void tr_reverb_free(tr_reverb *reverb)
{
    if (reverb) {
        tr_player_free(reverb->player);
        tr_patch_free(reverb->patch);
        free(reverb);
    }
}

tr_status tr_reverb_set(tr_reverb *reverb, const char *key, const char *value, tr_error *error)
{
    tr_patch *edited = NULL;
    tr_param_id which;

    TR_TRY(tr_edit_copy_with(reverb->patch, key, value, NULL, &edited, &which, error));

    tr_status status = tr_player_edit(reverb->player, edited, error);

    if (status == TR_OK) {
        status = tr_player_settle(reverb->player, error);
    }
    if (status != TR_OK) {
        tr_patch_free(edited);
        tr_player_edit(reverb->player, reverb->patch, NULL);
        return status;
    }
    tr_patch_free(reverb->patch);
    reverb->patch = edited;
    return TR_OK;
}

tr_status tr_reverb_update(tr_reverb *reverb, tr_error *error)
{
    return tr_player_update(reverb->player, error);
}

size_t tr_reverb_tail_frames(const tr_reverb *reverb)
{
    return tr_player_tail_frames(reverb->player);
}

void tr_reverb_run(tr_reverb *reverb, const float *in_left, const float *in_right, float *out_left,
                   float *out_right, size_t frames)
{
    tr_player_run(reverb->player, (const float *const[]){in_left, in_right},
                  (float *const[]){out_left, out_right}, frames);
}
