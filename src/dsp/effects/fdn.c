#include "dsp/effects/fdn.h"

#include "dsp/effects/fdn_tank.h"
#include "dsp/effects/memory.h"
#include "dsp/effects/oscillator.h"

/* The tangent of half the widest angle that a pair of lines is turned through. */
static const double WIDEST_SWAY = 0.6;

/* The early tank stops once it has gone unfed for this many of its decay times. */
static const double RINGS_TO_SILENCE = 2.5;

struct tr_fdn {
    tr_fdn_layout layout;
    tr_shell shell;
    tr_line inputs[TR_SIDES];
    tr_line smears[TR_FDN_LINES];
    tr_line feeds[TR_FDN_LINES];
    tr_oscillator sways[TR_FDN_PAIRS];
    float cosines[TR_FDN_PAIRS];
    float sines[TR_FDN_PAIRS];
    tr_glide sway_depth;
    tr_glide shelf_speed;
    tr_fdn_tank late;
    tr_fdn_tank early;
    size_t early_spans; /* left to run; SIZE_MAX while it is fed or frozen */
};

static void set_tanks(tr_fdn *fdn, const tr_fdn_settings *settings, tr_envelope envelope,
                      bool at_once)
{
    const tr_fdn_layout *const layout = &fdn->layout;
    const double mean_s = tr_fdn_total_s(layout, TR_FDN_TANK) / TR_FDN_LINES;
    const double level = sqrt(mean_s / tr_envelope_energy_s(envelope));
    const double extra_rt_s = envelope.late_rt_s / (TR_EARLY_SPEED - 1.0);

    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        const double feed_s = tr_fdn_delay_s(layout, TR_FDN_FEED, line);
        double feed = (double)layout->signs[TR_FDN_FEED][line] * level *
                      tr_decay_gain(feed_s, envelope.late_rt_s);
        tr_fdn_filter filter = tr_fdn_filter_for(layout, settings, envelope.late_rt_s, line);

        tr_fdn_tank_set(&fdn->late, line, feed, filter, at_once);

        /* The same echoes with the same colour, so that the two tanks add in phase. */
        feed *= envelope.early * tr_decay_gain(feed_s, extra_rt_s);
        filter.loss.gain *= tr_decay_gain(tr_fdn_delay_s(layout, TR_FDN_TANK, line), extra_rt_s);
        tr_fdn_tank_set(&fdn->early, line, feed, filter, at_once);
    }
}

static void freeze_tanks(tr_fdn *fdn, bool at_once)
{
    const tr_fdn_filter lossless = {.loss.gain = 1.0};

    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        tr_fdn_tank_set(&fdn->late, line, 0.0, lossless, at_once);
        tr_fdn_tank_set(&fdn->early, line, 0.0, lossless, at_once);
    }
}

static void schedule_early_tank(tr_fdn *fdn, tr_envelope envelope, bool frozen)
{
    const double ring_s = envelope.late_rt_s / (TR_EARLY_SPEED - 1.0) +
                          tr_fdn_total_s(&fdn->layout, TR_FDN_TANK) / TR_FDN_LINES + TR_GLIDE_S;

    if (envelope.early != 0.0 || (frozen && fdn->early_spans > 0)) {
        fdn->early_spans = SIZE_MAX;
    } else if (fdn->early_spans > 0) {
        fdn->early_spans = tr_frames(RINGS_TO_SILENCE * ring_s, fdn->layout.rate_hz) / TR_SPAN;
    }
}

static void apply(tr_fdn *fdn, const tr_fdn_settings *settings, bool at_once)
{
    const tr_fdn_layout *const layout = &fdn->layout;
    const tr_envelope envelope = tr_envelope_for(settings->rt_s, settings->edt_s, layout->lag_s);
    const double cycles_a_span = settings->modulation_hz * TR_SPAN / layout->rate_hz;

    if (settings->frozen) {
        freeze_tanks(fdn, at_once);
    } else {
        set_tanks(fdn, settings, envelope, at_once);
    }
    schedule_early_tank(fdn, envelope, settings->frozen);
    for (size_t pair = 0; pair < TR_FDN_PAIRS; ++pair) {
        tr_oscillator_tune(&fdn->sways[pair], cycles_a_span * layout->sway_speeds[pair]);
    }
    tr_glide_aim(&fdn->sway_depth, WIDEST_SWAY * settings->modulation, at_once);
    tr_glide_aim(&fdn->shelf_speed, 1.0 - tr_damping_pole(settings->low_hz, layout->rate_hz),
                 at_once);
    tr_shell_set(&fdn->shell, settings->predelay_ms, settings->width, at_once);
}

