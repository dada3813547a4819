/*
 * Close-miked cabinets have -16 dB or less of their energy over 50 ms from the peak, and most rooms
 * more. A small room heard from close by has as little, but it keeps its treble, and its late sound
 * covers the whole spectrum, where a filter rings only in the bass. Cabinets, filters and most
 * rooms start with a pulse, which the wet sound of an effect does not.
 */
#include "acoustics/playback/response_profile.h"

#include "acoustics/iso3382/decay.h"
#include "acoustics/playback/lead_in.h"
#include "acoustics/playback/trim.h"
#include "base/maths.h"

static const double SPECTRUM_S = 0.3;         /* around the peak: resolves the bass of a cabinet */
static const double LONGEST_PREDELAY_S = 0.3; /* of hardware effects; more is a recorder's lead */

/* Shares of the energy over 50 ms, then 20 ms, from the peak that part real files of each kind. */
static const double ROOM_FAR_DB = -15.0;
static const double DEAD_FAR_DB = -30.0;
static const double CABINET_NEAR_DB = -9.0;
static const double FILTER_TREBLE_NEAR_DB = -32.0;

/* Real direct sounds hold -10 dB of the energy or more, and a wet start -14 dB or less. */
static const double PULSE_DB = -12.0;

/* A noise floor lasts longer than a gated reverb, and lies this far below the peak. */
static const double SHORTEST_FLOOR_S = 0.8;
static const double HIGHEST_FLOOR_DB = -55.0;

static const double CABINET_FALL_DB = 10.0; /* half of what a guitar loudspeaker loses */
static const tr_band MIDDLE = {.low_hz = 500.0, .high_hz = 4000.0};
static const tr_band TREBLE = {.low_hz = 9100.0, .high_hz = 14500.0};

typedef struct {
    double all;
    double beyond_near;
    double beyond_far;
} energy_spread;

typedef struct {
    energy_spread broadband;
    energy_spread treble; /* of the first difference */
    double pulse;         /* the energy at the onset */
    double wake;          /* the mean in stretches of that length just after it */
    double rival;         /* the most in any later one */
    double middle_power;
    double treble_power;
    double peak;
    size_t peak_frame;
} channel_sums;

static void add_energy(energy_spread *spread, double energy, double distance_s)
{
    spread->all += energy;
    spread->beyond_near += distance_s > TR_PULSE_S ? energy : 0.0;
    spread->beyond_far += distance_s > TR_EARLY_SPEECH_S ? energy : 0.0;
}

static double share_db(double part, double all)
{
    return tr_power_to_db(fmax(part / all, 1e-10));
}

/* A pulse lasts as long as a direct sound, or two cycles of the sound's RMS frequency. */
static void add_pulse(channel_sums *sums, const tr_audio *channel, double treble_share)
{
    const double cycle = 2.0 * M_PI / sqrt(treble_share);
    const size_t length = tr_frames(
        tr_clamp(2.0 * cycle / channel->rate_hz, TR_DIRECT_S, TR_EARLY_SPEECH_S), channel->rate_hz);
    const size_t onset = tr_onset_from(channel, 0);
    double rival = 0.0;

    for (size_t at = onset + length; at < channel->frames; at += length) {
        rival = fmax(rival, tr_mean_power(channel, at, length));
    }
    sums->pulse += tr_mean_power(channel, onset, length) * (double)length;
    sums->wake += tr_mean_power(channel, onset + length, tr_frames(TR_PULSE_S, channel->rate_hz)) *
                  (double)length;
    sums->rival += rival * (double)length;
}

/* The power of steady noise after the sound, by the model of the decay, or 0. */
static tr_status find_noise(const tr_audio *channel, double *noise, tr_error *error)
{
    tr_excerpt excerpt;

    *noise = 0.0;
    if (tr_audio_seconds(channel) < SHORTEST_FLOOR_S) {
        return TR_OK;
    }
    TR_TRY(tr_excerpt_open(&excerpt, channel, 0, error));

    const double floor = tr_noise_floor_of(&excerpt.energy).noise;

    tr_excerpt_close(&excerpt);
    if (floor < tr_square((double)tr_audio_peak(channel)) * tr_db_to_power(HIGHEST_FLOOR_DB)) {
        *noise = floor;
    }
    return TR_OK;
}

