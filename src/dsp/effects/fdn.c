#include "dsp/effects/fdn.h"

#include "base/resident.h"
#include "dsp/effects/fdn_tank.h"
#include "dsp/effects/oscillator.h"

/* The tangent of half the widest angle that a pair of lines is turned through. */
static const double DEEPEST_LFO = 0.6;

/* The early tank stops once it has gone unfed for this many of its decay times. */
static const double RINGS_TO_SILENCE = 2.5;

struct tr_fdn {
    tr_fdn_layout layout;
    tr_shell shell;
    tr_delay_line inputs[TR_SIDES];
    tr_delay_line smears[TR_FDN_LINES];
    tr_delay_line feeds[TR_FDN_LINES];
    tr_fdn_filters feed_filters;
    tr_oscillator lfos[TR_FDN_PAIRS];
    float cosines[TR_FDN_PAIRS];
    float sines[TR_FDN_PAIRS];
    tr_glide lfo_depth;
    tr_fdn_tank late;
    tr_fdn_tank early;
    size_t early_spans; /* left to run; SIZE_MAX while it is fed or frozen */
    double power[TR_POWER_BANDS];
};

/* The tanks have the same echoes with the same colour, so that they add in phase. */
static void set_tanks(tr_fdn *fdn, const tr_fdn_design *design, bool frozen, bool at_once)
{
    tr_fdn_filter late[TR_FDN_LINES];
    tr_fdn_filter early[TR_FDN_LINES];

    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        const double gain =
            frozen ? 0.0 : design->level * (double)fdn->layout.signs[TR_FDN_FEED][line];

        late[line] = early[line] = design->tank[line];
        early[line].loss.gain *= design->early_tank[line];
        if (frozen) {
            late[line] = early[line] = (tr_fdn_filter){late[line].shelf_pole, .loss.gain = 1.0};
        }
        tr_glide_aim(&fdn->late.feed_gains[line], gain, at_once);
        tr_glide_aim(&fdn->early.feed_gains[line], gain * design->early_feed[line], at_once);
    }
    tr_fdn_filters_set(&fdn->feed_filters, design->feed, at_once);
    tr_fdn_filters_set(&fdn->late.filters, late, at_once);
    tr_fdn_filters_set(&fdn->early.filters, early, at_once);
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

void tr_fdn_set(tr_fdn *fdn, const tr_fdn_settings *settings, bool at_once)
{
    const tr_fdn_layout *const layout = &fdn->layout;
    const tr_envelope envelope = tr_envelope_for(settings->rt_s, settings->edt_s, layout->lag_s);
    const double cycles_a_span = settings->modulation_hz * TR_SPAN / layout->rate_hz;
    tr_fdn_design design;

    tr_fdn_design_for(layout, settings, envelope, &design);
    tr_fdn_design_power(&design, layout->rate_hz, fdn->power);
    set_tanks(fdn, &design, settings->frozen, at_once);
    schedule_early_tank(fdn, envelope, settings->frozen);
    for (size_t pair = 0; pair < TR_FDN_PAIRS; ++pair) {
        tr_oscillator_tune(&fdn->lfos[pair], cycles_a_span * layout->lfo_speeds[pair]);
    }
    tr_glide_aim(&fdn->lfo_depth, DEEPEST_LFO * settings->modulation, at_once);
    tr_shell_set(&fdn->shell, settings->predelay_ms, settings->width, at_once);
}

static bool make_lines(tr_fdn *fdn)
{
    const tr_fdn_layout *const layout = &fdn->layout;
    size_t longest_scatter = 0;

    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        longest_scatter = tr_max_size(longest_scatter, layout->lengths[TR_FDN_SCATTER][line]);
        if (!tr_delay_line_init(&fdn->smears[line], layout->lengths[TR_FDN_SMEAR][line]) ||
            !tr_delay_line_init(&fdn->feeds[line], layout->lengths[TR_FDN_FEED][line])) {
            return false;
        }
    }
    return tr_delay_line_init(&fdn->inputs[0], longest_scatter) &&
           tr_delay_line_init(&fdn->inputs[1], longest_scatter) &&
           tr_fdn_tank_init(&fdn->late, layout) && tr_fdn_tank_init(&fdn->early, layout) &&
           tr_shell_init(&fdn->shell, layout->rate_hz);
}

