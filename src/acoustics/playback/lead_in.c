/*
 * Start trimming in three steps: a threshold finds where the sound rises, the envelope shows
 * whether a swell leads up to that, and the spectrum shows whether the cut changes the filter.
 */
#include "acoustics/playback/lead_in.h"

#include "acoustics/iso3382/onset.h"
#include "acoustics/playback/trim.h"
#include "acoustics/signal/thresholds.h"
#include "base/maths.h"

static const double SEARCH_S = 0.5;     /* before the onset: longer than any pulse rings ahead */
static const double SOUND_LEVEL = 0.01; /* of the peak: 20 dB under the level of an onset */
static const double RISE_LEVEL =
    0.001; /* of the peak: under it, the rise of a pulse is not heard */
static const double TRACE_SHARE = 0.005; /* losing this changes the level by 0.02 dB */
static const double NOISE_CREST = 6.0;   /* noise stays below this many deviations */

static const double GRADUAL_STEP = 10.0; /* in power, from block to block: an attack rises faster */
static const double FAINT_BLOCK = 1e-5; /* of the loudest block's power: a swell is not yet heard */

static const double LONGEST_RINGING_S = 3.0; /* half of the longest correction filters */
static const double COMPARED_S = 0.5; /* after the start, and as much again as came before it */
static const double PASS_BAND_DB[] = {-25.0, -35.0}; /* in the sub-bass, and above it */
static const double DEEPEST_STOP_DB = -100.0;        /* both from the loudest band */
static const double SUB_BASS_HZ = 35.0;              /* few loudspeakers play lower */
static const double NOISE_FAR_SHARE = 0.15; /* steady noise has half its energy in the first half */
static const double RUMBLE_FAR_SHARE = 0.04;  /* even rumble that wavers has more */
static const double RINGING_FAR_SHARE = 0.01; /* noise has more, in any band of a long lead-in */
static const double MOST_ASYMMETRY = 0.1;     /* in energy: a room has about 1 */

static const double ROOM_LATE_SHARE = 0.1; /* cabinets and filters have far less */

enum {
    BANDS = 60,       /* sixth octaves over all that is audible */
    POOLED_BANDS = 6, /* to either side: one narrow band of noise is too uneven to judge */
    LEAST_MIRRORED_FRAMES = 128,
};

/* How far a band may move, in the sub-bass and above it. */
typedef struct {
    double change_db[2];
    double fill_db[2];
} tone_tolerance;

/* Any cut moves a measured response's sub-bass a little, which is no reason to play it late. */
static const tone_tolerance UNHARMED = {{1.0, 0.3}, {10.0, 2.0}};
static const tone_tolerance RESTORED = {{0.15, 0.15}, {1.5, 1.5}};

static double energy_between(const tr_audio *audio, size_t from, size_t to)
{
    return from < to ? tr_mean_power(audio, from, to - from) * (double)(to - from) : 0.0;
}

static size_t first_above(const tr_audio *audio, size_t from, size_t to, double level)
{
    while (from < to && tr_frame_peak(audio, from) <= level) {
        ++from;
    }
    return from;
}

static size_t frames_before(size_t frame, double seconds, double rate_hz)
{
    return frame - tr_min_size(frame, tr_frames(seconds, rate_hz));
}

/* Sounds with digital silence between them were made so, and none of them is a stray. */
static bool is_mostly_silent(const tr_audio *audio, size_t from, size_t to)
{
    size_t sounding = 0;

    for (size_t i = from; i < to; ++i) {
        sounding += tr_frame_peak(audio, i) > 0.0;
    }
    return 2 * sounding < to - from;
}

/* The onset of ISO 3382, or earlier if more than a trace of the energy has come by then. */
static size_t first_sound(const tr_audio *response)
{
    const size_t onset = tr_onset(response, TR_ALL_CHANNELS);
    const size_t block = tr_frames(TR_LEVEL_S, response->rate_hz);
    const double trace = energy_between(response, 0, response->frames) * TRACE_SHARE;
    double noise = INFINITY;
    double energy = 0.0;

    for (size_t at = 0; at + block <= onset; at += block) {
        noise = fmin(noise, tr_mean_power(response, at, block));
    }
    for (size_t at = 0; at + block <= onset; at += block) {
        energy += fmax(tr_mean_power(response, at, block) - 2.0 * noise, 0.0) * (double)block;
        if (energy > trace) {
            return at + block;
        }
    }
    return onset;
}

