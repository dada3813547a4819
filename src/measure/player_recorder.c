#include "measure/player_recorder.h"

#include "base/maths.h"

static const double STOP_FADE_S = 0.005;
static const float WILDEST_INPUT = 1e4F; /* anything beyond it is no sound, and counts as zero */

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
    segment->frames = frames;
    return TR_OK;
}

size_t tr_segment_done(const tr_segment *segment)
{
    return atomic_load(&segment->done);
}

void tr_player_recorder_start(tr_player_recorder *recorder, tr_segment *segment)
{
    atomic_store(&segment->dropouts, 0);
    atomic_store(&segment->done, 0);
    atomic_store(&recorder->segment, segment);
}

void tr_player_recorder_stop(tr_player_recorder *recorder)
{
    atomic_store(&recorder->stopped, true);
}

float tr_player_recorder_read_peak(tr_player_recorder *recorder, size_t input)
{
    return atomic_exchange(&recorder->peak[input], 0.0F);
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
            const float size = fabsf(sane(cycle->in[c][i]));

            peak = size > peak ? size : peak;
        }
        if (peak > atomic_load(&recorder->peak[c])) {
            atomic_store(&recorder->peak[c], peak);
        }
    }
}

/* The gain starts at `gain` and falls by `fall` with each frame. */
TR_REALTIME static void play(const tr_segment *segment, size_t start, size_t frames, float gain,
                             float fall, const tr_host_cycle *cycle)
{
    if (start >= segment->sounding) {
        return;
    }

    const tr_audio *const round = segment->round;
    const bool loops_back = segment->loopback && cycle->out_count > round->channels;

    frames = tr_min_size(frames, segment->sounding - start);
    for (size_t c = 0; c < tr_min_size(round->channels, cycle->out_count); ++c) {
        for (size_t i = 0; i < frames; ++i) {
            cycle->out[c][i] =
                round->samples[c][(start + i) % round->frames] * (gain - fall * (float)i);
            if (loops_back) {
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
         cycle);
    recorder->faded += frames;
}

TR_REALTIME void tr_player_recorder_run(tr_player_recorder *recorder, const tr_host_cycle *cycle)
{
    tr_segment *const segment = atomic_load(&recorder->segment);
    const size_t done = segment ? tr_segment_done(segment) : 0;

    meter(recorder, cycle);
    if (!segment || done == segment->frames) {
        return;
    }
    if (atomic_load(&recorder->stopped)) {
        fade_out(recorder, segment, done, cycle);
        return;
    }

    const size_t frames = tr_min_size(cycle->frames, segment->frames - done);

    play(segment, done, frames, 1.0F, 0.0F, cycle);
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