static bool make_lines(tr_fdn *fdn)
{
    const tr_fdn_layout *const layout = &fdn->layout;
    size_t longest_scatter = 0;

    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        longest_scatter = tr_max_size(longest_scatter, layout->lengths[TR_FDN_SCATTER][line]);
        if (!tr_line_init(&fdn->smears[line], layout->lengths[TR_FDN_SMEAR][line]) ||
            !tr_line_init(&fdn->feeds[line], layout->lengths[TR_FDN_FEED][line])) {
            return false;
        }
    }
    return tr_line_init(&fdn->inputs[0], longest_scatter) &&
           tr_line_init(&fdn->inputs[1], longest_scatter) && tr_fdn_tank_init(&fdn->late, layout) &&
           tr_fdn_tank_init(&fdn->early, layout) && tr_shell_init(&fdn->shell, layout->rate_hz);
}

tr_fdn *tr_fdn_new(const tr_fdn_layout *layout, const tr_fdn_settings *settings)
{
    tr_fdn *const fdn = tr_resident_new(sizeof *fdn);

    if (!fdn) {
        return NULL;
    }
    fdn->layout = *layout;
    if (!make_lines(fdn)) {
        tr_fdn_free(fdn);
        return NULL;
    }
    for (size_t pair = 0; pair < TR_FDN_PAIRS; ++pair) {
        fdn->sways[pair] = tr_oscillator_at(layout->sway_phases[pair]);
    }
    fdn->sway_depth = fdn->shelf_speed = tr_glide_at(0.0F, TR_GLIDE_S, layout->rate_hz);
    apply(fdn, settings, true);
    return fdn;
}

void tr_fdn_free(tr_fdn *fdn)
{
    if (!fdn) {
        return;
    }
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        tr_line_release(&fdn->smears[line]);
        tr_line_release(&fdn->feeds[line]);
    }
    tr_line_release(&fdn->inputs[0]);
    tr_line_release(&fdn->inputs[1]);
    tr_fdn_tank_release(&fdn->late);
    tr_fdn_tank_release(&fdn->early);
    tr_shell_release(&fdn->shell);
    free(fdn);
}

void tr_fdn_set(tr_fdn *fdn, const tr_fdn_settings *settings)
{
    apply(fdn, settings, false);
}

/* Mixes `delayed` into the lines of the next stage, and points it at what they give back. */
static void diffuse(const float *delayed[TR_FDN_LINES], const float signs[TR_FDN_LINES],
                    tr_line lines[TR_FDN_LINES], const size_t lengths[TR_FDN_LINES])
{
    tr_fdn_span mixed;

    tr_fdn_mix(delayed, signs, &mixed);
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        tr_line_write(&lines[line], mixed.lines[line], TR_SPAN);
        delayed[line] = tr_line_back(&lines[line], TR_SPAN + lengths[line]);
    }
}

/* The half-angle formulas give a true rotation with no trigonometry. */
static void sway(tr_fdn *fdn, tr_fdn_drive *drive)
{
    const double depth = (double)tr_glide_skip(&fdn->sway_depth, TR_SPAN);

    for (size_t pair = 0; pair < TR_FDN_PAIRS; ++pair) {
        const double tangent = depth * fdn->sways[pair].sine;
        const double scale = 2.0 / (1.0 + tangent * tangent);
        const float cosine = (float)(scale - 1.0);
        const float sine = (float)(scale * tangent);

        drive->cosines[pair] = tr_ramp_between(fdn->cosines[pair], cosine);
        drive->sines[pair] = tr_ramp_between(fdn->sines[pair], sine);
        fdn->cosines[pair] = cosine;
        fdn->sines[pair] = sine;
        tr_oscillator_step(&fdn->sways[pair]);
    }
}

static void step(void *tank, const tr_stereo_span *in, tr_stereo_span *out)
{
    tr_fdn *const fdn = tank;
    const tr_fdn_layout *const layout = &fdn->layout;
    tr_fdn_drive drive;

    tr_line_write(&fdn->inputs[0], in->sides[0], TR_SPAN);
    tr_line_write(&fdn->inputs[1], in->sides[1], TR_SPAN);
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        drive.feeds[line] = tr_line_back(&fdn->inputs[line % TR_SIDES],
                                         TR_SPAN + layout->lengths[TR_FDN_SCATTER][line]);
    }
    diffuse(drive.feeds, layout->signs[TR_FDN_SCATTER], fdn->smears, layout->lengths[TR_FDN_SMEAR]);
    diffuse(drive.feeds, layout->signs[TR_FDN_SMEAR], fdn->feeds, layout->lengths[TR_FDN_FEED]);

    sway(fdn, &drive);
    drive.shelf_speed = tr_glide_skip(&fdn->shelf_speed, TR_SPAN);
    tr_fdn_tank_step(&fdn->late, &drive, out);
    if (fdn->early_spans > 0) {
        tr_fdn_tank_step(&fdn->early, &drive, out);
        if (fdn->early_spans != SIZE_MAX) {
            --fdn->early_spans;
        }
    }
}

void tr_fdn_run(tr_fdn *fdn, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                size_t frames)
{
    tr_shell_run(&fdn->shell, step, fdn, in, out, frames);
}
