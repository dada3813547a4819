/* The longest callback while a whole rig changes from song to song. */
#include "app/session/rig_source.h"
#include "base/maths.h"
#include "files/audio/whole_file.h"
#include "lv2host/lv2host.h"
#include "material.h"
#include "players.h"
#include "rows.h"
#include "stream.h"
#include "table.h"
#include "timing.h"

#include <string.h>
#include <unistd.h>

enum {
    PERIOD = 32,
    SONG_PERIODS = 750, /* half a second, so that the songs before still ring */
    SONGS = 4,
    ROUNDS = 5,
    PATIENCE_S = 40,
};

static const double PERIOD_S = (double)PERIOD / RATE_HZ;

static tr_patch *new_rig_patch(tr_slot slot, const char *source)
{
    tr_patch *patch = NULL;
    tr_error error;

    insist(tr_rig_read(slot, source, false, NULL, &patch, &error), &error);
    return patch;
}

static tr_patch *new_cabinet(double seconds)
{
    tr_audio *const stereo = new_room(seconds);
    tr_audio *mono = NULL;
    tr_error error;

    insist(tr_audio_new(RATE_HZ, 1, stereo->frames, &mono, &error), &error);
    memcpy(mono->samples[0], stereo->samples[0], stereo->frames * sizeof(float));
    insist(tr_audio_write("cabinet.wav", mono, &(tr_write_options){.force = true}, &error), &error);
    tr_audio_free(mono);
    tr_audio_free(stereo);
    return new_rig_patch(TR_SLOT_CABINET, "cabinet.wav");
}

/* As a set list does it, with graphs that were built beforehand. */
static void change_song(tr_player *player, tr_patch *const song[TR_SLOTS])
{
    tr_error error;

    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        tr_prebuilt *const prebuilt = tr_prebuilt_new(song[slot], RATE_HZ, PERIOD);

        insist(tr_player_load(player, slot, song[slot], &error), &error);
        tr_player_adopt(player, slot, prebuilt);
        tr_prebuilt_free(prebuilt);
    }
    insist(tr_player_update(player, &error), &error);
}

static double longest_callback_s(stream *playing)
{
    pacer pace = pacer_start(PERIOD_S);
    double longest_s = 0.0;

    for (size_t i = 0; i < SONG_PERIODS; ++i) {
        pacer_wait(&pace);

        const double start_s = thread_time_s();

        stream_period(playing);
        longest_s = fmax(longest_s, thread_time_s() - start_s);
    }
    return longest_s;
}

/* Each song has another amplifier, cabinet and effect than the one before. */
static double play_set_list(stream *playing, tr_patch *songs[SONGS][TR_SLOTS])
{
    tr_player *const player = playing->processor.state;
    tr_meters meters = {0};
    double longest_s = 0.0;

    for (size_t i = 0; i < SONGS; ++i) {
        change_song(player, songs[i]);
        longest_s = fmax(longest_s, longest_callback_s(playing));
        tr_engine_take_meters(tr_player_engine(player), &meters);
    }
    if (meters.tails < TR_MAX_TAILS) {
        give_up("only %zu tails were ringing", meters.tails);
    }
    stream_check(playing);
    return longest_s;
}

void song_row(void)
{
    /* On a busy machine, a Guitarix amplifier can wait for ever for a thread of its own. */
    alarm(PATIENCE_S);
    tr_lv2_register();

    tr_patch *const amps[] = {new_rig_patch(TR_SLOT_AMP, "driven"),
                              new_rig_patch(TR_SLOT_AMP, "clean")};
    tr_patch *const cabinets[] = {new_cabinet(0.05), new_cabinet(0.2)};
    tr_patch *songs[SONGS][TR_SLOTS] = {
        {amps[0], cabinets[0], new_preset_patch("shimmer")},
        {amps[1], cabinets[1], new_room_patch(8.0)},
        {amps[0], cabinets[0], new_preset_patch("ambient-wash")},
        {amps[1], cabinets[1], new_preset_patch("hall")},
    };
    stream playing = stream_new(player_processor(new_preset_patch("hall"), PERIOD));
    double longest_s[ROUNDS];

    stream_make_mono(&playing);
    play_set_list(&playing, songs); /* until three tails ring */
    for (size_t round = 0; round < ROUNDS; ++round) {
        longest_s[round] = play_set_list(&playing, songs);
    }

    const double usual_s = median(longest_s, ROUNDS);

    table_row("Longest callback in four changes of song, period 32 | %.0f µs | worst of %d such "
              "runs %.0f µs | %.0f%% of the period",
              1e6 * usual_s, ROUNDS, 1e6 * quantile(longest_s, ROUNDS, 1.0),
              100.0 * usual_s / PERIOD_S);
    stream_free(&playing);
    for (size_t i = 0; i < SONGS; ++i) {
        tr_patch_free(songs[i][TR_SLOT_EFFECT]);
    }
    for (size_t i = 0; i < TR_COUNT(amps); ++i) {
        tr_patch_free(amps[i]);
        tr_patch_free(cabinets[i]);
    }
    tr_lv2_finish();
}
