#include "acoustics/reshape/octave_solver.h"

#include "base/maths.h"

#include <string.h>

enum {
    PIECES_PER_HOP = 32, /* at the onset */
    PIECE_GROWTH = 10,   /* later, a piece lasts this share of the time before it */
    WEIGHT_POINTS = 4,   /* in each band */
    MOST_ITERATIONS = 16,
    SEARCH_STEPS = 3, /* each half as long as the one before */
    MOST_SEARCH_ROUNDS = 4
};

static const double SETTLING_S = 0.1;  /* the filters run this long before the onset */
static const double LOWEST_DB = -30.0; /* below the span of T20 */

static const double MOST_CORRECTION = 2.0; /* times the nominal stretch, either way */

/* These three are natural logarithms of times. */
static const double SETTLED = 0.015;
static const double LONGEST_STEP = 0.2;
static const double NO_FIT_ERROR = -1.0;

static const double WORTHWHILE = 0.7;  /* an error must be predicted to shrink to this share */
static const double SLACK_SHARE = 0.3; /* of the tolerance: an error that is left as it is */
static const double DAMPING = 0.8;
static const double BROADBAND_WEIGHT = 4.0; /* of its error, against an octave's */

/* A stretch colours the tail, so under RT alone it is weighed against an error within tolerance. */
static const double STRETCH_WEIGHT = 0.5;
static const double EXCESS_WEIGHT = 5.0;

/* The power response of a sixth-order Butterworth band-pass. */
static double filter_power(tr_band band, double hz)
{
    const double detuning =
        (hz * hz - band.low_hz * band.high_hz) / (hz * (band.high_hz - band.low_hz));

    return 1.0 / (1.0 + pow(detuning, 6.0));
}

static void weigh_bands(tr_octave_predictor *predictor)
{
    const tr_band_grid *const grid = &predictor->model->grid;

    for (size_t b = 0; b < grid->bands; ++b) {
        for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
            const tr_band octave = tr_band_at(TR_BANDS_OCTAVE, o);
            double sum = 0.0;

            for (size_t p = 0; p < WEIGHT_POINTS; ++p) {
                sum += filter_power(octave,
                                    tr_band_grid_hz(grid, b, ((double)p + 0.5) / WEIGHT_POINTS));
            }
            predictor->weight[b][o] = (float)(sum / WEIGHT_POINTS);
        }
        predictor->weight[b][TR_BANK_BROADBAND] = 1.0F;
    }
}

void tr_octave_predictor_init(tr_octave_predictor *predictor, const tr_room_model *model,
                              size_t frames)
{
    const size_t shortest = tr_max_size(model->grid.hop / PIECES_PER_HOP, 1);

    *predictor = (tr_octave_predictor){.model = model};
    weigh_bands(predictor);
    for (size_t frame = 0; frame < frames && predictor->pieces < TR_OCTAVE_PIECES;) {
        for (size_t o = 0; o < TR_BANK_OUTPUTS; ++o) {
            predictor->detail[predictor->pieces][o] = 1.0F;
        }
        frame = tr_min_size(frame + tr_max_size(shortest, frame / PIECE_GROWTH), frames);
        predictor->edge[++predictor->pieces] = frame;
    }
}

/* The energy that the band envelopes alone give each output in one piece. */
static void envelope_energy(const tr_octave_predictor *predictor, const tr_band_warp *warp,
                            size_t piece, double energy[TR_BANK_OUTPUTS])
{
    const tr_band_grid *const grid = &predictor->model->grid;
    const double frames = (double)(predictor->edge[piece + 1] - predictor->edge[piece]);
    const double middle = (double)predictor->edge[piece] + 0.5 * frames;
    const double scale = frames / tr_square((double)grid->hop); /* by Parseval's theorem */

    for (size_t o = 0; o < TR_BANK_OUTPUTS; ++o) {
        energy[o] = 0.0;
    }
    for (size_t b = 0; b < grid->bands; ++b) {
        const double level_db = tr_room_model_level_db(predictor->model, warp, b, middle);
        const double band_energy = scale * exp(level_db / TR_DB_PER_NEPER);

        for (size_t o = 0; o < TR_BANK_OUTPUTS; ++o) {
            energy[o] += (double)predictor->weight[b][o] * band_energy;
        }
    }
}