/* The onset of ISO 3382 is too late for playing: it would cut the rise of a pulse. */
static size_t find_rise(const tr_audio *response)
{
    const double peak = (double)tr_audio_peak(response);
    const size_t onset = first_sound(response);
    const size_t loud = first_above(response, 0, onset, SOUND_LEVEL * peak);
    const bool has_echoes = loud < frames_before(onset, TR_BUILD_UP_S, response->rate_hz) &&
                            is_mostly_silent(response, loud, onset);
    const size_t earliest = has_echoes ? loud : frames_before(onset, SEARCH_S, response->rate_hz);
    const size_t noise_frames = has_echoes ? 0 : (onset - earliest) / 4;
    double noise = 0.0;

    for (size_t i = 0; i < noise_frames; ++i) {
        noise += tr_square(tr_frame_peak(response, earliest + i)) / (double)noise_frames;
    }

    const size_t sound =
        first_above(response, earliest, onset, fmax(SOUND_LEVEL * peak, NOISE_CREST * sqrt(noise)));

    return first_above(response, frames_before(sound, TR_RISE_S, response->rate_hz), sound,
                       RISE_LEVEL * peak);
}

static size_t peak_frame(const tr_audio *audio)
{
    return first_above(audio, 0, audio->frames, nextafter((double)tr_audio_peak(audio), 0.0));
}

/* A swell may dip, or start on a plateau, so it loses only what is faint. */
static size_t include_swell(const tr_audio *response, size_t first, size_t rise)
{
    const size_t block = tr_frames(TR_LEVEL_S, response->rate_hz);
    const size_t top = peak_frame(response);
    const double faint = FAINT_BLOCK * tr_loudest_power(response);

    /* Back from the rise, for as long as the sound grows gradually into it. */
    while (rise >= first + block && top >= rise + block) {
        const double before = tr_mean_power(response, rise - block, block);
        const double after = tr_mean_power(response, rise, block);

        if (before < fmax(faint, after / GRADUAL_STEP) || before > after) {
            break;
        }
        rise -= block;
    }
    if (top < rise + tr_frames(TR_BUILD_UP_S, response->rate_hz) ||
        is_mostly_silent(response, rise, top)) {
        return rise;
    }
    while (first < rise && tr_mean_power(response, first, block) < faint) {
        first += block;
    }
    return tr_min_size(first, rise);
}

/* The spectrum that a cut must keep. */
typedef struct {
    const tr_audio *response;
    tr_fft *fft;
    size_t threshold; /* the frame at which the sound rises */
    size_t end;
    double top;                           /* the power of the loudest band */
    double whole[TR_MAX_CHANNELS][BANDS]; /* 0 for a band whose lead-in is noise */
} reference_tone;

/* Its lower edge. */
static double band_hz(size_t band)
{
    return TR_LOWEST_AUDIBLE_HZ * exp2((double)band / 6.0);
}

static void powers_of(const reference_tone *tone, size_t channel, size_t from, size_t to,
                      double powers[BANDS])
{
    tr_fft_load(tone->fft, tone->response->samples[channel] + from, to - from);
    tr_fft_forward(tone->fft);
    for (size_t band = 0; band < BANDS; ++band) {
        powers[band] =
            tr_band_power(tone->fft, tone->response->rate_hz, band_hz(band), band_hz(band + 1));
    }
}

static bool keeps_tone(const reference_tone *tone, size_t start, const tone_tolerance *allowed)
{
    double kept[BANDS];

    for (size_t c = 0; c < tone->response->channels; ++c) {
        powers_of(tone, c, start, tone->end, kept);
        for (size_t band = 0; band < BANDS; ++band) {
            const double was_db = tr_power_to_db(tone->whole[c][band] / tone->top);
            const double is_db = tr_power_to_db(kept[band] / tone->top);
            const size_t range = band_hz(band) > SUB_BASS_HZ;
            const bool changed =
                was_db > PASS_BAND_DB[range]
                    ? fabs(is_db - was_db) > allowed->change_db[range]
                    : is_db > fmax(was_db, DEEPEST_STOP_DB) + allowed->fill_db[range];

            if (changed && tone->whole[c][band] > 0.0) {
                return false;
            }
        }
    }
    return true;
}

/* By how much the far half of a lead-in holds more than pre-ringing would, summed over bands. */
static double steadiness(const double all[BANDS], const double far[BANDS], size_t first_band,
                         size_t end_band)
{
    double sum = 0.0;

    for (size_t k = first_band; k < tr_min_size(end_band, BANDS); ++k) {
        sum += all[k] > 0.0 ? fmin(far[k] / all[k], 1.0) - NOISE_FAR_SHARE : 0.0;
    }
    return sum;
}

/*
 * A linear-phase filter ends as it began, about its peak or half a frame from that. Noise may hide
 * this in all but the last frames of the lead-in.
 */
