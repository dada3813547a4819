#include "acoustics/reshape/envelope.h"

#include "base/maths.h"

/* Below the start. No result goes this deep, and a float still holds it. */
static const double FLOOR_DB = -200.0;

void tr_warped_envelope_of(const tr_room_model *model, const tr_warp *warp,
                           tr_warped_envelope *envelope)
{
    for (size_t o = 0; o < TR_BANK_OUTPUTS; ++o) {
        for (size_t i = 0; i < model->pieces; ++i) {
            envelope->power[o][i] = (float)tr_db_to_power(FLOOR_DB);
        }
    }
    for (size_t b = 0; b < model->grid.bands; ++b) {
        float power[TR_MODEL_PIECES];
        size_t count = 0;

        for (; count < model->pieces; ++count) {
            power[count] = (float)(tr_room_model_level_db(model, warp, b, model->middle[count]) -
                                   model->start_db);
            if (power[count] < (float)FLOOR_DB) {
                break;
            }
        }
        for (size_t i = 0; i < count; ++i) {
            power[i] = expf(power[i] * (float)(M_LN10 / 10.0));
        }
        for (size_t o = 0; o < TR_BANK_OUTPUTS; ++o) {
            const float weight = model->weight[b][o];

            for (size_t i = 0; i < count && weight > 0.0F; ++i) {
                envelope->power[o][i] += weight * power[i];
            }
        }
    }
}

tr_gain_curve tr_gain_curve_between(const tr_room_model *model, const tr_warped_envelope *from,
                                    const tr_warp *to)
{
    tr_gain_curve curve = {.model = model};
    tr_warped_envelope warped;

    tr_warped_envelope_of(model, to, &warped);
    for (size_t i = 0; i < model->pieces; ++i) {
        curve.nepers[i] =
            (double)logf(warped.power[TR_BANK_BROADBAND][i] / from->power[TR_BANK_BROADBAND][i]);
    }
    return curve;
}

double tr_gain_curve_at(tr_gain_curve *curve, double time)
{
    const double *const middle = curve->model->middle;
    size_t i = curve->piece;

    while (i > 0 && middle[i] > time) {
        --i;
    }
    while (i + 2 < curve->model->pieces && middle[i + 1] <= time) {
        ++i;
    }
    curve->piece = i;

    const double share = time > middle[i] ? (time - middle[i]) / (middle[i + 1] - middle[i]) : 0.0;

    return exp(curve->nepers[i] + share * (curve->nepers[i + 1] - curve->nepers[i]));
}
