#include "acoustics/quality/events.h"

#include "acoustics/quality/grading.h"
#include "base/maths.h"

#include <string.h>

enum {
    GRID_BANDS = TR_OCTAVE_BANDS + 1,
    FIRST_BAND = 1,   /* 125 Hz: the octave under it is mostly rumble and single modes */
    SEARCH_STEPS = 4, /* of a refit that only ranks a candidate */
    SETTLING_STEPS = 16,
    REFINEMENTS = 3,
    LEAD_BLOCKS = 10,
    MODEL_FRAMES = 1024, /* a model's figures are read from a curve of this many points */
    FEWEST_WITNESSES = 3 /* octaves: a room's own long bass shows in fewer */
};

/* Its decay is over first, so its noise shows longest. */
static const tr_band TREBLE = {.low_hz = 11200.0, .high_hz = TR_HIGHEST_AUDIBLE_HZ};

/* The steady noise before the onset is the power of the quietest block of this length. */
static const double LEAD_BLOCK_S = 0.05;

static const double DEEPEST_DB = -90.0; /* under the start: no recorder's noise lies lower */
static const double EARLIEST_S = 0.09;  /* an event before this is like a room's own reflections */
static const double LATEST_S = 5.0;     /* automatic gain has recovered by then */
static const double MOST_REDUCTION_DB = 36.0; /* the range of a recorder's automatic gain */

/*
 * An event is accepted if it lowers the deviance by EARLY_EVIDENCE before GROUPED_S, or by
 * LATE_EVIDENCE after it. The Bayesian information criterion would accept 14, but real rooms with
 * no event reach 160 while their reflections come in groups, and 60 later.
 */
static const double GROUPED_S = 0.3;
static const double EARLY_EVIDENCE = 190.0;
static const double LATE_EVIDENCE = 80.0;

/* Of the room's misfit. A true gain curve explains more, and one that is read into a flutter less.
 */
static const double EXPLAINED_SHARE = 0.6;

/* A second slope may be the decay behind a direct sound, unless it is faint or outlasts the air's.
 */
static const double FAINT_DB = -15.0;
static const double AIR_DB_PER_S = 20.0; /* what air absorbs at 7 kHz (ISO 9613-1) */

static const double SAME_RATE = 1.3;           /* the scatter of a slow slope between octaves */
static const double LEAK_DB_PER_OCTAVE = 14.0; /* an octave's filter lets in less than this */

/* Sets the band's steady noise in front, and returns the mean power there. */
static double measure_lead(const tr_excerpt *excerpt, const tr_band_filter *filter,
                           tr_grid_band *band)
{
    const size_t block = tr_frames(LEAD_BLOCK_S, excerpt->energy.rate_hz);
    const size_t blocks = tr_min_size(excerpt->onset / block, LEAD_BLOCKS + 2);
    double power[LEAD_BLOCKS] = {0.0};
    double mean = 0.0;

    /* The filter settles in the first block, and the sound may rise in the last. */
    if (blocks < 4) {
        return 0.0;
    }
    tr_band_filter_add_blocks(filter, excerpt->part.samples[0] + excerpt->onset - blocks * block,
                              block, power, blocks - 2, block);
    for (size_t b = 0; b < blocks - 2; ++b) {
        mean += power[b] / (double)(blocks - 2);
    }
    band->lead = tr_quantile(power, blocks - 2, 0.0);
    return mean;
}

/* Puts the noise in front into a cell of its own, which counts as much as the last one. */
static void add_lead_cell(tr_decay_cells *cells, double lead)
{
    const size_t size = cells->count * sizeof(double);

    memmove(cells->edge_s + 1, cells->edge_s, size + sizeof(double));
    memmove(cells->level + 1, cells->level, size);
    memmove(cells->variance + 1, cells->variance, size);
    cells->edge_s[0] = -LEAD_BLOCK_S;
    cells->level[0] = log(lead);
    cells->variance[0] = cells->variance[cells->count++];
}

