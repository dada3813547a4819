/* What playing live costs. */
#include "base/maths.h"
#include "command.h"
#include "material.h"
#include "players.h"
#include "rows.h"
#include "stream.h"
#include "table.h"
#include "timing.h"

static const double PERCENT = 100.0;

static stream room_stream(double seconds, size_t period)
{
    const processor player = player_processor(new_room_patch(seconds), period);

    if (tr_player_tail_frames(player.state) + 1 < tr_frames(seconds, RATE_HZ)) {
        give_up("tailroom cut the response short, so its work is not the same");
    }
    return stream_new(player);
}

static stream preset_stream(const char *name)
{
    return stream_new(player_processor(new_preset_patch(name), SHORT_PERIOD));
}

static void free_streams(stream *streams, size_t count)
{
    for (size_t i = 0; i < count; ++i) {
        stream_free(&streams[i]);
    }
}

static void live_row(double seconds, size_t period)
{
    tr_audio *const room = new_room(seconds);
    const float *const sides[TR_SIDES] = {room->samples[0], room->samples[1]};
    zita_spec zita = {.response = sides, .frames = room->frames, .period = period};
    double loads[2];

    zita.largest_partition = best_zita_partition(zita);

    stream streams[] = {room_stream(seconds, period), stream_new(zita_processor(&zita))};

    stream_contest(streams, TR_COUNT(streams), loads);
    table_row("Live, %g s, period %zu | %.3f%% | zita (%zu) %.3f%% | %.2f× less CPU", seconds,
              period, PERCENT * loads[0], zita.largest_partition, PERCENT * loads[1],
              loads[1] / loads[0]);
    free_streams(streams, TR_COUNT(streams));
    tr_audio_free(room);
}

void live_rows(void)
{
    live_row(0.05, SHORT_PERIOD);
    live_row(0.05, LONG_PERIOD);
    live_row(2.0, SHORT_PERIOD);
    live_row(2.0, LONG_PERIOD);
    live_row(10.0, SHORT_PERIOD);
    live_row(10.0, LONG_PERIOD);
}

void mono_row(void)
{
    stream streams[] = {room_stream(2.0, SHORT_PERIOD), room_stream(2.0, SHORT_PERIOD)};
    double loads[2];

    stream_make_mono(&streams[0]);
    stream_contest(streams, TR_COUNT(streams), loads);
    table_row("Mono input, 2 s room, period 64 | %.3f%% | stereo input %.3f%% | %.2f× the CPU",
              PERCENT * loads[0], PERCENT * loads[1], loads[0] / loads[1]);
    free_streams(streams, TR_COUNT(streams));
}

static void dense_row(const char *peer, double load, double peer_load)
{
    table_row("`dense-64`, period 64 | %.3f%% | %s %.3f%% | %.2f× less CPU", PERCENT * load, peer,
              PERCENT * peer_load, peer_load / load);
}

void dense_rows(void)
{
    enum {
        SOX_S = 60,
        SOX_ROUNDS = 9
    };
    const command with_reverb = {.words = WORDS("sox", "in.wav", "-n", "reverb", "80")};
    const command without = {.words = WORDS("sox", "in.wav", "-n")};
    stream streams[] = {preset_stream("dense-64"), stream_new(plain_dense_processor(SHORT_PERIOD))};
    double loads[2];
    double own[SOX_ROUNDS];
    double sox[SOX_ROUNDS];

    stream_contest(streams, TR_COUNT(streams), loads);
    dense_row("plain scalar loops", loads[0], loads[1]);

    write_noise("in.wav", SOX_S);
    for (size_t i = 0; i < SOX_ROUNDS; ++i) {
        own[i] = stream_load(&streams[0], SOX_S);
        sox[i] = (command_run(&with_reverb).cpu_s - command_run(&without).cpu_s) / SOX_S;
    }
    dense_row("sox `reverb`", median(own, SOX_ROUNDS), median(sox, SOX_ROUNDS));
    free_streams(streams, TR_COUNT(streams));
}

void preset_rows(void)
{
    static const char *const names[] = {"hall",         "plate", "spring", "shimmer",
                                        "ducked-plate", "gated", "reverse"};
    stream streams[TR_COUNT(names)];
    double loads[TR_COUNT(names)];

    for (size_t i = 0; i < TR_COUNT(names); ++i) {
        streams[i] = preset_stream(names[i]);
    }
    stream_contest(streams, TR_COUNT(streams), loads);
    table_row("`hall`, period 64 | %.3f%% | real time | %.0f× as fast", PERCENT * loads[0],
              1.0 / loads[0]);
    for (size_t i = 1; i < TR_COUNT(names); ++i) {
        table_row("`%s`, period 64 | %.3f%% | `hall` | %.1f× the CPU", names[i], PERCENT * loads[i],
                  loads[i] / loads[0]);
    }
    free_streams(streams, TR_COUNT(streams));
}

/* A sum and not a median, which would miss a stretch of denormal numbers on the way down. */
static void silence_row(const char *sound, stream playing, stream silent)
{
    const double turn_s = 2.0;
    const size_t turns = 60;
    double playing_load = 0.0;
    double silent_load = 0.0;

    stream_load(&playing, turn_s);
    stream_load(&silent, turn_s);
    stream_check(&silent);
    tr_audio_scale(silent.source, 0.0);
    for (size_t i = 0; i < turns; ++i) {
        playing_load += stream_load(&playing, turn_s) / (double)turns;
        silent_load += stream_load(&silent, turn_s) / (double)turns;
    }
    table_row("Two minutes' silence, %s | %.3f%% | playing %.3f%% | %.2f× the CPU", sound,
              PERCENT * silent_load, PERCENT * playing_load, silent_load / playing_load);
    stream_free(&playing);
    stream_free(&silent);
}

void silence_rows(void)
{
    silence_row("2 s response", room_stream(2.0, SHORT_PERIOD), room_stream(2.0, SHORT_PERIOD));
    silence_row("`hall`", preset_stream("hall"), preset_stream("hall"));
    silence_row("`dense-64`", preset_stream("dense-64"), preset_stream("dense-64"));
}

void growth_rows(void)
{
    const double lengths_s[] = {0.6, 6.0, 60.0};
    stream streams[TR_COUNT(lengths_s)];
    double loads[TR_COUNT(lengths_s)];

    for (size_t i = 0; i < TR_COUNT(streams); ++i) {
        streams[i] = room_stream(lengths_s[i], SHORT_PERIOD);
    }
    stream_contest(streams, TR_COUNT(streams), loads);
    for (size_t i = 1; i < TR_COUNT(streams); ++i) {
        table_row("Live, %g s, period 64 | %.3f%% | %g s %.3f%% | %.2f× the CPU", lengths_s[i],
                  PERCENT * loads[i], lengths_s[i - 1], PERCENT * loads[i - 1],
                  loads[i] / loads[i - 1]);
    }
    free_streams(streams, TR_COUNT(streams));
}
