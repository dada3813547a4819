#include "dsp/effects/fdn.h"

#include "base/cpu.h"
#include "dsp/effects/fdn_kernels.h"
#include "dsp/effects/oscillator.h"

/* The tangent of half the widest angle that a pair of lines is turned through. */
static const double DEEPEST_LFO = 0.6;

/* The early tank stops once it has gone unfed for this many of its decay times. */
static const double RINGS_TO_SILENCE = 2.5;

enum {
    DELAY_LINES = TR_SIDES + 4 * TR_FDN_LINES
};

struct tr_fdn {
    tr_fdn_kernel *kernel;
    tr_shell shell;
    tr_glide start_share; /* of every coefficient */
    tr_glide lfo_depth;
    tr_oscillator lfos[TR_FDN_PAIRS];
    size_t early_spans; /* left to run; SIZE_MAX while it is fed or frozen */
    tr_fdn_network network;
    double power[TR_POWER_BANDS];
    tr_arena
        arena; /* holds this struct and the lines: in small pages, a period touches a hundred */
};

static void set_line(const tr_fdn *fdn, tr_fdn_bank *bank, size_t place, tr_fdn_filter filter,
                     double feed_gain)
{
    const double values[TR_FDN_COEFFICIENTS] = {
        [TR_FDN_SHELF_POLE] = filter.shelf_pole,
        [TR_FDN_LIFT] = filter.lift,
        [TR_FDN_GAIN] = filter.loss.gain * (1.0 - filter.loss.pole),
        [TR_FDN_POLE] = filter.loss.pole,
        [TR_FDN_FEED_GAIN] = feed_gain,
    };

    for (size_t k = 0; k < TR_FDN_COEFFICIENTS; ++k) {
        float *const start = &bank->starts[k][place];
        float *const target = &bank->targets[k][place];

        *start = *target + fdn->start_share.value * (*start - *target);
        *target = (float)values[k];
    }
}

/* The tanks have the same echoes with the same colour, so that they add in phase. */
static void set_tanks(tr_fdn *fdn, const tr_fdn_design *design, bool frozen, bool at_once)
{
    tr_fdn_network *const network = &fdn->network;

    for (size_t place = 0; place < TR_FDN_LINES; ++place) {
        const size_t line = tr_fdn_line_at(place);
        const double gain =
            frozen ? 0.0 : design->level * (double)network->layout.signs[TR_FDN_FEED][line];
        const tr_fdn_filter lossless = {design->tank[line].shelf_pole, .loss.gain = 1.0};
        tr_fdn_filter early = design->tank[line];

        early.loss.gain *= design->early_tank[line];
        set_line(fdn, &network->feed, place, design->feed[line], 0.0);
        set_line(fdn, &network->late, place, frozen ? lossless : design->tank[line], gain);
        set_line(fdn, &network->early, place, frozen ? lossless : early,
                 gain * design->early_feed[line]);
    }
    tr_glide_fade_out(&fdn->start_share);
    tr_glide_aim(&fdn->start_share, 0.0, at_once);
}

static void schedule_early_tank(tr_fdn *fdn, tr_fdn_envelope envelope, bool frozen)
{
    const double ring_s = envelope.late_rt_s / (TR_EARLY_SPEED - 1.0) +
                          tr_fdn_total_s(&fdn->network.layout, TR_FDN_TANK) / TR_FDN_LINES +
                          TR_GLIDE_S;

    if (envelope.early != 0.0 || (frozen && fdn->early_spans > 0)) {
        fdn->early_spans = SIZE_MAX;
    } else if (fdn->early_spans > 0) {
        fdn->early_spans =
            tr_frames(RINGS_TO_SILENCE * ring_s, fdn->network.layout.rate_hz) / TR_SPAN;
    }
}

void tr_fdn_set(tr_fdn *fdn, const tr_fdn_settings *settings, bool at_once)
{
    const tr_fdn_layout *const layout = &fdn->network.layout;
    const tr_fdn_envelope envelope =
        tr_fdn_envelope_for(settings->rt_s, settings->edt_s, layout->lag_s);

    /* Frozen, the angles stand still: each trip would scatter a note further from its pitch. */
    const double cycles_a_span =
        settings->frozen ? 0.0 : settings->modulation_hz * TR_SPAN / layout->rate_hz;
    tr_fdn_design design;

    tr_fdn_design_for(layout, settings, envelope, &design);
    tr_fdn_design_power(&design, layout->rate_hz, fdn->power);
    fdn->start_share.length =
        tr_loss_glide_frames(settings->frozen, settings->rt_s, layout->rate_hz);
    set_tanks(fdn, &design, settings->frozen, at_once);
    schedule_early_tank(fdn, envelope, settings->frozen);
    for (size_t pair = 0; pair < TR_FDN_PAIRS; ++pair) {
        tr_oscillator_tune(&fdn->lfos[pair], cycles_a_span * layout->lfo_speeds[pair]);
    }
    tr_glide_aim(&fdn->lfo_depth, DEEPEST_LFO * settings->modulation, at_once);
    tr_shell_set(&fdn->shell, settings->predelay_ms, settings->width, at_once);
}

