/*
 * Modal analysis with a stabilisation test. Poles are fitted to the response from each of several
 * starting times on. Any decaying noise has poles too, but they differ from start to start. A mode
 * keeps its frequency and damping, and its amplitude and phase follow from the start before. A
 * peak of the response that no such pole explains is heard all the same, and is listed as
 * uncertain.
 */
#include "acoustics/room/modes.h"

#include "acoustics/iso3382/noise_floor.h"
#include "acoustics/quality/grading.h"
#include "acoustics/room/peaks.h"
#include "acoustics/room/pole_fit.h"
#include "acoustics/signal/levels.h"
#include "acoustics/signal/regression.h"
#include "base/maths.h"
#include "dsp/resample.h"

#include <stdlib.h>

enum {
    BASS_RATE_HZ = 1000,
    STARTS = 11,
    STEPS_IN_DECAY = 16, /* the starts are one of these apart */
    HOP_BINS = 6,        /* between fits */
    SHORTEST_FRAMES = 4 * TR_FIT_REACH,
    MAX_POLES = 1024, /* for one start */
    LONGEST_STEP = 2, /* a track may miss one start */
    LEAST_FITS = 5,
    TRUSTED_FITS = 7,
};

static const double EDGES_HZ[] = {TR_LOWEST_MODE_HZ, 45.0, 90.0, 180.0, TR_HIGHEST_MODE_HZ};
static const double OVERLAP_HZ = 2.0;
static const double LONGEST_S = 12.0;
static const double DEEPEST_SHARE = 1e-7; /* of a band's energy: where its decay is left */
static const double PAST_CROSSING = 1.15; /* a mode stands out of the noise longer than its band */

static const double LEAST_Q = 4.0;         /* a loudspeaker's or a filter's roll-off has less */
static const double LEVEL_RANGE_DB = 40.0; /* under the highest gain in the bass */

/* How far a track's poles may lie apart, as a share of their damping, and its amplitudes. */
static const double POLE_TOLERANCE = 0.3;
static const double AMPLITUDE_TOLERANCE = 0.5;

/* The decay between a track's first and last starts. */
static const double LEAST_SPAN_DB = 15.0;
static const double TRUSTED_SPAN_DB = 20.0;
static const double TRUSTED_SCATTER = 0.15;
static const double TRUSTED_MISMATCH = 0.07;

static const double T60_NEPERS = 3.0 * M_LN10;
static const double QUARTER_TONE = 0.029; /* 2^(1/24) - 1 */

/* One pole, followed through the starts. Rates are for each frame. */
typedef struct {
    size_t fits;
    double radians;
    double damping;
    double scatter;  /* of the poles, over the damping */
    double mismatch; /* between the damping and the fall of the amplitudes */
    double span_db;
    double level_db;
} pole_track;

typedef struct {
    tr_audio bass;  /* a view, from the onset on */
    double peak_db; /* of the spectrum */
    tr_bass_levels levels;

    /* Of the band in hand. */
    size_t step;
    size_t poles[STARTS];
    tr_damped_sinusoid pole[STARTS][MAX_POLES];

    size_t tracks;
    pole_track track[TR_MAX_MODES];
} mode_search;

tr_status tr_bass_of(const tr_excerpt *excerpt, tr_audio **bass, tr_error *error)
{
    const tr_audio *const audio = excerpt->audio;
    const tr_audio channel = {.rate_hz = audio->rate_hz,
                              .channels = 1,
                              .frames = excerpt->end,
                              .samples = {audio->samples[excerpt->channel]}};
    const size_t lead = tr_frames((double)TR_BASS_LEAD / BASS_RATE_HZ, audio->rate_hz);
    const size_t frames = tr_min_size(tr_max_size(excerpt->end - excerpt->onset, lead),
                                      tr_frames(LONGEST_S, audio->rate_hz));
    tr_audio *part = NULL;

    TR_TRY(tr_audio_slice(&channel, (ptrdiff_t)excerpt->onset - (ptrdiff_t)lead, lead + frames,
                          &part, error));

    const tr_status status = tr_resample(part, BASS_RATE_HZ, bass, error);

    if (status == TR_OK) {
        tr_audio_scale(*bass, audio->rate_hz / BASS_RATE_HZ);
    }
    tr_audio_free(part);
    return status;
}

