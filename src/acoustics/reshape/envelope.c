/* The smooth decay that the bands' envelopes give under a warp, and the gain between two. */
#include "acoustics/reshape/model.h"
#include "base/maths.h"

void tr_warped_envelope_of(const tr_room_model *model, const tr_warp *warp,
                           tr_warped_envelope *envelope)
{
    for (size_t o = 0; o < TR_BANK_OUTPUTS; ++o) {
        for (size_t i = 0; i < model->pieces; ++i) {
            envelope->power[o][i] = (float)tr_db_to_power(TR_UNHEARD_DB);
        }
    }
    for (size_t b = 0; b < model->grid.bands; ++b) {
        float power[TR_MODEL_PIECES];
        size_t count = 0;

        for (; count < model->pieces; ++count) {
            power[count] = (float)(tr_room_model_level_db(model, warp, b, model->middle[count]) -
                                   model->start_db);
            if (power[count] < (float)TR_UNHEARD_DB) {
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

/* It is interpolated over pieces that grow with time. */
void tr_gain_curve_apply(tr_gain_curve *curve, size_t first, tr_audio *result)
{
    const size_t onset = curve->model->grid.onset;
    float gain = (float)sqrt(tr_gain_curve_at(curve, (double)first));

    for (size_t from = first, to; onset + from < result->frames; from = to) {
        to = tr_min_size(tr_schroeder_next_frame(from), result->frames - onset);

        const float next = (float)sqrt(tr_gain_curve_at(curve, (double)to));
        const float step = (next - gain) / (float)(to - from);

        for (size_t c = 0; c < result->channels; ++c) {
            float *const samples = result->samples[c] + onset + from;

            for (int k = 0; k < (int)(to - from); ++k) {
                samples[k] *= gain + step * (float)k;
            }
        }
        gain = next;
    }
}