/* The inputs, then the lines of each stage. */
static tr_delay_line *line_at(tr_fdn_network *network, size_t index, size_t *length)
{
    tr_delay_line *const stages[] = {network->smears, network->feed.lines, network->late.lines,
                                     network->early.lines};
    const tr_fdn_stage lengths[] = {TR_FDN_SMEAR, TR_FDN_FEED, TR_FDN_TANK, TR_FDN_TANK};

    if (index >= TR_SIDES) {
        const size_t stage = (index - TR_SIDES) / TR_FDN_LINES;
        const size_t line = (index - TR_SIDES) % TR_FDN_LINES;

        *length = network->layout.lengths[lengths[stage]][line];
        return &stages[stage][line];
    }
    *length = 0;
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        *length = tr_max_size(*length, network->layout.lengths[TR_FDN_SCATTER][line]);
    }
    return &network->inputs[index];
}

static bool make_lines(tr_fdn *fdn)
{
    for (size_t i = 0, length = 0; i < DELAY_LINES; ++i) {
        tr_delay_line *const line = line_at(&fdn->network, i, &length);

        if (!tr_delay_line_init_in(line, length, &fdn->arena)) {
            return false;
        }
    }
    return tr_shell_init(&fdn->shell, fdn->network.layout.rate_hz);
}

static void start_lfos(tr_fdn *fdn)
{
    for (size_t pair = 0; pair < TR_FDN_PAIRS; ++pair) {
        tr_oscillator_start(&fdn->lfos[pair], fdn->network.layout.lfo_phases[pair]);
    }
}

tr_fdn *tr_fdn_new(const tr_fdn_layout *layout, const tr_fdn_settings *settings)
{
    tr_arena arena = {.packed = true};
    tr_fdn *const fdn = tr_arena_take(&arena, 1, sizeof *fdn);

    if (!fdn) {
        return NULL;
    }
    fdn->arena = arena;
    fdn->network.layout = *layout;
    if (!make_lines(fdn)) {
        tr_fdn_free(fdn);
        return NULL;
    }
    start_lfos(fdn);
    fdn->kernel = TR_WIDEST(tr_fdn_kernel);
    fdn->start_share = fdn->lfo_depth = tr_glide_at(0.0F, TR_GLIDE_S, layout->rate_hz);
    tr_fdn_set(fdn, settings, true);
    return fdn;
}

void tr_fdn_free(tr_fdn *fdn)
{
    if (fdn) {
        tr_arena arena = fdn->arena;

        tr_shell_release(&fdn->shell);
        tr_arena_release(&arena);
    }
}

void tr_fdn_clear(tr_fdn *fdn)
{
    tr_fdn_bank *const banks[] = {&fdn->network.feed, &fdn->network.late, &fdn->network.early};

    for (size_t i = 0, length = 0; i < DELAY_LINES; ++i) {
        tr_delay_line_clear(line_at(&fdn->network, i, &length));
    }
    for (size_t i = 0; i < TR_COUNT(banks); ++i) {
        memset(banks[i]->shelf_states, 0, sizeof banks[i]->shelf_states);
        memset(banks[i]->loss_states, 0, sizeof banks[i]->loss_states);
    }
    tr_shell_clear(&fdn->shell);
    start_lfos(fdn);
}

const double *tr_fdn_power(const tr_fdn *fdn)
{
    return fdn->power;
}

/* The half-angle formulas give a true rotation with no trigonometry. */
static void run_lfos(tr_fdn *fdn)
{
    tr_fdn_network *const network = &fdn->network;
    const double depth = (double)tr_glide_skip(&fdn->lfo_depth, TR_SPAN);

    for (size_t pair = 0; pair < TR_FDN_PAIRS; ++pair) {
        const double tangent = depth * fdn->lfos[pair].sine;
        const double scale = 2.0 / (1.0 + tangent * tangent);

        network->cosines[0][pair] = network->cosines[1][pair];
        network->sines[0][pair] = network->sines[1][pair];
        network->cosines[1][pair] = (float)(scale - 1.0);
        network->sines[1][pair] = (float)(scale * tangent);
        tr_oscillator_step(&fdn->lfos[pair]);
    }
}

static void step(void *tank, const tr_stereo_span *in, tr_stereo_span *out)
{
    tr_fdn *const fdn = tank;

    run_lfos(fdn);
    fdn->network.start_share = tr_ramp_next(&fdn->start_share);
    fdn->network.early_runs = fdn->early_spans > 0;
    fdn->kernel(&fdn->network, in, out);
    fdn->early_spans -= fdn->early_spans > 0 && fdn->early_spans != SIZE_MAX;
}

void tr_fdn_run(tr_fdn *fdn, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                size_t frames)
{
    tr_shell_run(&fdn->shell, step, fdn, in, out, frames);
}

void tr_fdn_skip(tr_fdn *fdn, size_t frames)
{
    const size_t steps = tr_shell_skip(&fdn->shell, frames);

    for (size_t pair = 0; steps > 0 && pair < TR_FDN_PAIRS; ++pair) {
        tr_oscillator_skip(&fdn->lfos[pair], steps - 1);
    }
    if (steps > 0) {
        run_lfos(fdn);
    }
}
