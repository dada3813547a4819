#include "dsp/effects/fdn.h"

#include "dsp/effects/fdn_kernel.h"
#include "dsp/effects/oscillator.h"
#include "dsp/effects/vector.h"

/* The tangent of half the widest angle that a pair of lines is turned through. */
static const double DEEPEST_LFO = 0.6;

/* The early tank stops once it has gone unfed for this many of its decay times. */
static const double RINGS_TO_SILENCE = 2.5;

/* With these the tank's mix is not its own inverse. */
static const float LOOP_SIGNS[TR_FDN_LINES] = {1, -1, 1,  1, -1, 1, -1, -1,
                                               1, 1,  -1, 1, 1,  1, -1, 1};

/* 1 / sqrt(TR_FDN_LINES), which makes a mix orthogonal. */
static const float UNIT_SCALE = 0.25F;

struct tr_fdn {
    tr_shell shell; /* packed: in small pages, a period touches a hundred */
    tr_fdn_step *kernel;
    tr_glide start_share; /* of every coefficient */
    tr_glide lfo_depth;
    size_t early_spans; /* left to run; SIZE_MAX while it is fed or frozen */
    tr_oscillator lfos[TR_FDN_PAIRS];
    tr_fdn_network network;
    tr_fdn_layout layout;
    double power[TR_POWER_BANDS];
};