void tr_octave_predictor_measure(tr_octave_predictor *predictor, const tr_audio *result,
                                 const tr_band_warp *warp, size_t frames)
{
    const size_t onset = predictor->model->grid.onset;
    const size_t lead = tr_min_size(onset, tr_frames(SETTLING_S, result->rate_hz));
    const size_t end = tr_min_size(frames, result->frames - onset);
    const size_t *const edge = predictor->edge;
    double energy[TR_OCTAVE_PIECES][TR_BANK_OUTPUTS] = {{0.0}};
    size_t pieces = 0;

    while (pieces < predictor->pieces && edge[pieces + 1] <= end) {
        ++pieces;
    }
    for (size_t c = 0; c < result->channels; ++c) {
        const float *const samples = result->samples[c] + onset;
        tr_octave_bank bank = tr_octave_bank_for(result->rate_hz);
        double unused[TR_BANK_OUTPUTS] = {0.0};

        tr_octave_bank_add_energy(&bank, samples - lead, lead, unused);
        for (size_t i = 0; i < pieces; ++i) {
            tr_octave_bank_add_energy(&bank, samples + edge[i], edge[i + 1] - edge[i], energy[i]);
        }
    }
    for (size_t i = 0; i < pieces; ++i) {
        double smooth[TR_BANK_OUTPUTS];

        envelope_energy(predictor, warp, i, smooth);
        for (size_t o = 0; o < TR_BANK_OUTPUTS; ++o) {
            predictor->detail[i][o] = smooth[o] > 0.0 ? (float)(energy[i][o] / smooth[o]) : 0.0F;
        }
    }
}

void tr_octave_predictor_times(const tr_octave_predictor *predictor, const tr_band_warp *warp,
                               double t20_s[TR_BANK_OUTPUTS])
{
    double remaining[TR_OCTAVE_PIECES + 1][TR_BANK_OUTPUTS] = {{0.0}};
    tr_schroeder curve;

    for (size_t i = predictor->pieces; i-- > 0;) {
        envelope_energy(predictor, warp, i, remaining[i]);
        for (size_t o = 0; o < TR_BANK_OUTPUTS; ++o) {
            remaining[i][o] =
                remaining[i + 1][o] + (double)predictor->detail[i][o] * remaining[i][o];
        }
    }

    curve.rate_hz = predictor->model->grid.audio->rate_hz;
    for (size_t o = 0; o < TR_BANK_OUTPUTS; ++o) {
        const double total_db = tr_power_to_db(remaining[0][o]);

        curve.count = 0;
        for (size_t i = 0; i <= predictor->pieces && (i == 0 || curve.level_db[i - 1] > LOWEST_DB);
             ++i) {
            curve.frame[i] = predictor->edge[i];
            curve.level_db[curve.count++] = tr_power_to_db(remaining[i][o]) - total_db;
        }

        const tr_decay_fit fit = tr_schroeder_fit(&curve, tr_decay_span_of(TR_FIGURE_T20));

        t20_s[o] = fit.found ? fit.time_s : (double)NAN;
    }
}

static double error_of(double time_s, double target_s)
{
    if (!(target_s > 0.0)) {
        return 0.0;
    }
    return isnan(time_s) ? NO_FIT_ERROR : log(time_s / target_s);
}

/* One set of stretches, with its predicted errors. */
typedef struct {
    double stretch[TR_OCTAVE_BANDS];
    double error[TR_OCTAVE_BANDS];
    double broadband_s;
    double drift; /* of the broadband T20 from where it started, if it is to be kept */
    double cost;
} stretch_trial;

static double octave_cost(const tr_octave_goal *goal, const stretch_trial *trial, size_t octave)
{
    const double error = fabs(trial->error[octave]);

    if (!goal->keeps_broadband) {
        return tr_square(error);
    }
    return tr_square(error) + tr_square(EXCESS_WEIGHT * fmax(error - goal->tolerance, 0.0)) +
           tr_square(STRETCH_WEIGHT * log(trial->stretch[octave] / goal->nominal[octave]));
}

static void evaluate(const tr_octave_predictor *predictor, const tr_octave_goal *goal,
                     tr_band_warp warp, double broadband_s, stretch_trial *trial)
{
    double t20_s[TR_BANK_OUTPUTS];

    tr_band_warp_stretch(&warp, &predictor->model->grid, trial->stretch);
    tr_octave_predictor_times(predictor, &warp, t20_s);
    trial->broadband_s = t20_s[TR_BANK_BROADBAND];
    trial->drift = goal->keeps_broadband ? error_of(trial->broadband_s, broadband_s) : 0.0;
    trial->cost = tr_square(BROADBAND_WEIGHT * trial->drift);
    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        trial->error[o] = error_of(t20_s[o], goal->t20_s[o]);
        trial->cost += octave_cost(goal, trial, o);
    }
}

