/*
 * The modes are the steady poles of the bass. A peak of the response that no such pole explains is
 * heard all the same, and is listed as uncertain.
 */
#include "acoustics/room/modes.h"

#include "acoustics/room/poles.h"
#include "base/maths.h"
#include "dsp/resample.h"

#include <stdlib.h>
#include <string.h>

enum {
    BASS_RATE_HZ = 1000,
    LONGEST_FRAMES = 12 * BASS_RATE_HZ,
    FFT_SIZE = 16384, /* over the longest bass, and with many bins in the lowest semitone */

    /* Levels are taken at 96 points an octave, for half an octave past 20 Hz and 320 Hz. */
    SEMITONE = 8,
    HALF_OCTAVE = 6 * SEMITONE,
    POINTS = 10 * HALF_OCTAVE + 1
};

/* Each octave is searched by itself, as its decay has its own length, and 1 Hz past its edges. */
static const double EDGES_HZ[] = {TR_LOWEST_MODE_HZ, 45.0, 90.0, 180.0, TR_HIGHEST_MODE_HZ};
static const double PAST_CROSSING = 1.15; /* a mode stands out of the noise longer than its band */
static const double LEAST_PEAK_DB = 3.0;  /* a note there has twice the power of its neighbours */

/* Filtering backwards needs bandwidth x T60 over 4 (ISO 3382-2), so this serves down to 0.33 s. */
static const double LEAST_BANDWIDTH_HZ = 12.0;

typedef struct {
    const tr_audio *bass;
    double level_db[POINTS]; /* the gain over the semitone around each point */
    tr_pole_tracks tracks;
    float reversed[FFT_SIZE];
    double power[FFT_SIZE];
} mode_search;

tr_status tr_bass_of(const tr_excerpt *excerpt, tr_audio **bass, tr_error *error)
{
    const double factor = excerpt->part.rate_hz / BASS_RATE_HZ;
    const size_t lead = tr_frames(TR_BASS_LEAD, factor);
    const size_t frames = tr_min_size(tr_max_size(excerpt->end - excerpt->onset, lead),
                                      tr_frames(LONGEST_FRAMES, factor));
    tr_audio *part = NULL;

    TR_TRY(tr_audio_slice(&excerpt->part, (ptrdiff_t)excerpt->onset - (ptrdiff_t)lead,
                          lead + frames, &part, error));
    tr_audio_scale(part, factor);

    const tr_status status = tr_resample(part, BASS_RATE_HZ, bass, error);

    tr_audio_free(part);
    return status;
}

/* Poles are fitted for as long as the band's decay lasts. More would only add noise. */
static tr_status search_band(mode_search *search, tr_band band, tr_error *error)
{
    const tr_band_filter filter = tr_band_filter_for(band, BASS_RATE_HZ);
    const float *const samples = search->bass->samples[0] + TR_BASS_LEAD;
    const size_t frames = search->bass->frames - TR_BASS_LEAD;
    tr_energy energy = {BASS_RATE_HZ, frames,
                        .remaining = memset(search->power, 0, sizeof search->power)};

    tr_band_filter_add_power(&filter, samples, frames, 0, energy.remaining, frames);
    tr_energy_integrate(&energy);

    const tr_decay decay = tr_decay_of(&energy, 0.0);
    const size_t end = tr_decay_frame_at(&decay, &energy, tr_db_to_power(TR_INAUDIBLE_DB));

    return tr_track_poles(samples, tr_min_size((size_t)(PAST_CROSSING * (double)end), frames),
                          (band.low_hz - 1.0) / BASS_RATE_HZ, (band.high_hz + 1.0) / BASS_RATE_HZ,
                          &search->tracks, error);
}

static double hz_at(double point)
{
    return TR_LOWEST_MODE_HZ * exp2((point - HALF_OCTAVE) / (2.0 * HALF_OCTAVE));
}