static double hz_of(double radians)
{
    return radians * BASS_RATE_HZ / (2.0 * M_PI);
}

/* How long the band's decay lasts. Fitting more would only add noise. */
static tr_status decay_frames(const tr_audio *bass, tr_band band, size_t *frames, tr_error *error)
{
    const tr_band_filter filter = tr_band_filter_for(band, BASS_RATE_HZ);
    tr_energy energy = {.rate_hz = BASS_RATE_HZ,
                        .frames = bass->frames,
                        .remaining = calloc(bass->frames + 1, sizeof(double))};

    if (!energy.remaining) {
        return tr_fail_memory(error);
    }
    tr_band_filter_add_power(&filter, bass->samples[0], bass->frames, 0, energy.remaining,
                             energy.frames);
    tr_energy_integrate(&energy);

    const tr_noise_floor floor = tr_noise_floor_of(&energy);
    size_t end = floor.end;

    while (end > 0 && energy.remaining[end] < DEEPEST_SHARE * energy.remaining[0]) {
        --end;
    }
    *frames = tr_min_size((size_t)(PAST_CROSSING * (double)end), bass->frames);
    free(energy.remaining);
    return TR_OK;
}

static tr_status fit_from(mode_search *search, tr_band band, size_t start, size_t end,
                          tr_error *error)
{
    const size_t first = start * search->step;
    const size_t size = (end - first) / 2 * 2;
    const double bins_per_hz = (double)size / BASS_RATE_HZ;
    const size_t last = (size_t)((band.high_hz + OVERLAP_HZ) * bins_per_hz) + HOP_BINS / 2;
    size_t *const count = &search->poles[start];
    tr_fft *fft;

    *count = 0;
    if (size < SHORTEST_FRAMES) {
        return TR_OK;
    }
    TR_TRY(tr_fft_new(size, &fft, error));
    tr_fft_load(fft, search->bass.samples[0] + first, size);
    tr_fft_forward(fft);
    for (size_t centre = (size_t)((band.low_hz - OVERLAP_HZ) * bins_per_hz); centre <= last;
         centre += HOP_BINS) {
        tr_damped_sinusoid found[TR_FIT_POLES];
        const size_t poles = tr_fit_poles(fft, centre, found);

        for (size_t i = 0; i < poles && *count < MAX_POLES; ++i) {
            const double bin = hz_of(cimag(found[i].exponent)) * bins_per_hz;

            if (fabs(bin - (double)centre) <= 0.5 * (HOP_BINS + 1)) {
                search->pole[start][(*count)++] = found[i];
            }
        }
        search->peak_db = fmax(search->peak_db, tr_gain_to_db(cabs(fft->spectrum[centre])));
    }
    tr_fft_free(fft);
    return TR_OK;
}

/* The pole at `start` that continues one with this exponent and amplitude, or NULL. */
static const tr_damped_sinusoid *match(const mode_search *search, size_t start,
                                       double complex exponent, double complex amplitude)
{
    const tr_damped_sinusoid *nearest = NULL;
    double least = tr_square(POLE_TOLERANCE * creal(exponent));

    for (size_t i = 0; i < search->poles[start]; ++i) {
        const double distance = tr_bin_power(search->pole[start][i].exponent - exponent);

        if (distance < least) {
            least = distance;
            nearest = &search->pole[start][i];
        }
    }
    return nearest && cabs(nearest->amplitude / amplitude - 1.0) < AMPLITUDE_TOLERANCE ? nearest
                                                                                       : NULL;
}

