/*
 * Harmonic distortion by Farina's method (2000). Each harmonic's response is cut out with a window
 * and compared with the linear one. Windows between the harmonics cover the same moments of the
 * recording, and show how much of it is noise, speech or the tail of another harmonic.
 */
#include "acoustics/sweep/distortion.h"

#include "acoustics/signal/levels.h"
#include "acoustics/signal/stft.h"
#include "acoustics/sweep/margins.h"
#include "base/maths.h"

enum {
    LAST_HARMONIC = 5,
    FADED_PART = 8, /* of a window; it opens this long before the harmonic's peak */
    PADDING = 4,
    FIRST_BAND_NUMBER = 13, /* band n is centred on 10^(n/10) Hz */
};

static const double FROM_HZ = 100.0;            /* lower, rumble hides the harmonics */
static const double SHORTEST_WINDOW_S = 0.0075; /* a shorter one resolves nothing */
static const double LONGEST_WINDOW_S = 0.25;    /* a longer one only adds noise */
static const double GAP_LEFT = 0.3; /* of that after the second harmonic, where noise is read */

typedef struct {
    const tr_audio *quotient;
    const tr_sweep_law *law;
    tr_stft stft;
} window;

/* Powers by band of the fundamental. */
typedef struct {
    double power[TR_DISTORTION_BANDS]; /* 0 where it does not stand out */
    double noise[TR_DISTORTION_BANDS]; /* there, no less than the harmonic */
} harmonic_bands;

static double band_hz(double band)
{
    return pow(10.0, (FIRST_BAND_NUMBER + band) / 10.0);
}

/* The mean power that a window holds at `harmonic` times each band's frequencies. */
static void measure_window(const window *view, ptrdiff_t peak, int harmonic,
                           double power[TR_DISTORTION_BANDS])
{
    tr_stft_transform(&view->stft, view->quotient->samples[0], view->quotient->frames,
                      peak - (ptrdiff_t)view->stft.frames / FADED_PART);
    for (size_t b = 0; b < TR_DISTORTION_BANDS; ++b) {
        const double low_hz = harmonic * band_hz((double)b - 0.5);
        const double high_hz = harmonic * band_hz((double)b + 0.5);

        power[b] = high_hz <= view->law->high_hz
                       ? tr_band_power(view->stft.fft, view->quotient->rate_hz, low_hz, high_hz)
                       : 0.0;
    }
}

static double most_beside(const double values[TR_DISTORTION_BANDS], size_t band)
{
    return fmax(band > 0 ? values[band - 1] : 0.0,
                band + 1 < TR_DISTORTION_BANDS ? values[band + 1] : 0.0);
}

static harmonic_bands measure_harmonic(const window *view, ptrdiff_t peak, ptrdiff_t tail, int n)
{
    const double stretch = view->law->stretch_s * view->quotient->rate_hz;
    const ptrdiff_t frames = (ptrdiff_t)view->stft.frames;
    const ptrdiff_t arrival = peak - lround(stretch * log(n));
    double before[TR_DISTORTION_BANDS];
    double between[TR_DISTORTION_BANDS]; /* the second harmonic and the linear response */
    double steady[TR_DISTORTION_BANDS];
    double margin[TR_DISTORTION_BANDS];
    harmonic_bands bands;

    measure_window(view, arrival, n, bands.power);
    measure_window(view, arrival - frames, n, before);
    measure_window(view, peak - lround(GAP_LEFT * stretch * M_LN2), n, between);
    measure_window(view, peak + tail - frames, n, steady);

    /* A narrow band's noise scatters widely, so its neighbours count too. */
    for (size_t b = 0; b < TR_DISTORTION_BANDS; ++b) {
        const double most = fmax(fmax(before[b], most_beside(before, b)),
                                 fmax(between[b], most_beside(between, b)));

        bands.noise[b] = bands.power[b] > 0.0 ? most : 0.0;
        margin[b] = most > 0.0 ? bands.power[b] / most : 0.0;
    }

    /* A harmonic that shows in one band alone must stand out further. */
    for (size_t b = 0; b < TR_DISTORTION_BANDS; ++b) {
        if (margin[b] >
            (most_beside(margin, b) > TR_OVER_CHANCE ? TR_OVER_CHANCE : TR_UNMISTAKABLE)) {
            bands.power[b] -= fmin(steady[b], fmin(before[b], between[b]));
        } else {
            bands.noise[b] = fmax(bands.noise[b], bands.power[b]);
            bands.power[b] = 0.0;
        }
    }
    return bands;
}

