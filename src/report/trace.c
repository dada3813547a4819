#include "report/trace.h"

#include "acoustics/iso3382/analysis.h"
#include "acoustics/iso3382/curve.h"
#include "acoustics/playback/trim.h"
#include "base/maths.h"
#include "report/spectrum.h"

#define SMOOTHING_OCTAVES (1.0 / 12.0)
#define WAVEFORM_FLOOR_DB (-60.0) /* from the peak; below it, a waveform is a flat line */

/* A swell takes SWELL_RATIO times as long to reach half of its energy as to spend the rest. */
#define SWELL_RATIO 2.0
#define SHORTEST_SWELL_S 0.01
#define EDGE_SHARE 0.01 /* of the energy, left out at each end */

static double middle_of(const tr_trace *trace, size_t point)
{
    return trace->from + (trace->to - trace->from) * ((double)point + 0.5) / (double)trace->count;
}

static double energy_between(const tr_audio *audio, size_t from, size_t to)
{
    return to > from ? tr_mean_power(audio, from, to - from) * (double)(to - from) : 0.0;
}

static size_t frames_holding(const tr_audio *audio, double energy)
{
    size_t frames = 0;

    for (; frames < audio->frames && energy > 0.0; ++frames) {
        energy -= energy_between(audio, frames, frames + 1);
    }
    return frames;
}

/* As a reversed room does. The analyser would take most of the rise for noise before an onset. */
static bool swells(const tr_audio *audio)
{
    const double total = energy_between(audio, 0, audio->frames);
    const size_t half = frames_holding(audio, 0.5 * total);
    const double rise = (double)(half - frames_holding(audio, EDGE_SHARE * total));

    return rise > SHORTEST_SWELL_S * audio->rate_hz &&
           rise > SWELL_RATIO * (double)(frames_holding(audio, (1.0 - EDGE_SHARE) * total) - half);
}

/* The plain backward integral, from the first frame. */
static void trace_swell(const tr_audio *audio, tr_trace *trace)
{
    const double total = energy_between(audio, 0, audio->frames);
    const size_t frames = frames_holding(audio, (1.0 - tr_db_to_power(TR_DECAY_FLOOR_DB)) * total);
    double remaining = energy_between(audio, frames, audio->frames);

    trace->count = tr_min_size(frames, TR_TRACE_POINTS);
    trace->to = (double)frames / audio->rate_hz;
    for (size_t i = trace->count; i-- > 0;) {
        remaining +=
            energy_between(audio, i * frames / trace->count, (i + 1) * frames / trace->count);
        trace->low[i] = trace->high[i] = (float)tr_power_to_db(remaining / total);
    }
}

static void trace_decay(const tr_audio *audio, tr_trace *trace)
{
    tr_decay_curve *curve = NULL;
    size_t points = 1;

    if (swells(audio)) {
        trace_swell(audio, trace);
        return;
    }
    if (tr_decay_curve_new(audio, TR_ALL_CHANNELS, &curve, NULL) != TR_OK) {
        return;
    }
    while (points < curve->schroeder_points &&
           curve->schroeder_db[points - 1] > TR_DECAY_FLOOR_DB) {
        ++points;
    }

    trace->count = TR_TRACE_POINTS;
    trace->to = (double)points * curve->step_s;
    for (size_t i = 0; i < trace->count; ++i) {
        trace->low[i] = trace->high[i] = (float)tr_decay_curve_level_db(curve, middle_of(trace, i));
    }
    tr_decay_curve_free(curve);
}

static size_t visible_frames(const tr_audio *audio)
{
    const float least = tr_audio_peak(audio) * (float)tr_db_to_gain(WAVEFORM_FLOOR_DB);
    size_t frames = 0;

    for (size_t channel = 0; channel < audio->channels; ++channel) {
        size_t end = audio->frames;

        while (end > frames && fabsf(audio->samples[channel][end - 1]) <= least) {
            --end;
        }
        frames = end;
    }
    return frames;
}

static void trace_waveform(const tr_audio *audio, tr_trace *trace)
{
    const size_t frames = visible_frames(audio);

    trace->count = tr_min_size(frames, TR_TRACE_POINTS);
    trace->to = (double)frames / audio->rate_hz;
    for (size_t i = 0; i < trace->count; ++i) {
        const size_t end = (i + 1) * frames / trace->count;

        for (size_t channel = 0; channel < audio->channels; ++channel) {
            for (size_t frame = i * frames / trace->count; frame < end; ++frame) {
                const float sample = audio->samples[channel][frame];

                trace->low[i] = sample < trace->low[i] ? sample : trace->low[i];
                trace->high[i] = sample > trace->high[i] ? sample : trace->high[i];
            }
        }
    }
}

static void trace_spectrum(const tr_audio *audio, tr_trace *trace)
{
    tr_spectrum spectrum;

    if (tr_spectrum_measure(audio, TR_ALL_CHANNELS, NULL, &spectrum, NULL) != TR_OK) {
        return;
    }
    trace->count = TR_TRACE_POINTS;
    trace->from = log10(TR_SPECTRUM_FROM_HZ);
    trace->to = log10(TR_SPECTRUM_TO_HZ);
    for (size_t i = 0; i < trace->count; ++i) {
        trace->low[i] = trace->high[i] = (float)tr_spectrum_level_db(
            &spectrum, pow(10.0, middle_of(trace, i)), SMOOTHING_OCTAVES);
    }
}

static void trace_bands(const tr_audio *audio, tr_trace *trace)
{
    tr_channel_analysis analysis;

    if (swells(audio) || tr_analyze_together(audio, &analysis, NULL) != TR_OK) {
        return;
    }
    for (size_t i = 0; i < TR_OCTAVE_BANDS; ++i) {
        trace->low[i] = trace->high[i] = (float)tr_reverberation_time(&analysis.band[i])->value;
        if (!isnan(trace->high[i])) {
            trace->count = TR_OCTAVE_BANDS;
            trace->to = TR_OCTAVE_BANDS;
        }
    }
}

void tr_trace_make(const tr_audio *audio, tr_view view, tr_trace *trace)
{
    static void (*const tracers[TR_VIEWS])(const tr_audio *, tr_trace *) = {
        [TR_VIEW_DECAY] = trace_decay,
        [TR_VIEW_WAVEFORM] = trace_waveform,
        [TR_VIEW_SPECTRUM] = trace_spectrum,
        [TR_VIEW_BANDS] = trace_bands,
    };

    *trace = (tr_trace){0};
    if (audio && tr_audio_peak(audio) > 0.0F) {
        tracers[view](audio, trace);
    }
}

void tr_trace_extremes(const tr_trace *trace, double from, double to, double *low, double *high)
{
    *low = *high = NAN;
    if (trace->count == 0) {
        return;
    }

    const double count = (double)trace->count;
    const double scale = count / (trace->to - trace->from);
    const size_t end = (size_t)tr_clamp(ceil((to - trace->from) * scale), 0.0, count);

    for (size_t i = (size_t)tr_clamp((from - trace->from) * scale, 0.0, count); i < end; ++i) {
        *low = fmin(*low, (double)trace->low[i]);
        *high = fmax(*high, (double)trace->high[i]);
    }
}