static tr_status measure_levels(mode_search *search, tr_error *error)
{
    tr_fft *fft;

    TR_TRY(tr_fft_new(FFT_SIZE, &fft, error));
    tr_fft_load(fft, search->bass->samples[0], search->bass->frames);
    tr_fft_forward(fft);
    for (int point = 0; point < POINTS; ++point) {
        search->level_db[point] = tr_power_to_db(tr_band_power(
            fft, BASS_RATE_HZ, hz_at(point - 0.5 * SEMITONE), hz_at(point + 0.5 * SEMITONE)));
    }
    tr_fft_free(fft);
    return TR_OK;
}

/* Over the median of the octave around it. */
static double prominence_db(const mode_search *search, double hz)
{
    const double from = 2.0 * HALF_OCTAVE * log2(hz / TR_LOWEST_MODE_HZ);
    const double *const octave =
        search->level_db + lround(tr_clamp(from, 0.0, POINTS - 1 - 2 * HALF_OCTAVE));

    return octave[HALF_OCTAVE] - tr_curve_quantile(octave, 2 * HALF_OCTAVE + 1, 0.5);
}

/* The T20 of the third octave around `hz`. NAN if the range ends above its line. */
static double peak_decay_s(mode_search *search, double hz)
{
    const double width_hz = fmax(hz * (exp2(1.0 / 6.0) - exp2(-1.0 / 6.0)), LEAST_BANDWIDTH_HZ);
    const tr_band band = {.low_hz = hz - 0.5 * width_hz, .high_hz = hz + 0.5 * width_hz};
    const tr_band_filter filter = tr_band_filter_for(band, BASS_RATE_HZ);
    const size_t frames = search->bass->frames;
    tr_energy energy = {BASS_RATE_HZ, frames, .remaining = search->power};

    for (size_t i = 0; i < frames; ++i) {
        search->reversed[i] = search->bass->samples[0][frames - 1 - i];
    }
    tr_band_filter_run(&filter, search->reversed, frames);
    for (size_t i = 0; i < frames; ++i) {
        energy.remaining[i] = tr_square((double)search->reversed[frames - 1 - i]);
    }
    tr_energy_integrate(&energy);

    const tr_decay decay = tr_decay_of(&energy, 0.0);
    const bool has_range = decay.range_db >= -tr_decay_span_of(TR_FIGURE_T20).bottom_db;

    return decay.fit[TR_FIGURE_T20].found && has_range ? decay.fit[TR_FIGURE_T20].time_s
                                                       : (double)NAN;
}

static tr_room_mode mode_of(const tr_pole_track *track)
{
    tr_room_mode mode = {.hz = track->radians * BASS_RATE_HZ / (2.0 * M_PI),
                         .level_db = track->level_db,
                         .t60 = {.value = 3.0 * M_LN10 / track->damping / BASS_RATE_HZ}};

    if (!track->is_long) {
        tr_figure_demote(&mode.t60, TR_GRADE_UNCERTAIN,
                         "it holds for only part of the decay, and may be several modes or chance");
    } else if (!track->is_even) {
        tr_figure_demote(&mode.t60, TR_GRADE_UNCERTAIN,
                         "its decay is uneven, as when modes overlap");
    }
    return mode;
}

static int by_frequency(const void *a, const void *b)
{
    const double difference = ((const tr_room_mode *)a)->hz - ((const tr_room_mode *)b)->hz;

    return (difference > 0.0) - (difference < 0.0);
}

/*
 * The centre time needs little range, so its doubts are faults of the response. One that only the
 * mode's band or only the whole spectrum has, as with a subwoofer, is about bandwidth and harmless.
 */