static double level_db(double power, double fundamental)
{
    return power > 0.0 ? tr_power_to_db(power / fundamental) : (double)NAN;
}

static void gather(const window *view, const double *fundamental,
                   const harmonic_bands harmonics[LAST_HARMONIC + 1], tr_distortion *distortion)
{
    const double lowest_hz =
        fmax(M_SQRT2 * view->law->low_hz,
             TR_LEAST_CYCLES * view->quotient->rate_hz / (double)view->stft.frames);
    struct {
        double fundamental;
        double total;
        double second;
        double third;
        double noise;
    } sum = {0};

    for (size_t b = 0; b < TR_DISTORTION_BANDS; ++b) {
        const double hz = band_hz((double)b);
        double total = 0.0;
        double noise = 0.0;

        for (int n = 2; n <= LAST_HARMONIC; ++n) {
            total += harmonics[n].power[b];
            noise += harmonics[n].noise[b];
        }
        if (hz >= distortion->from_hz && hz <= distortion->to_hz) {
            sum.fundamental += fundamental[b];
            sum.total += total;
            sum.second += harmonics[2].power[b];
            sum.third += harmonics[3].power[b];
            sum.noise += noise;
        }
        if (hz >= lowest_hz && noise > 0.0 && fundamental[b] > TR_OVER_CHANCE * noise) {
            const double reference = total > TR_OVER_STEADY * noise ? fundamental[b] : (double)NAN;

            distortion->curve.point[distortion->curve.count++] =
                (tr_distortion_point){.hz = hz,
                                      .total_db = level_db(total, reference),
                                      .second_db = level_db(harmonics[2].power[b], reference),
                                      .third_db = level_db(harmonics[3].power[b], reference),
                                      .noise_db = level_db(noise, fundamental[b])};
        }
    }

    distortion->known = sum.fundamental > 0.0 && distortion->to_hz >= 2.0 * distortion->from_hz;
    if (distortion->known) {
        distortion->in_noise = sum.total < sum.noise;
        distortion->total =
            sqrt((sum.total + (distortion->in_noise ? sum.noise : 0.0)) / sum.fundamental);
        distortion->second = sqrt(sum.second / sum.fundamental);
        distortion->third = sqrt(sum.third / sum.fundamental);
    }
}

tr_status tr_measure_distortion(const tr_audio *quotient, const tr_sweep_law *law, size_t peak,
                                size_t tail, tr_distortion *distortion, tr_error *error)
{
    /* Harmonic n comes stretch * ln(n) early. Two windows fit between the last two. */
    const double window_s = 0.5 * law->stretch_s * log(LAST_HARMONIC / (LAST_HARMONIC - 1.0));
    const double to_hz = law->high_hz / LAST_HARMONIC;
    const double from_hz = fmax(2.0 * law->low_hz, fmin(FROM_HZ, to_hz / 4.0));
    window view = {.quotient = quotient, .law = law};
    double fundamental[TR_DISTORTION_BANDS];
    harmonic_bands harmonics[LAST_HARMONIC + 1];

    *distortion = (tr_distortion){.from_hz = from_hz, .to_hz = to_hz};
    if (isnan(window_s) || window_s < SHORTEST_WINDOW_S) {
        return TR_OK;
    }

    const size_t frames = tr_frames(fmin(window_s, LONGEST_WINDOW_S), quotient->rate_hz);
    const size_t fade = frames / FADED_PART;

    TR_TRY(tr_stft_open(&view.stft, (tr_window){.frames = frames, .rise = fade / 2, .fall = fade},
                        tr_fft_fast_size(PADDING * frames), error));
    measure_window(&view, (ptrdiff_t)peak, 1, fundamental);
    for (int n = 2; n <= LAST_HARMONIC; ++n) {
        harmonics[n] = measure_harmonic(&view, (ptrdiff_t)peak, (ptrdiff_t)tail, n);
    }
    gather(&view, fundamental, harmonics, distortion);
    tr_stft_close(&view.stft);
    return TR_OK;
}
