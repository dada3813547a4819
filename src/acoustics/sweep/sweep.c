#include "acoustics/sweep/sweep.h"

#include "acoustics/signal/fade.h"
#include "acoustics/sweep/excitation.h"
#include "acoustics/sweep/margins.h"

const tr_sweep_spec tr_default_sweep = {
    .seconds = 10.0, .from_hz = 20.0, .to_hz = 22000.0, .level_db = -12.0, .wait_s = 5.0};

static const double TOP_SHARE_OF_RATE = 0.475; /* under a converter's filter */
static const double FADE_IN_S = 0.05;          /* one cycle of 20 Hz */

static const double LEAD_S = 0.25;            /* for a player to start */
static const double MARKER_S = 0.1;           /* too short to move an automatic gain far */
static const double MARKER_FROM_SHARE = 0.05; /* of the sweep's top */
static const double MARKER_TO_SHARE = 0.4;    /* under a lossy codec's limit */

/* For the opening marker to die away. It also sets one round's turns apart from the next one's. */
static const double PAUSE_S = 1.0;

static const double TRIAL_S = 1.0; /* enough to set levels */

typedef struct {
    double from_hz;
    double to_hz;
    double seconds;
    double fade_in_s;
} chirp;

double tr_sweep_top_hz(const tr_sweep_spec *spec, double rate_hz)
{
    return fmin(spec->to_hz, TOP_SHARE_OF_RATE * rate_hz);
}

tr_status tr_sweep_check(const tr_sweep_spec *spec, double rate_hz, tr_error *error)
{
    const double top_hz = tr_sweep_top_hz(spec, rate_hz);

    if (top_hz < 2.0 * spec->from_hz) {
        return tr_fail(error, TR_ERR_VALUE,
                       "a sweep from %g to %g Hz does not rise by an octave; lower --from, or "
                       "raise %s",
                       spec->from_hz, top_hz, top_hz < spec->to_hz ? "the sample rate" : "--to");
    }
    return TR_OK;
}

/* Farina's sweep: the frequency grows by a factor of e in every `stretch_s`. */
static void write_chirp(const chirp *shape, double level_db, double rate_hz, float *out)
{
    const size_t frames = tr_frames(shape->seconds, rate_hz);
    const size_t fade_in = tr_frames(shape->fade_in_s, rate_hz);
    const size_t fade_out = tr_frames(TR_FADE_S, rate_hz);
    const double stretch_s = shape->seconds / log(shape->to_hz / shape->from_hz);
    const double gain = tr_db_to_gain(level_db);

    for (size_t i = 0; i < frames; ++i) {
        const double cycles = shape->from_hz * stretch_s * expm1((double)i / rate_hz / stretch_s);

        out[i] = (float)(gain * tr_fade_gain(i, frames, fade_in, fade_out) *
                         sin(2.0 * M_PI * (cycles - floor(cycles))));
    }
}

static tr_status make_round(const tr_sweep_spec *spec, bool marked, size_t loudspeakers,
                            double rate_hz, tr_audio **round, tr_error *error)
{
    const double top_hz = tr_sweep_top_hz(spec, rate_hz);
    const double marker_from_hz = fmax(spec->from_hz, MARKER_FROM_SHARE * top_hz);
    const double marker_to_hz = fmax(2.0 * marker_from_hz, MARKER_TO_SHARE * top_hz);
    const chirp sweep = {spec->from_hz, top_hz, spec->seconds, FADE_IN_S};
    const chirp marker = {marker_from_hz, marker_to_hz, MARKER_S, TR_FADE_S};

    const size_t opening = tr_frames(LEAD_S, rate_hz);
    const size_t start = opening + (marked ? tr_frames(MARKER_S + PAUSE_S, rate_hz) : 0);
    const size_t closing = start + tr_frames(spec->seconds + spec->wait_s, rate_hz);
    const size_t turn = closing + (marked ? tr_frames(MARKER_S + TR_MARKER_RINGING_S, rate_hz) : 0);
    const size_t pause = marked && loudspeakers > 1 ? tr_frames(PAUSE_S, rate_hz) : 0;

    TR_TRY(tr_sweep_check(spec, rate_hz, error));
    TR_TRY(tr_audio_new(rate_hz, loudspeakers, loudspeakers * turn + pause, round, error));
    for (size_t s = 0; s < loudspeakers; ++s) {
        float *const out = (*round)->samples[s] + s * turn;

        write_chirp(&sweep, spec->level_db, rate_hz, out + start);
        if (marked) {
            write_chirp(&marker, spec->level_db, rate_hz, out + opening);
            write_chirp(&marker, spec->level_db, rate_hz, out + closing);
        }
    }
    return TR_OK;
}

tr_status tr_sweep_round(const tr_sweep_spec *spec, size_t loudspeakers, double rate_hz,
                         tr_audio **round, tr_error *error)
{
    return make_round(spec, true, loudspeakers, rate_hz, round, error);
}

tr_status tr_sweep_trial(const tr_sweep_spec *spec, size_t loudspeakers, double rate_hz,
                         tr_audio **round, tr_error *error)
{
    tr_sweep_spec brief = *spec;

    brief.seconds = TRIAL_S;
    brief.wait_s = LEAD_S + PAUSE_S;
    return make_round(&brief, false, loudspeakers, rate_hz, round, error);
}
