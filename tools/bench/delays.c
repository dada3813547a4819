/* How long a player waits. */
#include "base/maths.h"
#include "base/monotonic.h"
#include "command.h"
#include "dsp/glide.h"
#include "material.h"
#include "players.h"
#include "rows.h"
#include "stream.h"
#include "table.h"
#include "timing.h"

#include <string.h>

static const double ROOM_S = 4.0;
static const double CHANGED_DB = -40.0;
static const double PATIENCE_S = 5.0;

/* The program answers commands once the sound is running. The clock stands in for a device. */
void start_row(void)
{
    const command live = {
        .words = WORDS(program(), "live", "--headless", "--backend", "clock", "--block", "64",
                       "--ir", "room.wav"),
        .input = "status\nquit\n",
    };
    usage used;

    write_room("room.wav", ROOM_S);
    command_contest(&live, 1, &used);
    table_row("Start to first sound, 4 s | %.0f ms | | %.0f ms of CPU", 1e3 * used.answer_s,
              1e3 * used.cpu_s);
}

static bool differs(const float *got, const float *steady)
{
    double difference = 0.0;
    double energy = 0.0;

    for (size_t i = 0; i < SHORT_PERIOD; ++i) {
        difference += tr_square((double)(got[i] - steady[i]));
        energy += tr_square((double)steady[i]);
    }
    return difference > tr_db_to_power(CHANGED_DB) * energy;
}

/* Lets the player finish its work, and the room fill with sound. */
static void come_to_rest(stream *playing)
{
    for (size_t i = 0; i < 2; ++i) {
        finish_work(playing->processor.state);
        stream_load(playing, 2.0 * ROOM_S);
    }
}

/* Plays in real time from an edit until the output leaves its steady state. */
static double time_to_change(stream *playing, const tr_patch *edited)
{
    tr_player *const player = playing->processor.state;
    pacer pace = pacer_start((double)SHORT_PERIOD / RATE_HZ);
    const double start_s = tr_monotonic_s();
    float steady[SHORT_PERIOD];
    tr_error error;

    stream_period(playing);
    memcpy(steady, playing->out[0], sizeof steady);
    stream_period(playing);
    if (differs(playing->out[0], steady)) {
        give_up("the sound was not steady before the key");
    }

    insist(tr_player_edit(player, TR_SLOT_EFFECT, edited, &error), &error);
    while (!differs(playing->out[0], steady)) {
        if (tr_monotonic_s() > start_s + PATIENCE_S) {
            give_up("the key changed nothing");
        }
        insist(tr_player_update(player, &error), &error);
        pacer_wait(&pace);
        stream_period(playing);
    }
    return tr_monotonic_s() - start_s;
}

static bool is_narrow(const stream *playing)
{
    double side = 0.0;
    double middle = 0.0;

    for (size_t i = 0; i < SHORT_PERIOD; ++i) {
        side += tr_square((double)(playing->out[0][i] - playing->out[1][i]));
        middle += tr_square((double)(playing->out[0][i] + playing->out[1][i]));
    }
    return side < 0.1 * middle;
}

/* Width is the parameter whose effect can be told from the sound itself. */
static void network_row(double rt_s)
{
    tr_patch *const patch = new_preset_patch("hall");
    double waits_s[5];
    tr_param_id width;
    tr_error error;

    insist(tr_patch_find(patch, "hall.width", &width, &error), &error);
    tr_patch_set_number(patch, (tr_param_id){TR_PRESET, TR_PRESET_RT}, rt_s);
    tr_patch_set_number(patch, (tr_param_id){TR_PRESET, TR_PRESET_MIX}, 1.0);

    stream playing = stream_new(player_processor(patch, SHORT_PERIOD));

    for (size_t i = 0; i < TR_COUNT(waits_s); ++i) {
        tr_player_set(playing.processor.state, width, 1.0);
        insist(tr_player_update(playing.processor.state, &error), &error);
        come_to_rest(&playing);

        pacer pace = pacer_start((double)SHORT_PERIOD / RATE_HZ);
        const double start_s = tr_monotonic_s();

        tr_player_set(playing.processor.state, width, 0.0);
        insist(tr_player_update(playing.processor.state, &error), &error);
        while (!is_narrow(&playing) && tr_monotonic_s() < start_s + PATIENCE_S) {
            pacer_wait(&pace);
            stream_period(&playing);
        }
        waits_s[i] = tr_monotonic_s() - start_s;
    }
    table_row("Turn to sound, width of `hall` at RT %g s | %.0f ms | | most of a %g ms glide", rt_s,
              1e3 * median(waits_s, TR_COUNT(waits_s)), 1e3 * TR_GLIDE_S);
    stream_free(&playing);
}

void turn_rows(void)
{
    const double times_s[] = {4.4, 3.6, 4.8, 3.2, 4.2, 3.8, 4.6, 3.4, 4.1};
    tr_patch *const edited = new_room_patch(ROOM_S);
    stream playing = stream_new(player_processor(tr_patch_copy(edited), SHORT_PERIOD));
    double waits_s[TR_COUNT(times_s)];

    /* Every period has the same input, and so, at rest, the same output. */
    playing.source->frames = SHORT_PERIOD;
    for (size_t i = 0; i < TR_COUNT(times_s); ++i) {
        come_to_rest(&playing);
        tr_patch_set_number(edited, (tr_param_id){TR_PRESET, TR_PRESET_RT}, times_s[i]);
        waits_s[i] = time_to_change(&playing, edited);
    }

    const double wait_s = median(waits_s, TR_COUNT(waits_s));

    table_row("Turn to sound, RT of a 4 s room | %.0f ms | | then a %g ms cross-fade", 1e3 * wait_s,
              1e3 * TR_GLIDE_S);
    stream_free(&playing);
    tr_patch_free(edited);
    network_row(2.0);
    network_row(30.0);
}
