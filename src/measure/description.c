#include "measure/description.h"

#include "acoustics/room/reflections.h"
#include "base/maths.h"

static const double LEAST_DISTORTION = 1e-5;

static void add_number(tr_metadata *metadata, const char *key, double value)
{
    char text[TR_QUANTITY_SIZE];

    if (!isnan(value)) {
        tr_metadata_add(metadata, key, "%s", tr_quantity_write(round(1e3 * value) / 1e3, text));
    }
}

void tr_metadata_add_sweep(tr_metadata *metadata, const tr_sweep_spec *spec, double rate_hz)
{
    add_number(metadata, "seconds", spec->seconds);
    add_number(metadata, "from_hz", spec->from_hz);
    add_number(metadata, "to_hz", tr_sweep_top_hz(spec, rate_hz));
    add_number(metadata, "level_db", spec->level_db);
    add_number(metadata, "wait_s", spec->wait_s);
}

void tr_metadata_add_findings(tr_metadata *metadata, const tr_sweep_findings *findings)
{
    tr_metadata_add(metadata, "loudspeakers", "%zu", findings->loudspeakers);
    tr_metadata_add(metadata, "microphones", "%zu", findings->microphones);
    tr_metadata_add(metadata, "sweeps_averaged", "%zu", findings->takes_used);
    add_number(metadata, "drift_ppm", findings->drift_ppm);
    add_number(metadata, "flight_ms", 1e3 * findings->flight_s);
    if (findings->distortion.known && !findings->distortion.in_noise) {
        add_number(metadata, "distortion_percent", 100.0 * findings->distortion.total);
    }
}

static void tell_drift(const tr_sweep_findings *findings, const tr_notices *facts)
{
    if (isnan(findings->drift_ppm)) {
        tr_notify(facts, "clock drift: not checked, as %s",
                  findings->marked ? "the marker chirps before and after the sweep were not heard"
                                   : "this sweep has no marker chirps");
    } else if (findings->drift_ppm == 0.0) {
        tr_notify(facts, "clock drift: none");
    } else {
        tr_notify(facts, "clock drift: %+.2f ppm (the recorder ran %s), corrected",
                  findings->drift_ppm, findings->drift_ppm > 0.0 ? "fast" : "slow");
    }
}

static void tell_distortion(const tr_distortion *distortion, const tr_notices *facts)
{
    if (!distortion->known) {
        tr_notify(facts, "harmonic distortion: not measured, which takes an exponential sweep of "
                         "a second or more over several octaves");
    } else if (distortion->in_noise || distortion->total < LEAST_DISTORTION) {
        tr_notify(facts, "harmonic distortion: under %.2g%%",
                  100.0 * fmax(distortion->total, LEAST_DISTORTION));
    } else {
        tr_notify(facts,
                  "harmonic distortion: %.3g%% (2nd %.2f%%, 3rd %.2f%%), kept out of the response",
                  100.0 * distortion->total, 100.0 * distortion->second, 100.0 * distortion->third);
    }
}

void tr_tell_findings(const tr_sweep_findings *findings, const tr_notices *facts)
{
    if (findings->loudspeakers == TR_SIDES && findings->microphones == TR_SIDES) {
        tr_notify(facts, "channels: true stereo (LL, LR, RL, RR)");
    } else if (findings->loudspeakers > 1) {
        tr_notify(facts, "channels: %zu for each of %zu loudspeakers", findings->microphones,
                  findings->loudspeakers);
    }
    if (findings->takes > 1) {
        tr_notify(facts, "repeats: %zu of %zu sweeps aligned and averaged", findings->takes_used,
                  findings->takes);
    }
    tell_drift(findings, facts);
    tell_distortion(&findings->distortion, facts);
    if (!isnan(findings->flight_s)) {
        tr_notify(facts, "direct sound: %.2f ms after the loopback, or %.2f m of air",
                  1e3 * findings->flight_s, TR_SOUND_M_PER_S * findings->flight_s);
    }
}