static void start_lfos(tr_fdn *fdn)
{
    for (size_t pair = 0; pair < TR_FDN_PAIRS; ++pair) {
        tr_oscillator_start(&fdn->lfos[pair], fdn->layout.lfo_phases[pair]);
    }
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
    start_lfos(fdn);
    fdn->feed_filters = tr_fdn_filters_at(layout->rate_hz);
    fdn->lfo_depth = tr_glide_at(0.0F, TR_GLIDE_S, layout->rate_hz);
    tr_fdn_set(fdn, settings, true);
    return fdn;
}

void tr_fdn_free(tr_fdn *fdn)
{
    if (!fdn) {
        return;
    }
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        tr_delay_line_release(&fdn->smears[line]);
        tr_delay_line_release(&fdn->feeds[line]);
    }
    tr_delay_line_release(&fdn->inputs[0]);
    tr_delay_line_release(&fdn->inputs[1]);
    tr_fdn_tank_release(&fdn->late);
    tr_fdn_tank_release(&fdn->early);
    tr_shell_release(&fdn->shell);
    free(fdn);
}

void tr_fdn_clear(tr_fdn *fdn)
{
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        tr_delay_line_clear(&fdn->smears[line]);
        tr_delay_line_clear(&fdn->feeds[line]);
        tr_delay_line_clear(&fdn->late.lines[line]);
        tr_delay_line_clear(&fdn->early.lines[line]);
    }
    tr_delay_line_clear(&fdn->inputs[0]);
    tr_delay_line_clear(&fdn->inputs[1]);
    tr_fdn_filters_clear(&fdn->feed_filters);
    tr_fdn_filters_clear(&fdn->late.filters);
    tr_fdn_filters_clear(&fdn->early.filters);
    tr_shell_clear(&fdn->shell);
    start_lfos(fdn);
}

const double *tr_fdn_power(const tr_fdn *fdn)
{
    return fdn->power;
}

/* Mixes `delayed` into the lines of the next stage, and points it at what they give back. */
static void diffuse(const float *delayed[TR_FDN_LINES], const float signs[TR_FDN_LINES],
                    tr_delay_line lines[TR_FDN_LINES], const size_t lengths[TR_FDN_LINES])
{
    tr_fdn_span mixed;

    tr_fdn_mix(delayed, signs, &mixed);
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        tr_delay_line_write(&lines[line], mixed.lines[line], TR_SPAN);
        delayed[line] = tr_delay_line_back(&lines[line], TR_SPAN + lengths[line]);
    }
}

/* The half-angle formulas give a true rotation with no trigonometry. */
static void run_lfos(tr_fdn *fdn, tr_fdn_drive *drive)
{
    const double depth = (double)tr_glide_skip(&fdn->lfo_depth, TR_SPAN);

    for (size_t pair = 0; pair < TR_FDN_PAIRS; ++pair) {
        const double tangent = depth * fdn->lfos[pair].sine;
        const double scale = 2.0 / (1.0 + tangent * tangent);
        const float cosine = (float)(scale - 1.0);
        const float sine = (float)(scale * tangent);

        drive->cosines[pair] = tr_ramp_between(fdn->cosines[pair], cosine);
        drive->sines[pair] = tr_ramp_between(fdn->sines[pair], sine);
        fdn->cosines[pair] = cosine;
        fdn->sines[pair] = sine;
        tr_oscillator_step(&fdn->lfos[pair]);
    }
}

static void step(void *tank, const tr_stereo_span *in, tr_stereo_span *out)
{
    tr_fdn *const fdn = tank;
    const tr_fdn_layout *const layout = &fdn->layout;
    const float *delayed[TR_FDN_LINES];
    tr_fdn_drive drive;

    tr_delay_line_write(&fdn->inputs[0], in->sides[0], TR_SPAN);
    tr_delay_line_write(&fdn->inputs[1], in->sides[1], TR_SPAN);
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        delayed[line] = tr_delay_line_back(&fdn->inputs[line % TR_SIDES],
                                           TR_SPAN + layout->lengths[TR_FDN_SCATTER][line]);
    }
    diffuse(delayed, layout->signs[TR_FDN_SCATTER], fdn->smears, layout->lengths[TR_FDN_SMEAR]);
    diffuse(delayed, layout->signs[TR_FDN_SMEAR], fdn->feeds, layout->lengths[TR_FDN_FEED]);
    tr_fdn_filters_run(&fdn->feed_filters, delayed, &drive.feed);

    run_lfos(fdn, &drive);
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