void tr_grid_band_of(const tr_excerpt *excerpt, const tr_band_filter *filter,
                     const tr_energy *energy, const tr_decay_model *fitted, tr_grid_band *band)
{
    tr_decay_cells *const cells = &band->cells;
    tr_decay_model *const model = &band->model;

    if (fitted->cells == 0) {
        return;
    }
    tr_decay_cells_of(energy, cells);
    *model = *fitted;

    const double lead = measure_lead(excerpt, filter, band);
    const double deepest =
        tr_decay_model_power(model, TR_NO_EVENT, 0.0, EARLIEST_S) * tr_db_to_power(DEEPEST_DB);

    cells->count = model->cells;
    model->noise += deepest;
    for (size_t i = 0; i < cells->count; ++i) {
        const double decay =
            tr_decay_model_power(model, TR_NO_EVENT, cells->edge_s[i], cells->edge_s[i + 1]);
        const double noise_share = model->noise / (model->noise + decay);

        cells->level[i] = log(exp(cells->level[i]) + deepest);

        /* Noise lacks nearly all of a decay's irregularity. */
        cells->variance[i] -= 0.9 * tr_square(noise_share * TR_IRREGULAR_DB / TR_DB_PER_NEPER);
    }

    /* A far quieter lead was added by an editor, and says nothing about the noise. */
    if (4.0 * lead > model->noise) {
        add_lead_cell(cells, lead + deepest);
    }
    model->cells = cells->count;
}

void tr_grid_add_treble(tr_decay_grid *grid, tr_excerpt *excerpt)
{
    const tr_energy *const energy = &excerpt->energy;

    if (grid->band[tr_loudest_octave(grid)].lead > 0.0 && tr_band_fits(TREBLE, energy->rate_hz)) {
        const tr_band_filter filter = tr_band_filter_for(TREBLE, energy->rate_hz);

        tr_excerpt_filter(excerpt, &filter);

        const tr_noise_floor floor = tr_noise_floor_of(energy);

        tr_grid_band_of(excerpt, &filter, energy, &floor.model, &grid->band[TR_OCTAVE_BANDS]);
    }
}

size_t tr_loudest_octave(const tr_decay_grid *grid)
{
    size_t loudest = 0;
    double most = 0.0;

    for (size_t b = 0; b < TR_OCTAVE_BANDS; ++b) {
        const double energy = grid->band[b].model.energy[0] + grid->band[b].model.energy[1];

        loudest = energy > most ? b : loudest;
        most = fmax(most, energy);
    }
    return loudest;
}

/* The room's model, changed to come near the same levels under `event`. */
static tr_decay_model start_under(const tr_grid_band *band, tr_decay_event event)
{
    tr_decay_model model = band->model;

    if (event.kind == TR_EVENT_RELEASE) {
        const double passed = fmin(0.5 * model.noise, band->lead);

        model.hiss = model.noise - passed;
        model.noise = passed;
    } else if (event.kind == TR_EVENT_GATE) {
        model.hiss = model.noise;
    }
    for (size_t s = 0; s < TR_SLOPES; ++s) {
        if (event.kind == TR_EVENT_RELEASE) {
            /* The room's slope was fitted mostly before a late recovery, and after an early one. */
            const double share = tr_clamp(event.time_s * model.rate[s] / 4.0 - 1.0, 0.0, 1.0);
            const double rate = model.rate[s] + share * event.size;

            model.energy[s] *= model.rate[s] / rate * exp(share * event.size * event.time_s);
            model.rate[s] = rate;
        } else if (event.kind == TR_EVENT_REPEAT) {
            model.energy[s] /= 1.0 + event.size;
        }
    }
    return model;
}

typedef struct {
    tr_decay_event event;
    double deviance;
    double cells; /* in all bands: about the deviance of a true explanation */
    tr_decay_model model[GRID_BANDS];
} explanation;

