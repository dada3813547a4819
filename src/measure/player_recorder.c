#include "measure/player_recorder.h"

#include "acoustics/sweep/simulated_room.h"
#include "base/cpu.h"
#include "base/maths.h"

#include <string.h>

static const double STOP_FADE_S = 0.005;
static const float WILDEST_INPUT = 1e4F; /* anything beyond it is no sound, and counts as zero */
static const double ROOM_GAIN = 0.25;
static const double NOISE_PEAK = 3e-5;
static const float CLAP_PEAK = 6.0F;

enum {
    FRAMES_IN_A_PAGE = 1024
};

tr_status tr_segment_prepare(tr_segment *segment, double rate_hz, size_t channels, size_t frames,
                             tr_error *error)
{
    TR_TRY(tr_audio_new(rate_hz, channels, frames, &segment->recording, error));

    /* Fresh memory has no pages yet, and the audio thread must not wait for them. */
    for (size_t c = 0; c < channels; ++c) {
        volatile float *const samples = segment->recording->samples[c];

        for (size_t i = 0; i < frames; i += FRAMES_IN_A_PAGE) {
            samples[i] = 0.0F;
        }
    }
    return TR_OK;
}

tr_status tr_demo_room_prepare(tr_demo_room *room, double rate_hz, tr_error *error)
{
    const tr_convolver_spec spec = {.block_frames = TR_DEMO_LATENCY_FRAMES};
    tr_audio *response = NULL;

    TR_TRY(tr_simulated_room(rate_hz, &response, error));
    tr_audio_scale(response, ROOM_GAIN);

    const tr_status status = tr_convolver_new(&spec, response, &room->convolver, error);

    tr_audio_free(response);
    return status;
}

TR_REALTIME static float sane(float sample)
{
    return fabsf(sample) <= WILDEST_INPUT ? sample : 0.0F;
}

TR_REALTIME static void meter(tr_player_recorder *recorder, const tr_host_cycle *cycle)
{
    for (size_t c = 0; c < cycle->in_count; ++c) {
        float peak = 0.0F;

        for (size_t i = 0; i < cycle->frames; ++i) {
            peak = fmaxf(peak, fabsf(sane(cycle->in[c][i])));
        }
        if (peak > atomic_load(&recorder->peak[c])) {
            atomic_store(&recorder->peak[c], peak);
        }
    }
}

/* From the segment's frame `start` on. The gain starts at `gain` and falls by `fall` a frame. */
TR_REALTIME static void play(const tr_segment *segment, size_t start, size_t frames, float gain,
                             float fall, bool loopback, const tr_host_cycle *cycle)
{
    const tr_audio *const round = segment->round;

    frames = tr_min_size(frames, segment->sounding - tr_min_size(start, segment->sounding));
    for (size_t c = 0; frames > 0 && c < tr_min_size(round->channels, cycle->out_count); ++c) {
        for (size_t i = 0; i < frames; ++i) {
            cycle->out[c][i] =
                round->samples[c][(start + i) % round->frames] * (gain - fall * (float)i);
            if (loopback && cycle->out_count > round->channels) {
                cycle->out[round->channels][i] += cycle->out[c][i];
            }
        }
    }
}

TR_REALTIME static void fade_out(tr_player_recorder *recorder, const tr_segment *segment,
                                 size_t done, const tr_host_cycle *cycle)
{
    const size_t length = tr_frames(STOP_FADE_S, segment->recording->rate_hz);
    const size_t left = length - recorder->faded;
    const size_t frames = tr_min_size(left, cycle->frames);

    play(segment, done + recorder->faded, frames, (float)left / (float)length, 1.0F / (float)length,
         recorder->loopback, cycle);
    recorder->faded += frames;
}

TR_REALTIME static void run_cycle(tr_player_recorder *recorder, const tr_host_cycle *cycle)
{
    tr_segment *const segment = atomic_load(&recorder->segment);
    const size_t done = segment ? atomic_load(&segment->done) : 0;

    meter(recorder, cycle);
    if (!segment || done == segment->recording->frames) {
        return;
    }
    if (atomic_load(&recorder->stopped)) {
        fade_out(recorder, segment, done, cycle);
        return;
    }

    const size_t frames = tr_min_size(cycle->frames, segment->recording->frames - done);

    play(segment, done, frames, 1.0F, 0.0F, recorder->loopback, cycle);
    for (size_t c = 0; c < tr_min_size(segment->recording->channels, cycle->in_count); ++c) {
        for (size_t i = 0; i < frames; ++i) {
            segment->recording->samples[c][done + i] = sane(cycle->in[c][i]);
        }
    }
    if (cycle->after_dropout && done > 0) {
        atomic_fetch_add(&segment->dropouts, 1);
    }
    atomic_store(&segment->done, done + frames);
}

TR_REALTIME static void run_room(tr_demo_room *room, float *sound, size_t frames)
{
    const size_t until_clap = atomic_load(&room->until_clap);

    if (until_clap > 0) {
        sound[0] += until_clap <= frames ? CLAP_PEAK : 0.0F;
        atomic_store(&room->until_clap, until_clap - tr_min_size(until_clap, frames));
    }
    tr_convolver_run(room->convolver, (const float *[]){sound, sound},
                     (float *[]){room->microphone[0], room->microphone[1]}, frames);
    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (size_t i = 0; i < frames; ++i) {
            room->microphone[side][i] +=
                (float)tr_random_between(&room->random, -NOISE_PEAK, NOISE_PEAK);
        }
    }
}

TR_REALTIME void tr_player_recorder_run(tr_player_recorder *recorder, const tr_host_cycle *cycle)
{
    tr_demo_room *const room = &recorder->room;

    if (!room->convolver) {
        run_cycle(recorder, cycle);
        return;
    }

    const uint64_t mode = tr_denormals_flush();

    for (size_t left = cycle->frames; left > 0;) {
        const tr_host_cycle part = {.in = {room->microphone[0], room->microphone[1]},
                                    .out = {room->loudspeaker + room->at},
                                    .in_count = TR_SIDES,
                                    .out_count = 1,
                                    .frames = tr_min_size(left, TR_DEMO_LATENCY_FRAMES - room->at)};

        run_room(room, part.out[0], part.frames);
        memset(part.out[0], 0, part.frames * sizeof(float));
        run_cycle(recorder, &part);
        room->at = (room->at + part.frames) % TR_DEMO_LATENCY_FRAMES;
        left -= part.frames;
    }
    tr_denormals_restore(mode);
}
