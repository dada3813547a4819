/*
 * Close-miked cabinets have -16 dB or less of their energy over 50 ms from the peak, and most rooms
 * more. A small room heard from close by has as little, but it keeps its treble, and its late sound
 * covers the whole spectrum, where a filter rings only in the bass.
 */
#include "acoustics/playback/response_profile.h"

#include "acoustics/playback/lead_in.h"
#include "acoustics/playback/trim.h"
#include "acoustics/signal/sixth_octaves.h"
#include "base/maths.h"

static const double NEAR_S = 0.02;
static const double FAR_S = 0.05;
static const double SPECTRUM_S = 0.3; /* at least, around the peak */

/* Shares of the energy: beyond FAR_S, and then beyond NEAR_S. */
static const double LEAST_SHARE = 1e-10;
static const double ROOM_FAR_DB = -15.0;
static const double DEAD_FAR_DB = -30.0;
static const double CABINET_NEAR_DB = -9.0;
static const double FILTER_NEAR_DB = -21.0;
static const double FILTER_TREBLE_NEAR_DB = -32.0;

/* A noise floor lasts longer than a gated reverb, and lies this far below the peak. */
static const double SHORTEST_FLOOR_S = 0.8;
static const double HIGHEST_FLOOR_DB = -55.0;
static const double FLOOR_DRIFT_DB = 0.5;

static const double CABINET_FALL_DB = 10.0;
static const double MIDDLE_HZ[] = {500.0, 4000.0};
static const double TREBLE_HZ[] = {9000.0, 14000.0};

typedef struct {
    double all;
    double beyond_near;
    double beyond_far;
} energy_spread;

typedef struct {
    energy_spread broadband;
    energy_spread treble; /* of the first difference */
    double powers[TR_SIXTH_OCTAVES];
    double peak;
    size_t peak_frame;
} channel_sums;

static void add_energy(energy_spread *spread, double energy, double distance_s)
{
    spread->all += energy;
    spread->beyond_near += distance_s > NEAR_S ? energy : 0.0;
    spread->beyond_far += distance_s > FAR_S ? energy : 0.0;
}

/* The power of steady noise after the sound, or 0. `tail` is one channel from its peak on. */
static double noise_floor(const tr_audio *tail)
{
    const size_t third = tail->frames / 3;

    if (tr_audio_seconds(tail) < SHORTEST_FLOOR_S) {
        return 0.0;
    }

    const double middle = tr_mean_power(tail, third, third);
    const double last = tr_mean_power(tail, 2 * third, third);
    const double highest = tr_db_to_power(HIGHEST_FLOOR_DB) * tr_square(tr_frame_peak(tail, 0));

    return last < highest && fabs(tr_power_to_db(middle) - tr_power_to_db(last)) < FLOOR_DRIFT_DB
               ? (middle + last) / 2.0
               : 0.0;
}

static double share_db(double part, double all)
{
    return tr_power_to_db(fmax(part / all, LEAST_SHARE));
}

/* Each channel is taken about its own peak, as microphones may stand far apart. */
static void add_channel(channel_sums *sums, tr_fft *fft, float *samples, size_t frames,
                        double rate_hz)
{
    const double frame_s = 1.0 / rate_hz;
    double powers[TR_SIXTH_OCTAVES];
    const size_t peak = tr_peak_index(samples, frames);

    if (fabs((double)samples[peak]) > sums->peak) {
        sums->peak = fabs((double)samples[peak]);
        sums->peak_frame = peak;
    }

    const double noise = noise_floor(&(tr_audio){
        .rate_hz = rate_hz, .channels = 1, .frames = frames - peak, .samples = {samples + peak}});

    for (size_t i = 0; i < frames; ++i) {
        const double distance_s = fabs((double)i - (double)peak) * frame_s;

        add_energy(&sums->broadband, tr_square((double)samples[i]) - noise, distance_s);
        add_energy(&sums->treble, tr_square((double)(samples[i] - (i > 0 ? samples[i - 1] : 0.0F))),
                   distance_s);
    }

    const size_t first = peak - tr_min_size(peak, fft->size / 2);

    tr_sixth_octave_powers(fft, samples + first, tr_min_size(frames - first, fft->size), rate_hz,
                           powers);
    for (size_t band = 0; band < TR_SIXTH_OCTAVES; ++band) {
        sums->powers[band] += powers[band];
    }
}

static double mean_db(const double powers[TR_SIXTH_OCTAVES], const double range_hz[2])
{
    double sum = 0.0;
    double width_hz = 0.0;

    for (size_t band = 0; band < TR_SIXTH_OCTAVES; ++band) {
        const double hz = tr_sixth_octave_hz(band);

        if (hz >= range_hz[0] && hz < range_hz[1]) {
            sum += powers[band] * hz;
            width_hz += hz;
        }
    }
    return tr_power_to_db(sum / width_hz);
}

static tr_response_kind judge(const channel_sums *sums, const tr_response_profile *profile)
{
    const double near_db = share_db(sums->broadband.beyond_near, sums->broadband.all);
    const double treble_near_db = share_db(sums->treble.beyond_near, sums->treble.all);
    const bool is_dead = profile->spread_db < DEAD_FAR_DB;

    if (profile->spread_db > ROOM_FAR_DB) {
        return TR_RESPONSE_ROOM;
    }
    if (profile->treble_fall_db > CABINET_FALL_DB && (is_dead || near_db < CABINET_NEAR_DB)) {
        return TR_RESPONSE_CABINET;
    }
    return is_dead || near_db < FILTER_NEAR_DB || treble_near_db < FILTER_TREBLE_NEAR_DB
               ? TR_RESPONSE_FILTER
               : TR_RESPONSE_ROOM;
}

tr_status tr_response_profile_of(const tr_audio *response, tr_response_profile *profile,
                                 tr_error *error)
{
    const double rate_hz = response->rate_hz;
    const size_t end = tr_sounding_frames(response);
    channel_sums sums = {0};
    tr_fft *fft = NULL;
    size_t start = 0;

    TR_TRY(tr_lead_in_frames(response, &start, error));
    TR_TRY(tr_fft_new(tr_power_of_two(tr_frames(SPECTRUM_S, rate_hz)), &fft, error));
    for (size_t c = 0; c < response->channels; ++c) {
        add_channel(&sums, fft, response->samples[c] + start, end - start, rate_hz);
    }
    tr_fft_free(fft);

    *profile = (tr_response_profile){
        .lead_in_frames = start,
        .delay_s = (double)sums.peak_frame / rate_hz,
        .spread_db = share_db(sums.broadband.beyond_far, sums.broadband.all),
        .treble_fall_db = mean_db(sums.powers, MIDDLE_HZ) - mean_db(sums.powers, TREBLE_HZ),
    };
    profile->kind = judge(&sums, profile);
    return TR_OK;
}

const char *tr_response_kind_name(tr_response_kind kind)
{
    static const char *const names[] = {"room", "cabinet", "filter"};

    return names[kind];
}