/* Replaces `best` if `event` explains the grid better. `from` is a near explanation, or NULL. */
static bool try_event(const tr_decay_grid *grid, tr_decay_event event, const explanation *from,
                      explanation *best)
{
    explanation own = {.event = event, .cells = best->cells};
    double lag = 0.0;
    size_t judged = 0;

    if (event.time_s < EARLIEST_S ||
        (event.kind == TR_EVENT_RELEASE &&
         event.size * event.time_s * TR_DB_PER_NEPER > MOST_REDUCTION_DB)) {
        return false;
    }

    /* The treble is the surest witness, so a candidate that has gained nothing there is dropped. */
    for (size_t b = GRID_BANDS; b-- > FIRST_BAND;) {
        const tr_grid_band *const band = &grid->band[b];

        if (band->cells.count > 0) {
            own.model[b] = from ? from->model[b] : start_under(band, event);
            tr_decay_model_refit(&own.model[b], &band->cells, event,
                                 event.kind == TR_EVENT_RELEASE ? band->lead : HUGE_VAL,
                                 SEARCH_STEPS);
            own.deviance += own.model[b].deviance;
            lag += own.model[b].deviance - band->model.deviance;
            if (lag > (++judged < FEWEST_WITNESSES ? LATE_EVIDENCE : 0.0)) {
                return false;
            }
        }
    }
    if (own.deviance >= best->deviance) {
        return false;
    }
    *best = own;
    return true;
}

/* A scan over the event's time at a usual size, and then a pattern search on both. */
static explanation explain_by(const tr_decay_grid *grid, const explanation *room,
                              tr_event_kind kind, double length_s)
{
    const double spacing = kind == TR_EVENT_REPEAT ? 1.2 : 1.4;
    explanation best = *room;

    for (int step = 0; EARLIEST_S * pow(spacing, step) < fmin(length_s, LATEST_S); ++step) {
        const double time_s = EARLIEST_S * pow(spacing, step);
        const double size =
            kind == TR_EVENT_REPEAT ? 0.5 : (kind == TR_EVENT_GATE ? 8.0 : 3.0) / time_s;

        try_event(grid, (tr_decay_event){kind, time_s, size}, NULL, &best);
    }
    for (int round = 1;
         round <= REFINEMENTS && best.deviance + LATE_EVIDENCE / 8.0 < room->deviance; ++round) {
        for (int move = 0; move < 4; ++move) {
            const double factor =
                pow(move < 2 ? 4.0 : spacing, (move % 2 ? -1.0 : 1.0) / (1 << round));
            bool gains = true;

            for (int stride = 0; gains && stride < REFINEMENTS; ++stride) {
                tr_decay_event next = best.event;

                *(move < 2 ? &next.size : &next.time_s) *= factor;
                gains = next.time_s < length_s && try_event(grid, next, &best, &best);
            }
        }
    }
    return best;
}

/* The likelihood ratio. It counts for less where even the better side fits badly. */
static double evidence(const explanation *own, const explanation *other)
{
    return (other->deviance - own->deviance) / fmax(own->deviance / own->cells, 1.0);
}

static bool is_proven(const explanation *own, const explanation *room)
{
    const double misfit = room->deviance - own->cells;
    const bool gain_fits = own->event.time_s > TR_BUILD_UP_S &&
                           room->deviance - own->deviance > EXPLAINED_SHARE * misfit;

    return (own->event.kind == TR_EVENT_REPEAT || gain_fits) &&
           evidence(own, room) > (own->event.time_s < GROUPED_S ? EARLY_EVIDENCE : LATE_EVIDENCE);
}

/* Whether the loudest octave still lies in the span of a figure: too loud for a gate or a fade. */
static bool is_loud_at(const tr_decay_grid *grid, double time_s)
{
    const tr_decay_model *const model = &grid->band[tr_loudest_octave(grid)].model;

    return tr_decay_model_power(model, TR_NO_EVENT, time_s, time_s + EARLIEST_S) >
           tr_decay_model_power(model, TR_NO_EVENT, 0.0, EARLIEST_S) *
               tr_db_to_power(TR_UNDER_SPANS_DB);
}

/* A decay bends alike under a release and under a gate. Only the noise tells them apart. */
static void try_as_gate(const tr_decay_grid *grid, explanation release, explanation *gate)
{
    const tr_decay_event event = {TR_EVENT_GATE, release.event.time_s, release.event.size};

    for (tr_decay_model *model = release.model + FIRST_BAND; model < release.model + GRID_BANDS;
         ++model) {
        for (size_t s = 0; s < TR_SLOPES && model->cells > 0; ++s) {
            const double rate = fmax(model->rate[s] - event.size, 0.01 * model->rate[s]);

            model->energy[s] *= model->rate[s] / rate * exp(-event.size * event.time_s);
            model->rate[s] = rate;
        }
        model->hiss += model->noise;
        model->noise = 0.01 * model->hiss;
    }
    try_event(grid, event, &release, gate);
}