static void set_line(const tr_fdn *fdn, tr_fdn_filters *bank, size_t place, tr_fdn_filter filter,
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
            frozen ? 0.0 : design->level * (double)fdn->layout.signs[TR_FDN_FEED][line];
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

/* Lays a stage's lines end to end from `back`, and returns where they end. */
static size_t lay_lines(tr_fdn *fdn, tr_fdn_stage stage, size_t back)
{
    const size_t *const lengths = fdn->layout.lengths[stage];
    uint32_t *const writes = fdn->network.writes[stage];
    const size_t count = stage == TR_FDN_SCATTER ? TR_SIDES : TR_FDN_LINES;

    for (size_t first = 0; first < count; ++first) {
        size_t longest = 0;

        for (size_t line = first; line < TR_FDN_LINES; line += count) {
            writes[line] = (uint32_t)back;
            longest = tr_max_size(longest, lengths[line]);
        }

        /* Only the tank is read before it is written, and so needs no span between its lines. */
        back += (longest + TR_SPAN - 1) / TR_SPAN * TR_SPAN + (stage == TR_FDN_TANK ? 0 : TR_SPAN);
    }
    return back;
}

static void make_network(tr_fdn *fdn)
{
    const tr_fdn_layout *const layout = &fdn->layout;
    tr_fdn_network *const network = &fdn->network;
    const size_t tank_end = lay_lines(fdn, TR_FDN_TANK, 0);
    size_t end = tank_end + TR_SPAN; /* the diffuser writes before the tank's last line is read */

    for (tr_fdn_stage stage = TR_FDN_SCATTER; stage <= TR_FDN_FEED; ++stage) {
        end = lay_lines(fdn, stage, end);
    }
    for (tr_fdn_stage stage = 0; stage < TR_FDN_STAGES; ++stage) {
        const uint32_t *const writes = network->writes[stage == TR_FDN_TAP ? TR_FDN_TANK : stage];
        const float *const signs = stage == TR_FDN_TANK ? LOOP_SIGNS : layout->signs[stage];
        const float scale = stage == TR_FDN_TAP ? UNIT_SCALE * (float)M_SQRT2 : UNIT_SCALE;

        for (size_t k = 0; k < TR_FDN_LINES; ++k) {
            const size_t line =
                stage == TR_FDN_FEED || stage == TR_FDN_TANK ? tr_fdn_line_at(k) : k;

            network->reads[stage][k] = writes[line] + (uint32_t)layout->lengths[stage][line];
            network->gains[stage][k] = scale * signs[k];
        }
    }
    network->ring = tr_delay_line_new(end, &fdn->shell.arena);
    network->early_ring = tr_delay_line_new(tank_end, &fdn->shell.arena);
}

static void start_lfos(tr_fdn *fdn)
{
    for (size_t pair = 0; pair < TR_FDN_PAIRS; ++pair) {
        tr_oscillator_start(&fdn->lfos[pair], fdn->layout.lfo_phases[pair]);
    }
}

/* The half-angle formulas give a true rotation with no trigonometry. */
static void run_lfos(tr_fdn *fdn)
{
    tr_fdn_network *const network = &fdn->network;
    const double depth = (double)tr_glide_skip(&fdn->lfo_depth, TR_SPAN);

    memcpy(network->cosines[0], network->cosines[1], sizeof network->cosines[0]);
    memcpy(network->sines[0], network->sines[1], sizeof network->sines[0]);
    for (size_t pair = 0; pair < TR_FDN_PAIRS; ++pair) {
        const double tangent = depth * fdn->lfos[pair].sine;
        const double scale = 2.0 / (1.0 + tangent * tangent);

        network->cosines[1][2 * pair] = network->cosines[1][2 * pair + 1] = (float)(scale - 1.0);
        network->sines[1][2 * pair] = (float)(-scale * tangent);
        network->sines[1][2 * pair + 1] = (float)(scale * tangent);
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

tr_fdn *tr_fdn_new(const tr_fdn_layout *layout, const tr_fdn_settings *settings)
{
    tr_fdn *const fdn = tr_shell_new(sizeof *fdn, true, step, layout->rate_hz);

    if (fdn) {
        fdn->layout = *layout;
        make_network(fdn);
    }
    if (!fdn || fdn->shell.arena.failed) {
        tr_arena_release(fdn);
        return NULL;
    }
    start_lfos(fdn);
    fdn->kernel = TR_WIDEST_512(tr_fdn_step);
    fdn->start_share = fdn->lfo_depth = tr_glide_at(0.0F, TR_GLIDE_S, layout->rate_hz);
    tr_fdn_set(fdn, settings, true);
    return fdn;
}

bool tr_fdn_clear(void *effect)
{
    tr_fdn *const fdn = effect;
    tr_fdn_filters *const banks[] = {&fdn->network.feed, &fdn->network.late, &fdn->network.early};

    for (size_t i = 0; i < TR_COUNT(banks); ++i) {
        memset(banks[i]->shelf_states, 0, sizeof banks[i]->shelf_states);
        memset(banks[i]->loss_states, 0, sizeof banks[i]->loss_states);
    }
    tr_shell_clear(&fdn->shell);
    start_lfos(fdn);
    return true;
}

const double *tr_fdn_power(const tr_fdn *fdn)
{
    return fdn->power;
}

void tr_fdn_run(void *effect, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                size_t frames)
{
    tr_fdn *const fdn = effect;
    const tr_fdn_network *const network = &fdn->network;

    /* The kernel asks for each next span, but a sleep between periods can undo that. */
    tr_prefetch(fdn, offsetof(tr_fdn, network.early));
    for (tr_fdn_stage stage = 0; stage < TR_FDN_STAGES; ++stage) {
        for (size_t line = 0; line < TR_FDN_LINES; ++line) {
            tr_prefetch(tr_delay_line_back(&network->ring, network->reads[stage][line]),
                        (TR_SPAN + 1) * sizeof(float));
        }
    }
    tr_shell_run(&fdn->shell, in, out, frames);
}

void tr_fdn_skip(void *effect, size_t frames)
{
    tr_fdn *const fdn = effect;
    const size_t steps = tr_shell_skip(&fdn->shell, frames);

    for (size_t pair = 0; steps > 0 && pair < TR_FDN_PAIRS; ++pair) {
        tr_oscillator_skip(&fdn->lfos[pair], steps - 1);
    }
    if (steps > 0) {
        run_lfos(fdn);
    }
}