static double moved_stretch(const tr_octave_goal *goal, size_t octave, double stretch, double step)
{
    return tr_clamp(stretch * exp(step), goal->nominal[octave] / MOST_CORRECTION,
                    goal->nominal[octave] * MOST_CORRECTION);
}

/* Steps each octave towards an error of `shared`. Returns false once nothing moves. */
static bool take_step(const tr_octave_goal *goal, double shared, stretch_trial *trial)
{
    const double slack = SLACK_SHARE * goal->tolerance;
    double longest = fabs(trial->drift);

    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        const double wanted = shared - trial->error[o];
        const double step =
            isnan(goal->t20_s[o]) ? 0.0 : DAMPING * (wanted - tr_clamp(wanted, -slack, slack));
        const double last = trial->stretch[o];

        trial->stretch[o] =
            moved_stretch(goal, o, last, tr_clamp(step, -LONGEST_STEP, LONGEST_STEP));
        longest = fmax(longest, fabs(log(trial->stretch[o] / last)));
    }
    return longest > SETTLED;
}

/* Whether an octave has a target, and it or a neighbour that it overlaps is off. */
static bool is_worth_moving(const tr_octave_goal *goal, const stretch_trial *trial, size_t octave)
{
    bool is_off = false;

    for (size_t o = tr_max_size(octave, 1) - 1; o <= octave + 1 && o < TR_OCTAVE_BANDS; ++o) {
        is_off |= fabs(trial->error[o]) > goal->tolerance;
    }
    return is_off && !isnan(goal->t20_s[octave]);
}

/* One round of a compass search: tries a step each way in each octave. False if none helps. */
static bool search_around(const tr_octave_predictor *predictor, const tr_octave_goal *goal,
                          const tr_band_warp *warp, double broadband_s, double step,
                          stretch_trial *best)
{
    const double cost = best->cost;

    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        const stretch_trial centre = *best;

        for (int way = -1; way <= 1 && is_worth_moving(goal, &centre, o); way += 2) {
            stretch_trial trial = centre;

            trial.stretch[o] = moved_stretch(goal, o, centre.stretch[o], way * step);
            evaluate(predictor, goal, *warp, broadband_s, &trial);
            *best = trial.cost < best->cost ? trial : *best;
        }
    }
    return best->cost < cost;
}

/*
 * A short, low octave decays in a few steps, and its T20 jumps as one of them enters the span. So
 * a small stretch the other way can do what the iteration needs a large one for.
 */
static stretch_trial search_nearby(const tr_octave_predictor *predictor, const tr_octave_goal *goal,
                                   const tr_band_warp *warp, const stretch_trial *first)
{
    stretch_trial best = *first;

    for (int i = 0; i < SEARCH_STEPS; ++i) {
        for (int round = 0; round < MOST_SEARCH_ROUNDS; ++round) {
            if (!search_around(predictor, goal, warp, first->broadband_s, ldexp(LONGEST_STEP, -i),
                               &best)) {
                break;
            }
        }
    }
    return best;
}

bool tr_solve_stretches(const tr_octave_predictor *predictor, const tr_octave_goal *goal,
                        double share, tr_band_warp *warp)
{
    stretch_trial first;

    memcpy(first.stretch, warp->octave_stretch, sizeof(first.stretch));
    evaluate(predictor, goal, *warp, NAN, &first);

    stretch_trial last = first;
    stretch_trial best =
        goal->keeps_broadband ? search_nearby(predictor, goal, warp, &first) : first;
    double shared = 0.0; /* the error that every octave takes for the broadband T20's sake */
    bool helps = false;

    for (size_t i = 0; i < MOST_ITERATIONS && take_step(goal, shared, &last); ++i) {
        evaluate(predictor, goal, *warp, first.broadband_s, &last);
        shared -= DAMPING * last.drift;
        if (last.cost < best.cost) {
            best = last;
        }
    }
    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        helps = helps || (fabs(first.error[o]) > goal->tolerance &&
                          fabs(best.error[o]) < WORTHWHILE * fabs(first.error[o]));
        best.stretch[o] = first.stretch[o] * pow(best.stretch[o] / first.stretch[o], share);
    }
    tr_band_warp_stretch(warp, &predictor->model->grid, best.stretch);
    return helps;
}
