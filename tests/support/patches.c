#include "support/patches.h"

#include "base/maths.h"
#include "engine/ir.h"
#include "files/preset/catalogue.h"
#include "files/preset/edit.h"
#include "files/preset/preset_file.h"
#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>

static void insist(tr_status status, const tr_error *error)
{
    if (status != TR_OK) {
        check_failed(error->message, __FILE__, __LINE__);
    }
}

tr_patch *patch_from(const char *text)
{
    char *whole = NULL;
    tr_patch *patch = NULL;
    tr_error error;

    require(asprintf(&whole, "[preset]\nformat = 1\n%s", text) > 0);
    insist(tr_preset_parse(whole, "test.ini", &patch, &error), &error);
    insist(tr_edit_finish(patch, NULL, &error), &error);
    free(whole);
    return patch;
}

tr_patch *shipped_patch(const char *name)
{
    tr_preset_entry entry;
    tr_patch *patch = NULL;
    tr_error error;

    insist(tr_catalogue_find(name, &entry, &error), &error);
    insist(tr_preset_read(entry.path, &patch, &error), &error);
    insist(tr_edit_finish(patch, NULL, &error), &error);
    return patch;
}

tr_audio *new_decay(double rt_s, double seconds, uint64_t seed)
{
    tr_audio *audio = NULL;

    require_ok(
        tr_audio_new(TEST_RATE_HZ, TR_SIDES, tr_frames(seconds, TEST_RATE_HZ), &audio, NULL));
    for (size_t side = 0; side < TR_SIDES; ++side) {
        float *const noise = new_noise(audio->frames, 0.01, 2 * seed + side);

        for (size_t i = 0; i < audio->frames; ++i) {
            audio->samples[side][i] =
                noise[i] * (float)tr_db_to_gain(-60.0 * (double)i / TEST_RATE_HZ / rt_s);
        }
        audio->samples[side][0] = 0.1F;
        free(noise);
    }
    return audio;
}

tr_patch *patch_for_response(tr_audio *response, bool raw)
{
    tr_patch *patch = NULL;

    require_ok(tr_edit_new_convolver(&patch, NULL));
    require_ok(tr_ir_new(tr_audio_share(response), &patch->nodes[0].ir, NULL));
    set_param(patch, "mix", "1");
    set_param(patch, "raw", raw ? "on" : "off");
    return patch;
}

void set_param(tr_patch *patch, const char *name, const char *text)
{
    tr_param_id key;
    tr_error error;

    insist(tr_edit_set(patch, name, text, &key, &error), &error);
}

tr_player *new_player(const tr_patch *patch, bool live)
{
    const tr_player_setup setup = {.rate_hz = TEST_RATE_HZ,
                                   .block_frames = TEST_BLOCK,
                                   .mode = live ? TR_ENGINE_LIVE : TR_ENGINE_EMBEDDED};
    tr_player *player = NULL;
    tr_error error;

    insist(tr_player_new(patch, NULL, &setup, &player, &error), &error);
    return player;
}

tr_meters meters_of(tr_player *player)
{
    tr_meters meters = {0};

    tr_engine_take_meters(tr_player_engine(player), &meters);
    return meters;
}

float *play_through(tr_player *player, const float *in, size_t frames)
{
    static const float silence[TEST_BLOCK];
    float *const left = must_allocate(frames, sizeof(float));
    float right[TEST_BLOCK];

    for (size_t at = 0; at < frames; at += TEST_BLOCK) {
        const float *const block = in ? in + at : silence;

        tr_engine_run(tr_player_engine(player), (const float *const[]){block, block}, TR_SIDES,
                      (float *const[]){left + at, right}, tr_min_size(TEST_BLOCK, frames - at));
    }
    return left;
}

void skip_frames(tr_player *player, const float *in, size_t frames)
{
    free(play_through(player, in, frames));
}

void edit_and_update(tr_player *player, tr_patch *patch, const char *name, const char *text)
{
    set_param(patch, name, text);
    require_ok(tr_player_edit(player, TR_SLOT_EFFECT, patch, NULL));
    require_ok(tr_player_update(player, NULL));
}

void set_and_update(tr_player *player, tr_param_id id, double value)
{
    tr_player_set(player, id, value);
    require_ok(tr_player_update(player, NULL));
}

void set_rig(tr_player *player, tr_rig_param param, double value)
{
    set_and_update(player, (tr_param_id){TR_RIG, param}, value);
}

double power_db(const float *samples, size_t frames)
{
    double energy = 0.0;

    for (size_t i = 0; i < frames; ++i) {
        energy += tr_square((double)samples[i]);
    }
    return tr_power_to_db(energy / (double)frames);
}

double played_power_db(tr_player *player, const float *in, size_t frames)
{
    float *const out = play_through(player, in, frames);
    const double level = power_db(out, frames);

    free(out);
    return level;
}
