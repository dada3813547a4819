#include "acoustics/quality/caveats.h"

#include "acoustics/signal/bands.h"

#include <math.h>

const char *const tr_caveat_names[TR_CAVEAT_CAUSES + 1] = {
    [TR_CAVEAT_UNSWEPT] = "unswept",
    [TR_CAVEAT_CLIPPING] = "clipping",
    [TR_CAVEAT_DROPOUT] = "dropout",
    [TR_CAVEAT_GAIN] = "gain",
    [TR_CAVEAT_AIR] = "air",
    [TR_CAVEAT_NOISE] = "noise",
    [TR_CAVEAT_LOSSY] = "lossy",
    [TR_CAVEAT_CUT] = "cut",
    [TR_CAVEAT_SECOND_SOUND] = "second-sound",
    [TR_CAVEAT_HELD] = "held",
    [TR_CAVEAT_TONES] = "tones",
    [TR_CAVEAT_STEEPENING] = "steepening",
    [TR_CAVEAT_SMEAR] = "smear",
    [TR_CAVEAT_BLEED] = "bleed",
    [TR_CAVEAT_OTHER] = "other",
};

const char *tr_caveat_reason(tr_caveat_cause cause)
{
    static const char *const reasons[TR_CAVEAT_CAUSES] = {
        [TR_CAVEAT_UNSWEPT] = "the sweep covered only part of these frequencies",
        [TR_CAVEAT_CLIPPING] = "the recording clipped",
        [TR_CAVEAT_DROPOUT] = "the take had a dropout or a click",
        [TR_CAVEAT_GAIN] = "the gain moved during the recording, as automatic gain does",
        [TR_CAVEAT_AIR] = "the room changed between the repeats, so their average decays too fast",
        [TR_CAVEAT_NOISE] = "a noise during the sweep lies in the decay",
        [TR_CAVEAT_LOSSY] = "the take was compressed so hard that part of the decay is lost",
        [TR_CAVEAT_CUT] = "the take was cut off while these frequencies still rang",
        [TR_CAVEAT_SECOND_SOUND] = "another sound starts before the decay is over",
        [TR_CAVEAT_HELD] =
            "the level is held up at first, as by automatic gain, a limiter or a burst",
        [TR_CAVEAT_TONES] = "the sound is a few ringing tones, like a note and unlike a room",
        [TR_CAVEAT_STEEPENING] =
            "the decay steepens, as under a noise gate, a fade or automatic gain",
        [TR_CAVEAT_SMEAR] = "automatic gain, a limiter, overload or a codec acted on the take",
        [TR_CAVEAT_BLEED] = "the microphone bled into the loopback",
        [TR_CAVEAT_OTHER] = "the file's comment names a fault of the measurement",
    };

    return reasons[cause];
}

void tr_caveats_add(tr_caveats *caveats, tr_caveat caveat)
{
    for (size_t i = 0; i < caveats->count; ++i) {
        tr_caveat *const known = &caveats->list[i];

        if (known->cause == caveat.cause && known->to_hz == caveat.from_hz &&
            known->from_s == caveat.from_s) {
            known->to_hz = caveat.to_hz;
            return;
        }
        if (known->cause == caveat.cause && known->from_hz <= caveat.from_hz &&
            known->to_hz >= caveat.to_hz && known->from_s <= caveat.from_s) {
            return;
        }
    }
    if (caveats->count < TR_MAX_CAVEATS) {
        caveats->list[caveats->count++] = caveat;
        return;
    }

    tr_caveat *const last = &caveats->list[TR_MAX_CAVEATS - 1];

    last->from_hz = fmin(last->from_hz, caveat.from_hz);
    last->to_hz = fmax(last->to_hz, caveat.to_hz);
    last->from_s = fmin(last->from_s, caveat.from_s);
}

void tr_caveats_add_octave(tr_caveats *caveats, tr_caveat_cause cause, size_t octave, double from_s)
{
    const tr_band band = tr_band_at(TR_BANDS_OCTAVE, octave);

    tr_caveats_add(caveats,
                   (tr_caveat){cause, round(band.low_hz), round(band.high_hz), fmax(from_s, 0.0)});
}

void tr_caveats_add_whole(tr_caveats *caveats, tr_caveat_cause cause)
{
    tr_caveats_add(caveats, (tr_caveat){.cause = cause, .to_hz = INFINITY});
}