tr_decay_event tr_find_event(tr_decay_grid *grid)
{
    explanation room = {.deviance = 0.0};
    double length_s = 0.0;

    /* Both sides of the ratio get two slopes, so that an event cannot stand in for the second. */
    for (size_t b = FIRST_BAND; b < GRID_BANDS; ++b) {
        tr_grid_band *const band = &grid->band[b];

        if (band->cells.count > 0) {
            tr_decay_model *const model = &band->model;

            if (model->energy[1] == 0.0) {
                model->energy[1] = 0.02 * model->energy[0];
                model->rate[1] = 0.7 * model->rate[0];
            }
            tr_decay_model_refit(model, &band->cells, TR_NO_EVENT, INFINITY, SETTLING_STEPS);
            room.model[b] = *model;
            room.deviance += model->deviance;
            room.cells += (double)model->cells;
            length_s = fmax(length_s, band->cells.edge_s[band->cells.count]);
        }
    }

    explanation gate = explain_by(grid, &room, TR_EVENT_GATE, length_s);
    const explanation release = explain_by(grid, &room, TR_EVENT_RELEASE, length_s);
    const explanation repeat = explain_by(grid, &room, TR_EVENT_REPEAT, length_s);
    explanation best = room;

    if (is_proven(&release, &room)) {
        try_as_gate(grid, release, &gate);

        best = evidence(&release, &gate) > LATE_EVIDENCE / 3.0 ||
                       is_loud_at(grid, release.event.time_s)
                   ? release
                   : gate;
    }
    if (best.event.kind != TR_EVENT_RELEASE && is_proven(&gate, &room)) {
        best = gate;
    }

    /* An impulse that comes after the decay is a sound of its own. */
    if (is_proven(&repeat, &room) && repeat.deviance < best.deviance &&
        is_loud_at(grid, repeat.event.time_s)) {
        best = repeat;
    }
    for (size_t b = FIRST_BAND; b < GRID_BANDS && best.event.kind != TR_EVENT_NONE; ++b) {
        grid->band[b].model = best.model[b];
    }
    return best.event;
}

/* The figures of a model's decay, over `length_s`. */
static tr_band_figures figures_under(const tr_decay_model *model, tr_decay_event event,
                                     double length_s)
{
    double power[MODEL_FRAMES + 1];
    tr_energy energy = {MODEL_FRAMES / length_s, MODEL_FRAMES, power, true};

    for (size_t i = 0; i < MODEL_FRAMES; ++i) {
        power[i] = tr_decay_model_power(model, event, (double)i / energy.rate_hz,
                                        (double)(i + 1) / energy.rate_hz);
    }
    tr_energy_integrate(&energy);

    const tr_decay decay = tr_decay_of(&energy, 0.0);

    return tr_figures_of(&decay, &energy, NULL);
}

/* Lowers the figures in which `heard`, under `event`, differs noticeably from `room`. */
static bool doubt_moved(const tr_decay_model *room, const tr_decay_model *heard,
                        tr_decay_event event, const char *reason, tr_band_figures *figures)
{
    const double whole = tr_decay_model_power(heard, event, 0.0, EARLIEST_S);
    double length_s = 2.0 * EARLIEST_S + event.time_s;
    bool moved = false;

    while (length_s < TR_MAX_RESPONSE_S &&
           tr_decay_model_power(heard, event, length_s, length_s + EARLIEST_S) >
               whole * tr_db_to_power(TR_INAUDIBLE_DB)) {
        length_s *= M_SQRT2;
    }

    const tr_band_figures was = figures_under(room, TR_NO_EVENT, length_s);
    const tr_band_figures is = figures_under(heard, event, length_s);

    for (tr_figure_id id = 0; id < TR_FIGURE_RANGE; ++id) {
        const double value = was.figure[id].value;

        if (!(fabs(is.figure[id].value - value) <= tr_noticeable_difference(id, value))) {
            tr_doubt(figures, 1U << id, TR_GRADE_UNCERTAIN, reason);
            moved = true;
        }
    }
    return moved;
}

