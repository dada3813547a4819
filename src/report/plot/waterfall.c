#include "report/plot/waterfall.h"

#include "acoustics/sweep/fade.h"
#include "acoustics/sweep/levels.h"
#include "dsp/fft.h"

enum {
    PADDING = 16 /* so that the nearest bin is near enough */
};

static const double SHORTEST_WINDOW_S = 0.4;

/* The window is fully open at the slice's time, and closes no later than the response ends. */
static void add_slice(const tr_audio *bass, size_t slice, tr_fft *fft, tr_waterfall *waterfall)
{
    const size_t start =
        tr_frames(waterfall->span_s * (double)slice / (TR_WATERFALL_SLICES - 1), bass->rate_hz);
    const size_t wanted = TR_BASS_LEAD + tr_frames(waterfall->window_s, bass->rate_hz);
    const size_t frames = tr_min_size(wanted, bass->frames - tr_min_size(start, bass->frames));
    const size_t closing = (frames - tr_min_size(frames, TR_BASS_LEAD)) / 2;

    for (size_t i = 0; i < fft->size; ++i) {
        fft->samples[i] = i < frames && closing > 0
                              ? tr_fade_gain(i, frames, TR_BASS_LEAD, closing) *
                                    (double)bass->samples[0][start + i]
                              : 0.0;
    }
    tr_fft_forward(fft);
    for (size_t i = 0; i < TR_WATERFALL_POINTS; ++i) {
        const long bin = lround(waterfall->hz[i] * (double)fft->size / bass->rate_hz);

        waterfall->level_db[slice][i] = tr_power_to_db(tr_bin_power(fft->spectrum[bin]));
    }
}

tr_status tr_waterfall_measure(const tr_audio *audio, size_t channel, double span_s,
                               tr_waterfall *waterfall, tr_error *error)
{
    const double ratio = (double)TR_HIGHEST_MODE_HZ / TR_LOWEST_MODE_HZ;
    tr_excerpt excerpt;
    tr_audio *bass = NULL;
    tr_fft *fft = NULL;

    waterfall->span_s = span_s;
    waterfall->window_s = fmax(span_s, SHORTEST_WINDOW_S);
    for (size_t i = 0; i < TR_WATERFALL_POINTS; ++i) {
        waterfall->hz[i] = TR_LOWEST_MODE_HZ * pow(ratio, (double)i / (TR_WATERFALL_POINTS - 1));
    }
    TR_TRY(tr_excerpt_open(&excerpt, audio, channel, error));

    tr_status status = tr_bass_of(&excerpt, &bass, error);

    if (status == TR_OK) {
        const size_t frames = tr_frames(waterfall->window_s, bass->rate_hz);

        status = tr_fft_new(tr_fft_fast_size(PADDING * frames), &fft, error);
    }
    for (size_t slice = 0; status == TR_OK && slice < TR_WATERFALL_SLICES; ++slice) {
        add_slice(bass, slice, fft, waterfall);
    }
    tr_fft_free(fft);
    tr_audio_free(bass);
    tr_excerpt_close(&excerpt);
    return status;
}