static void inherit_doubt(tr_room_mode *mode, const tr_channel_analysis *figures)
{
    size_t b = 0;

    while (tr_square(mode->hz) > figures->band[b].nominal_hz * figures->band[b + 1].nominal_hz) {
        ++b;
    }

    const tr_figure *const own = &figures->band[b].figure[TR_FIGURE_TS];

    if (own->grade != TR_GRADE_GOOD &&
        figures->broadband.figure[TR_FIGURE_TS].grade != TR_GRADE_GOOD) {
        tr_figure_demote(&mode->t60, TR_GRADE_UNCERTAIN, "%s", own->reason);
    }
}

/* Whether a listed mode lies within its own bandwidth or a quarter tone of `hz`. */
static bool is_explained(const tr_room_modes *modes, double hz)
{
    for (const tr_room_mode *mode = modes->mode; mode < modes->mode + modes->count; ++mode) {
        if (fabs(mode->hz - hz) <
            fmax(3.0 * M_LN10 / M_PI / mode->t60.value, (exp2(1.0 / 24.0) - 1.0) * hz)) {
            return true;
        }
    }
    return false;
}

/* Those that lie far under the highest gain in the bass are left out. */
static void add_mode(const mode_search *search, tr_room_mode mode, tr_room_modes *modes)
{
    const double top_db =
        tr_curve_quantile(search->level_db + HALF_OCTAVE, POINTS - 2 * HALF_OCTAVE, 1.0);

    mode.prominence_db = prominence_db(search, mode.hz);
    if (mode.level_db > top_db + TR_UNDER_SPANS_DB && mode.hz <= TR_HIGHEST_MODE_HZ &&
        modes->count < TR_MAX_MODES) {
        modes->mode[modes->count++] = mode;
    }
}

static tr_status list_modes(mode_search *search, const tr_channel_analysis *figures,
                            tr_room_modes *modes, tr_error *error)
{
    TR_TRY(measure_levels(search, error));
    for (size_t b = 1; b < TR_COUNT(EDGES_HZ); ++b) {
        TR_TRY(search_band(search, (tr_band){.low_hz = EDGES_HZ[b - 1], .high_hz = EDGES_HZ[b]},
                           error));
    }
    for (size_t i = 0; i < search->tracks.count; ++i) {
        tr_room_mode mode = mode_of(&search->tracks.track[i]);

        if (mode.t60.grade == TR_GRADE_GOOD || prominence_db(search, mode.hz) >= LEAST_PEAK_DB) {
            inherit_doubt(&mode, figures);
            add_mode(search, mode, modes);
        }
    }
    for (int point = HALF_OCTAVE + 1; point < POINTS - HALF_OCTAVE; ++point) {
        tr_room_mode peak = {.hz = hz_at(point), .level_db = search->level_db[point]};

        if (tr_is_peak(&search->level_db[point], SEMITONE) &&
            prominence_db(search, peak.hz) >= LEAST_PEAK_DB && !is_explained(modes, peak.hz)) {
            peak.t60.value = peak_decay_s(search, peak.hz);
            tr_figure_demote(
                &peak.t60, TR_GRADE_UNCERTAIN,
                "no single mode explains this peak, so the time is that of all sound near it");
            if (!isnan(peak.t60.value)) {
                add_mode(search, peak, modes);
            }
        }
    }
    qsort(modes->mode, modes->count, sizeof(tr_room_mode), by_frequency);
    return TR_OK;
}

tr_status tr_find_modes(const tr_excerpt *excerpt, const tr_channel_analysis *figures,
                        tr_room_modes *modes, tr_error *error)
{
    tr_audio *bass = NULL;

    modes->count = 0;
    TR_TRY(tr_bass_of(excerpt, &bass, error));

    mode_search *const search = calloc(1, sizeof(mode_search));
    tr_status status = search ? TR_OK : tr_fail_memory(error);

    if (search && bass->frames >= TR_BASS_LEAD + TR_FEWEST_POLE_FRAMES) {
        search->bass = bass;
        status = list_modes(search, figures, modes, error);
    }
    free(search);
    tr_audio_free(bass);
    return status;
}
