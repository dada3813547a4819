#include "measure/deck.h"

#include "base/maths.h"

static const double STOP_FADE_S = 0.005;
static const float WILDEST_INPUT = 1e4F; /* anything beyond it is no sound, and counts as zero */

enum {
    FRAMES_IN_A_PAGE = 1024
};

tr_status tr_cue_prepare(tr_cue *cue, double rate_hz, size_t channels, size_t frames,
                         tr_error *error)
{
    TR_TRY(tr_audio_new(rate_hz, channels, frames, &cue->recording, error));

    /* Fresh memory has no pages yet, and the audio thread must not wait for them. */
    for (size_t c = 0; c < channels; ++c) {
        volatile float *const samples = cue->recording->samples[c];

        for (size_t i = 0; i < frames; i += FRAMES_IN_A_PAGE) {
            samples[i] = 0.0F;
        }
    }
    cue->frames = frames;
    return TR_OK;
}

size_t tr_cue_done(const tr_cue *cue)
{
    return atomic_load(&cue->done);
}

void tr_deck_start(tr_deck *deck, tr_cue *cue)
{
    atomic_store(&cue->dropouts, 0);
    atomic_store(&cue->done, 0);
    atomic_store(&deck->cue, cue);
}

void tr_deck_stop(tr_deck *deck)
{
    atomic_store(&deck->stopped, true);
}

float tr_deck_take_peak(tr_deck *deck, size_t input)
{
    return atomic_exchange(&deck->peak[input], 0.0F);
}

TR_REALTIME static float sane(float sample)
{
    return fabsf(sample) <= WILDEST_INPUT ? sample : 0.0F;
}

TR_REALTIME static void meter(tr_deck *deck, const tr_host_cycle *cycle)
{
    for (size_t c = 0; c < cycle->in_count; ++c) {
        float peak = 0.0F;

        for (size_t i = 0; i < cycle->frames; ++i) {
            const float size = fabsf(sane(cycle->in[c][i]));

            peak = size > peak ? size : peak;
        }
        if (peak > atomic_load(&deck->peak[c])) {
            atomic_store(&deck->peak[c], peak);
        }
    }
}

/* The gain starts at `gain` and falls by `fall` with each frame. */
TR_REALTIME static void play(const tr_cue *cue, size_t start, size_t frames, float gain, float fall,
                             const tr_host_cycle *cycle)
{
    if (start >= cue->sounding) {
        return;
    }

    const tr_audio *const round = cue->round;
    const bool loops_back = cue->loopback && cycle->out_count > round->channels;

    frames = tr_min_size(frames, cue->sounding - start);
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

TR_REALTIME static void fade_out(tr_deck *deck, const tr_cue *cue, size_t done,
                                 const tr_host_cycle *cycle)
{
    const size_t length = tr_frames(STOP_FADE_S, cue->recording->rate_hz);
    const size_t left = length - deck->faded;
    const size_t frames = tr_min_size(left, cycle->frames);

    play(cue, done + deck->faded, frames, (float)left / (float)length, 1.0F / (float)length, cycle);
    deck->faded += frames;
}

TR_REALTIME void tr_deck_run(tr_deck *deck, const tr_host_cycle *cycle)
{
    tr_cue *const cue = atomic_load(&deck->cue);
    const size_t done = cue ? tr_cue_done(cue) : 0;

    meter(deck, cycle);
    if (!cue || done == cue->frames) {
        return;
    }
    if (atomic_load(&deck->stopped)) {
        fade_out(deck, cue, done, cycle);
        return;
    }

    const size_t frames = tr_min_size(cycle->frames, cue->frames - done);

    play(cue, done, frames, 1.0F, 0.0F, cycle);
    for (size_t c = 0; c < tr_min_size(cue->recording->channels, cycle->in_count); ++c) {
        for (size_t i = 0; i < frames; ++i) {
            cue->recording->samples[c][done + i] = sane(cycle->in[c][i]);
        }
    }
    if (cycle->after_dropout && done > 0) {
        atomic_fetch_add(&cue->dropouts, 1);
    }
    atomic_store(&cue->done, done + frames);
}
