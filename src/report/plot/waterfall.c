#include "report/plot/waterfall.h"

#include "acoustics/signal/stft.h"
#include "base/maths.h"

enum {
    PADDING = 16 /* so that the nearest bin is near enough */
};

static const double SHORTEST_WINDOW_S = 0.4;

/* The window is fully open at the slice's time, and closes no later than the response ends. */
static tr_status add_slice(const tr_audio *bass, size_t slice, tr_waterfall *waterfall,
                           tr_error *error)
{
    const size_t start =
        tr_frames(waterfall->span_s * (double)slice / (TR_WATERFALL_SLICES - 1), bass->rate_hz);
    const size_t wanted = tr_frames(waterfall->window_s, bass->rate_hz);
    const size_t open =
        tr_min_size(wanted, bass->frames - tr_min_size(start + TR_BASS_LEAD, bass->frames));
    const tr_window window = {
        .frames = TR_BASS_LEAD + open, .rise = TR_BASS_LEAD, .fall = open / 2};
    tr_stft stft;

    TR_TRY(tr_stft_open(&stft, window, tr_fft_fast_size(PADDING * wanted), error));
    tr_stft_transform(&stft, bass->samples[0], open > 1 ? bass->frames : 0, (ptrdiff_t)start);
    for (size_t i = 0; i < TR_WATERFALL_POINTS; ++i) {
        const long bin = lround(waterfall->hz[i] * (double)stft.fft->size / bass->rate_hz);

        waterfall->level_db[slice][i] = tr_power_to_db(tr_bin_power(stft.fft->spectrum[bin]));
    }
    tr_stft_close(&stft);
    return TR_OK;
}

tr_status tr_waterfall_measure(const tr_audio *audio, size_t channel, double span_s,
                               tr_waterfall *waterfall, tr_error *error)
{
    const double ratio = (double)TR_HIGHEST_MODE_HZ / TR_LOWEST_MODE_HZ;
    tr_excerpt excerpt;
    tr_audio *bass = NULL;

    waterfall->span_s = span_s;
    waterfall->window_s = fmax(span_s, SHORTEST_WINDOW_S);
    for (size_t i = 0; i < TR_WATERFALL_POINTS; ++i) {
        waterfall->hz[i] = TR_LOWEST_MODE_HZ * pow(ratio, (double)i / (TR_WATERFALL_POINTS - 1));
    }
    TR_TRY(tr_excerpt_open(&excerpt, audio, channel, error));

    tr_status status = tr_bass_of(&excerpt, &bass, error);

    for (size_t slice = 0; status == TR_OK && slice < TR_WATERFALL_SLICES; ++slice) {
        status = add_slice(bass, slice, waterfall, error);
    }
    tr_audio_free(bass);
    tr_excerpt_close(&excerpt);
    return status;
}