/* Fills in the pole at each start to which `chain[seed]` leads, forwards and backwards. */
static void follow(const mode_search *search, ptrdiff_t seed,
                   const tr_damped_sinusoid *chain[STARTS])
{
    const double complex exponent = chain[seed]->exponent;

    for (ptrdiff_t way = -1; way <= 1; way += 2) {
        ptrdiff_t last = seed;

        for (ptrdiff_t at = seed + way; at >= 0 && at < STARTS && way * (at - last) <= LONGEST_STEP;
             at += way) {
            const double frames = (double)(at - last) * (double)search->step;

            chain[at] = match(search, (size_t)at, exponent,
                              chain[last]->amplitude * cexp(exponent * frames));
            last = chain[at] ? at : last;
        }
    }
}

static double median(double *values, size_t count)
{
    const double lower = tr_quantile(values, count, 0.5);

    return 0.5 * (lower + values[count / 2]);
}

static pole_track track_of(const tr_damped_sinusoid *const chain[STARTS], size_t step)
{
    double radians[STARTS];
    double dampings[STARTS];
    double frames[STARTS];
    tr_regression nepers = {0};
    pole_track track = {0};

    for (size_t start = 0; start < STARTS; ++start) {
        if (chain[start]) {
            radians[track.fits] = cimag(chain[start]->exponent);
            dampings[track.fits] = -creal(chain[start]->exponent);
            frames[track.fits++] = (double)(start * step);
            tr_regression_add(&nepers, (double)(start * step), log(cabs(chain[start]->amplitude)));
        }
    }
    if (track.fits < LEAST_FITS) {
        return track;
    }
    track.radians = median(radians, track.fits);
    track.damping = median(dampings, track.fits);
    for (size_t i = 0; i < track.fits; ++i) {
        track.scatter +=
            tr_square(radians[i] - track.radians) + tr_square(dampings[i] - track.damping);
    }
    track.scatter = sqrt(track.scatter / (double)track.fits) / track.damping;
    track.mismatch = fabs(tr_regression_slope(&nepers) / track.damping + 1.0);
    track.span_db = 2.0 * TR_DB_PER_NEPER * track.damping * (frames[track.fits - 1] - frames[0]);
    track.level_db = tr_gain_to_db(exp(tr_regression_at(&nepers, 0.0)) / track.damping);
    return track;
}

/* Of two tracks within each other's bandwidth, the longer stays, or else the steadier. */
static void keep(mode_search *search, const pole_track *track)
{
    for (size_t i = 0; i < search->tracks; ++i) {
        const pole_track *const other = &search->track[i];

        if (fabs(other->radians - track->radians) >= fmax(other->damping, track->damping)) {
            continue;
        }
        if (other->fits == track->fits ? other->scatter <= track->scatter
                                       : other->fits > track->fits) {
            return;
        }
        search->track[i--] = search->track[--search->tracks];
    }
    if (search->tracks < TR_MAX_MODES) {
        search->track[search->tracks++] = *track;
    }
}

static tr_status search_band(mode_search *search, tr_band band, tr_error *error)
{
    size_t frames = 0;

    TR_TRY(decay_frames(&search->bass, band, &frames, error));
    search->step = frames / STEPS_IN_DECAY;
    for (size_t start = 0; start < STARTS; ++start) {
        TR_TRY(fit_from(search, band, start, frames, error));
    }
    for (size_t start = 0; start < STARTS; ++start) {
        for (size_t i = 0; i < search->poles[start]; ++i) {
            const tr_damped_sinusoid *chain[STARTS] = {NULL};

            chain[start] = &search->pole[start][i];
            follow(search, (ptrdiff_t)start, chain);

            const pole_track track = track_of(chain, search->step);

            if (track.span_db >= LEAST_SPAN_DB && track.radians >= 2.0 * LEAST_Q * track.damping &&
                fabs(hz_of(track.radians) - 0.5 * (band.low_hz + band.high_hz)) <=
                    0.5 * (band.high_hz - band.low_hz + OVERLAP_HZ)) {
                keep(search, &track);
            }
        }
    }
    return TR_OK;
}