tr_caveat_cause tr_event_cause(tr_decay_event event)
{
    static const tr_caveat_cause causes[] = {[TR_EVENT_NONE] = TR_CAVEAT_OTHER,
                                             [TR_EVENT_RELEASE] = TR_CAVEAT_HELD,
                                             [TR_EVENT_GATE] = TR_CAVEAT_STEEPENING,
                                             [TR_EVENT_REPEAT] = TR_CAVEAT_SECOND_SOUND};

    return causes[event.kind];
}

bool tr_doubt_event(const tr_decay_grid *grid, tr_decay_event event, size_t octave,
                    tr_band_figures *figures)
{
    const tr_grid_band *band = &grid->band[tr_max_size(octave, FIRST_BAND)];

    if (event.kind == TR_EVENT_NONE) {
        return false;
    }

    /* How the gain dropped, and so how much of the direct sound got by, is not known. */
    if (event.kind == TR_EVENT_RELEASE) {
        tr_doubt(figures, TR_ALL_BUT_RANGE, TR_GRADE_UNCERTAIN,
                 tr_caveat_reason(tr_event_cause(event)));
        return true;
    }

    /* An octave that was left out goes by another. */
    for (size_t b = FIRST_BAND; band->cells.count == 0; ++b) {
        band = &grid->band[b];
    }
    return doubt_moved(&band->model, &band->model, event, tr_caveat_reason(tr_event_cause(event)),
                       figures);
}

static size_t slowest(const tr_decay_model *model)
{
    return model->energy[1] > 0.0;
}

/*
 * Air takes a room's treble far sooner than its middle, so a late slope that they share is not the
 * room's. Down from `top`, this counts the octaves that end on it behind a faster decay.
 */
static size_t count_witnesses(const tr_decay_grid *grid, size_t top)
{
    const double rate = grid->band[top].model.rate[1];
    const bool outlasts_air = rate * TR_DB_PER_NEPER < AIR_DB_PER_S;
    size_t count = outlasts_air; /* that counts as one more */

    for (size_t b = top; b >= FIRST_BAND; --b) {
        const tr_decay_model *const model = &grid->band[b].model;
        const double above = b < top ? grid->band[b + 1].model.energy[1] : 0.0;
        const bool is_faint = model->energy[1] <= model->energy[0] * tr_db_to_power(FAINT_DB);

        if (slowest(model) && model->rate[0] >= 2.0 * model->rate[1] &&
            fabs(log(model->rate[1] / rate)) <= log(SAME_RATE) &&
            (is_faint || (outlasts_air && b < top)) &&
            (above == 0.0 || model->energy[1] <= above * tr_db_to_power(LEAK_DB_PER_OCTAVE))) {
            ++count;
        } else if (b == top || !outlasts_air) {
            break;
        }
    }
    return count;
}

void tr_doubt_faded_noise(const tr_decay_grid *grid, size_t octave, tr_band_figures *figures)
{
    static const char reason[] = "this band dies away like the faded noise under the others";
    const tr_decay_model *const heard = &grid->band[octave].model;

    /* The 4 kHz octave stands in where the top one ends in hiss, or is not there. */
    for (size_t top = TR_OCTAVE_BANDS - 2; top < TR_OCTAVE_BANDS && heard->cells > 0; ++top) {
        const double fastest = SAME_RATE * grid->band[top].model.rate[1];
        tr_decay_model room = *heard;

        if (count_witnesses(grid, top) < FEWEST_WITNESSES ||
            heard->rate[slowest(heard)] > fastest) {
            continue;
        }
        room.energy[1] = 0.0;
        if (heard->rate[0] <= fastest) {
            tr_doubt(figures, TR_ALL_BUT_RANGE, TR_GRADE_UNCERTAIN, reason);
        } else {
            doubt_moved(&room, heard, TR_NO_EVENT, reason, figures);
        }
    }
}