/* Each channel is taken about its own peak, as microphones may stand far apart. */
static tr_status add_channel(channel_sums *sums, tr_fft *fft, const tr_audio *channel,
                             tr_error *error)
{
    const float *const samples = channel->samples[0];
    const size_t peak = tr_peak_index(samples, channel->frames);
    const double frame_s = 1.0 / channel->rate_hz;
    const channel_sums before = *sums;
    double noise = 0.0;

    if (samples[peak] == 0.0F) {
        return TR_OK;
    }
    if (fabs((double)samples[peak]) > sums->peak) {
        sums->peak = fabs((double)samples[peak]);
        sums->peak_frame = peak;
    }
    TR_TRY(find_noise(channel, &noise, error));
    for (size_t i = 0; i < channel->frames; ++i) {
        const double distance_s = fabs((double)i - (double)peak) * frame_s;

        add_energy(&sums->broadband, tr_square((double)samples[i]) - noise, distance_s);
        add_energy(&sums->treble, tr_square((double)(samples[i] - (i > 0 ? samples[i - 1] : 0.0F))),
                   distance_s);
    }
    add_pulse(sums, channel,
              (sums->treble.all - before.treble.all) /
                  (sums->broadband.all - before.broadband.all));

    const size_t first = peak - tr_min_size(peak, fft->size / 2);

    tr_fft_load(fft, samples + first, channel->frames - first);
    tr_fft_forward(fft);
    sums->middle_power += tr_band_power(fft, channel->rate_hz, MIDDLE.low_hz, MIDDLE.high_hz);
    sums->treble_power += tr_band_power(fft, channel->rate_hz, TREBLE.low_hz, TREBLE.high_hz);
    return TR_OK;
}

/* Of what can be heard in a response, from frame `start` on. */
static tr_status add_channels(channel_sums *sums, const tr_audio *response, size_t start,
                              tr_error *error)
{
    const tr_band_filter audible = tr_band_filter_audible(response->rate_hz);
    tr_audio *sound = NULL;
    tr_fft *fft = NULL;

    TR_TRY(tr_audio_slice(response, (ptrdiff_t)start, tr_sounding_frames(response) - start, &sound,
                          error));

    tr_status status =
        tr_fft_new(tr_power_of_two(tr_frames(SPECTRUM_S, sound->rate_hz)), &fft, error);

    for (size_t c = 0; c < sound->channels && status == TR_OK; ++c) {
        const tr_audio channel = tr_part_of(sound, c, 0, sound->frames);

        tr_band_filter_run(&audible, sound->samples[c], sound->frames);
        status = add_channel(sums, fft, &channel, error);
    }
    tr_fft_free(fft);
    tr_audio_free(sound);
    return status;
}

/* It holds a good share of the energy, or stands twice as high as all that follows. */
static bool starts_with_a_pulse(const channel_sums *sums)
{
    return share_db(sums->pulse, sums->broadband.all) > PULSE_DB || sums->pulse > 2.0 * sums->rival;
}

static tr_response_kind judge(const channel_sums *sums, const tr_response_profile *profile)
{
    const double near_db = share_db(sums->broadband.beyond_near, sums->broadband.all);
    const double treble_near_db = share_db(sums->treble.beyond_near, sums->treble.all);
    const bool is_dead = profile->spread_db < DEAD_FAR_DB;

    if (profile->spread_db > ROOM_FAR_DB || !starts_with_a_pulse(sums)) {
        return TR_RESPONSE_ROOM;
    }
    if (profile->treble_fall_db > CABINET_FALL_DB && (is_dead || near_db < CABINET_NEAR_DB)) {
        return TR_RESPONSE_CABINET;
    }
    return is_dead || treble_near_db < FILTER_TREBLE_NEAR_DB ? TR_RESPONSE_FILTER
                                                             : TR_RESPONSE_ROOM;
}

tr_status tr_response_profile_of(const tr_audio *response, tr_response_profile *profile,
                                 tr_error *error)
{
    const double rate_hz = response->rate_hz;
    channel_sums sums = {0};
    size_t start = 0;

    TR_TRY(tr_lead_in_frames(response, &start, error));
    TR_TRY(add_channels(&sums, response, start, error));
    *profile = (tr_response_profile){
        .lead_in_frames = start,
        .delay_s = (double)sums.peak_frame / rate_hz,
        .spread_db = share_db(sums.broadband.beyond_far, sums.broadband.all),
        .treble_fall_db = tr_power_to_db(sums.middle_power) - tr_power_to_db(sums.treble_power),
    };
    profile->kind = judge(&sums, profile);
    profile->has_direct_sound =
        starts_with_a_pulse(&sums) && sums.pulse > fmax(2.0 * sums.wake, sums.rival / 2.0);
    profile->lead_is_predelay =
        !starts_with_a_pulse(&sums) && start <= tr_frames(LONGEST_PREDELAY_S, rate_hz);
    return TR_OK;
}

const char *tr_response_kind_name(tr_response_kind kind)
{
    static const char *const names[] = {"room", "cabinet", "filter"};

    return names[kind];
}