static bool is_mirrored(const float *samples, size_t frames, size_t lead)
{
    const size_t peak = tr_peak_index(samples, frames);

    for (size_t last = 2 * peak - (peak > 0); last <= 2 * peak + 1 && last + 1 >= lead; ++last) {
        double energy = 0.0;
        double difference = 0.0;

        for (size_t i = lead; i-- > 0;) {
            energy += tr_square((double)samples[i]);
            difference +=
                tr_square((double)(samples[i] - (last - i < frames ? samples[last - i] : 0.0F)));
            if (lead - i >= LEAST_MIRRORED_FRAMES && difference < MOST_ASYMMETRY * energy) {
                return true;
            }
        }
    }
    return false;
}

/*
 * Pre-ringing grows towards the sound, and noise does not. Losing noise is no change of tone. Where
 * most bands hold noise, the others are taken for rumble, unless the lead-in grows steeply.
 */
static void leave_out_noise(reference_tone *tone, size_t first)
{
    const tr_audio *const response = tone->response;
    const size_t lead = tone->threshold - first;
    const bool may_be_rumble = tr_mean_power(response, first, lead / 2) / 2.0 >
                               RUMBLE_FAR_SHARE * tr_mean_power(response, first, lead);
    const bool is_long = lead >= tr_frames(TR_SETTLED_S, response->rate_hz);
    double all[BANDS];
    double far[BANDS];

    for (size_t c = 0; c < response->channels; ++c) {
        if (is_mirrored(response->samples[c] + first, tone->end - first, lead)) {
            continue;
        }
        powers_of(tone, c, first, first + lead, all);
        powers_of(tone, c, first, first + lead / 2, far);

        const bool is_noise = may_be_rumble && steadiness(all, far, 0, BANDS) > 0.0;

        for (size_t band = 0; band < BANDS; ++band) {
            if (is_long && far[band] < RINGING_FAR_SHARE * all[band]) {
                continue;
            }
            if (is_noise || steadiness(all, far, band - tr_min_size(band, POOLED_BANDS),
                                       band + POOLED_BANDS + 1) > 0.0) {
                tone->whole[c][band] = 0.0;
            }
        }
    }
}

/* A start from `first` to `rise` that keeps the tone, as late as bisection finds one. */
static size_t latest_start(reference_tone *tone, size_t first, size_t rise)
{
    const tr_audio *const response = tone->response;

    for (size_t c = 0; c < response->channels; ++c) {
        powers_of(tone, c, first, tone->end, tone->whole[c]);
        tone->top = fmax(tone->top, tr_curve_quantile(tone->whole[c], BANDS, 1.0));
    }
    if (keeps_tone(tone, rise, &UNHARMED)) {
        return rise;
    }
    if (tone->threshold - first >= tr_frames(TR_LEVEL_S, response->rate_hz)) {
        leave_out_noise(tone, first);
        if (keeps_tone(tone, rise, &UNHARMED)) {
            return rise;
        }
    }

    const size_t precision = 1 + (rise - first) / 64;

    while (rise - first > precision) {
        const size_t middle = (first + rise) / 2;

        *(keeps_tone(tone, middle, &RESTORED) ? &first : &rise) = middle;
    }
    return first;
}

/* Much of the energy comes well after the peak, and little well before it. */
static bool is_reverberant(const tr_audio *response)
{
    const size_t top = peak_frame(response);
    const double early =
        energy_between(response, 0, frames_before(top, TR_EARLY_SPEECH_S, response->rate_hz));
    const double late = energy_between(
        response, top + tr_frames(TR_EARLY_SPEECH_S, response->rate_hz), response->frames);

    return late > ROOM_LATE_SHARE * energy_between(response, 0, response->frames) &&
           early < late / 2.0;
}

tr_status tr_lead_in_frames(const tr_audio *response, size_t *frames, tr_error *error)
{
    const size_t threshold = find_rise(response);
    const size_t silence = first_above(response, 0, threshold, 0.0);
    const size_t rise = include_swell(response, silence, threshold);
    const size_t first =
        tr_max_size(silence, frames_before(rise, LONGEST_RINGING_S, response->rate_hz));

    *frames = rise;
    if (first == rise) {
        return TR_OK;
    }

    const size_t span = 2 * (threshold - first) + tr_frames(COMPARED_S, response->rate_hz);
    reference_tone tone = {response, .threshold = threshold,
                           .end = tr_min_size(first + span, response->frames)};

    TR_TRY(tr_fft_new(tr_fft_fast_size(span), &tone.fft, error));
    *frames = latest_start(&tone, first, rise);
    tr_fft_free(tone.fft);

    /* What lies that far ahead of a room is rumble, however it grows. */
    if (*frames < frames_before(rise, TR_EARLY_SPEECH_S, response->rate_hz) &&
        is_reverberant(response)) {
        *frames = rise;
    }
    return TR_OK;
}