static tr_room_mode mode_of(const pole_track *track)
{
    tr_room_mode mode = {.hz = hz_of(track->radians),
                         .level_db = track->level_db,
                         .t60 = {.value = T60_NEPERS / track->damping / BASS_RATE_HZ}};

    if (track->fits < TRUSTED_FITS || track->span_db < TRUSTED_SPAN_DB) {
        tr_figure_demote(&mode.t60, TR_GRADE_UNCERTAIN,
                         "it holds for only part of the decay, and may be several modes or chance");
    } else if (track->scatter > TRUSTED_SCATTER || track->mismatch > TRUSTED_MISMATCH) {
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
    for (size_t i = 0; i < modes->count; ++i) {
        const tr_room_mode *const mode = &modes->mode[i];

        if (fabs(mode->hz - hz) < fmax(T60_NEPERS / M_PI / mode->t60.value, QUARTER_TONE * hz)) {
            return true;
        }
    }
    return false;
}

static void add_mode(const mode_search *search, tr_room_mode mode, tr_room_modes *modes)
{
    mode.prominence_db = tr_bass_prominence_db(&search->levels, mode.hz);
    if (mode.level_db > search->peak_db - LEVEL_RANGE_DB && mode.hz <= TR_HIGHEST_MODE_HZ &&
        modes->count < TR_MAX_MODES) {
        modes->mode[modes->count++] = mode;
    }
}

static tr_status list_modes(mode_search *search, const tr_audio *bass,
                            const tr_channel_analysis *figures, tr_room_modes *modes,
                            tr_error *error)
{
    TR_TRY(tr_bass_levels_of(bass, &search->levels, error));
    for (size_t i = 0; i < search->tracks; ++i) {
        tr_room_mode mode = mode_of(&search->track[i]);
        const bool is_steady = mode.t60.grade == TR_GRADE_GOOD;

        inherit_doubt(&mode, figures);
        if (is_steady || tr_bass_prominence_db(&search->levels, mode.hz) >= TR_LEAST_PEAK_DB) {
            add_mode(search, mode, modes);
        }
    }

    double hz = tr_next_peak_hz(&search->levels, 0.0);

    while (!isnan(hz)) {
        tr_room_mode peak = {.hz = hz, .level_db = tr_bass_level_db(&search->levels, hz)};

        TR_TRY(tr_peak_decay_time(bass, hz, &peak.t60.value, error));
        if (!isnan(peak.t60.value) && !is_explained(modes, hz)) {
            tr_figure_demote(
                &peak.t60, TR_GRADE_UNCERTAIN,
                "no single mode explains this peak, so the time is that of all sound near it");
            add_mode(search, peak, modes);
        }
        hz = tr_next_peak_hz(&search->levels, hz);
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
    if (bass->frames < TR_BASS_LEAD + SHORTEST_FRAMES) {
        tr_audio_free(bass);
        return TR_OK;
    }

    mode_search *const search = calloc(1, sizeof(mode_search));
    tr_status status = search ? TR_OK : tr_fail_memory(error);

    if (search) {
        search->bass = (tr_audio){.frames = bass->frames - TR_BASS_LEAD,
                                  .samples = {bass->samples[0] + TR_BASS_LEAD}};
        search->peak_db = -HUGE_VAL;
    }
    for (size_t b = 1; status == TR_OK && b < TR_COUNT(EDGES_HZ); ++b) {
        status = search_band(search, (tr_band){.low_hz = EDGES_HZ[b - 1], .high_hz = EDGES_HZ[b]},
                             error);
    }
    if (status == TR_OK) {
        status = list_modes(search, bass, figures, modes, error);
    }
    free(search);
    tr_audio_free(bass);
    return status;
}
