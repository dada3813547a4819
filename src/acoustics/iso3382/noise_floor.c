#include "acoustics/iso3382/noise_floor.h"

#include "acoustics/iso3382/schroeder.h"
#include "base/maths.h"

/* Both after Lundeby, Vigran, Bietz and Vorländer (1995). */
static const double LATE_SPAN_DB = 20.0; /* of decay above the end, which give the late slope */
static const double MARGIN_DB = 5.0;     /* of decay under the noise, before that counts as met */

static double decay_at(const tr_decay_model *model, double time_s)
{
    return model->energy[0] * model->rate[0] * exp(-model->rate[0] * time_s) +
           model->energy[1] * model->rate[1] * exp(-model->rate[1] * time_s);
}

/*
 * The frame after which the decay is weaker than the noise, on average over any stretch. It is read
 * from the energy itself, as a gated tail or an echo leaves the model. Silence between computed
 * echoes is not noise: if sound follows it, there is no crossing.
 */
static size_t crossing_frame(const tr_energy *energy, size_t frames, double noise)
{
    const size_t settled = tr_frames(TR_SETTLED_S, energy->rate_hz);
    size_t fallen = 0;
    bool has_gaps = false;

    for (size_t i = 1; i <= frames; i = tr_schroeder_next_frame(i)) {
        if (tr_energy_mean(energy, fallen, i) > 2.0 * noise) {
            fallen = has_gaps ? frames : i;
            i = fallen;
        } else if (i - fallen > tr_max_size(settled, fallen / 2) && !has_gaps) {
            if (tr_energy_mean(energy, (fallen + i) / 2, i) > 0.1 * noise) {
                break;
            }
            has_gaps = true;
        }
    }
    return fallen;
}

/* The mean slope of the model over the last stretch before `end_s`, in nepers a second. */
static double late_rate(const tr_decay_model *model, double end_s)
{
    const double last = decay_at(model, end_s);
    double from_s = end_s;

    if (!(last > 0.0) || model->energy[1] == 0.0) {
        return model->rate[0];
    }
    for (int part = 31; part >= 0 && decay_at(model, from_s) < last * tr_db_to_power(LATE_SPAN_DB);
         --part) {
        from_s = end_s * part / 32.0;
    }
    return log(decay_at(model, from_s) / last) / (end_s - from_s);
}

tr_noise_floor tr_noise_floor_of(const tr_energy *energy)
{
    tr_noise_floor floor = {.end = energy->frames};
    tr_decay_cells cells;

    if (energy->is_whole) {
        return floor;
    }
    tr_decay_cells_of(energy, &cells);
    floor.model = tr_decay_model_fit(&cells);

    const tr_decay_model *const model = &floor.model;
    const double last_s = cells.edge_s[model->cells];
    const double last = decay_at(model, last_s);
    const size_t frames = tr_frames(last_s, energy->rate_hz);
    const size_t crossing = crossing_frame(energy, frames, model->noise);
    const double last_power = exp(cells.level[model->cells - 1]);

    /* Nothing decays unless the start stands over the end. */
    if (crossing == 0 || decay_at(model, 0.0) < 2.0 * (last + model->noise)) {
        return floor;
    }
    if (crossing < (last * tr_db_to_power(MARGIN_DB) < model->noise ? frames : frames / 2)) {
        floor.end = crossing;
        floor.noise = model->noise;
        floor.end_power = model->noise;
    } else {
        floor.end = frames;
        floor.end_power = fmin(last + model->noise, 2.0 * last_power);
    }
    /* A pulse within one cell may get any rate, so its energy sets a limit. */
    floor.fall = fmin(late_rate(model, (double)floor.end / energy->rate_hz) / energy->rate_hz,
                      2.0 * log1p(energy->remaining[0] / floor.end_power) / (double)floor.end);
    return floor;
}

double tr_noise_floor_remaining(const tr_noise_floor *floor, const tr_energy *energy, size_t frame)
{
    const double tail = floor->fall > 0.0 ? floor->end_power / floor->fall : 0.0;

    if (frame >= floor->end) {
        return tail * exp(-floor->fall * (double)(frame - floor->end));
    }

    const double noise = floor->noise * (double)(floor->end - frame);

    return fmax(tr_energy_between(energy, frame, floor->end) - noise, 0.0) + tail;
}
