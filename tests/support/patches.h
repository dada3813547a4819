/* Patches from text, and a player driven by hand. */
#ifndef TR_TESTS_PATCHES_H
#define TR_TESTS_PATCHES_H

#include "engine/player.h"

enum {
    TEST_RATE_HZ = 48000,
    TEST_BLOCK = 96
};

/* `text` follows "[preset] format = 1". Its responses are read. */
tr_patch *patch_from(const char *text);

tr_patch *shipped_patch(const char *name);

/* Stereo noise that falls by 60 dB in `rt_s`, behind a direct sound. */
tr_audio *new_decay(double rt_s, double seconds, uint64_t seed);

/* The patch that --ir gives. It shares `response`. */
tr_patch *patch_for_response(tr_audio *response, bool raw);

void set_param(tr_patch *patch, const char *name, const char *text);

tr_player *new_player(const tr_patch *patch, bool live);

/* Everything since the call before. */
tr_meters meters_of(tr_player *player);

/* Plays mono `in`, or silence for NULL, and gives the left output. The caller frees it. */
float *play_through(tr_player *player, const float *in, size_t frames);

void skip_frames(tr_player *player, const float *in, size_t frames);
void edit_and_update(tr_player *player, tr_patch *patch, const char *name, const char *text);
void set_and_update(tr_player *player, tr_param_id id, double value);
void set_rig(tr_player *player, tr_rig_param param, double value);

/* The mean power of the samples, and of what play_through gives. */
double power_db(const float *samples, size_t frames);
double played_power_db(tr_player *player, const float *in, size_t frames);

#endif
