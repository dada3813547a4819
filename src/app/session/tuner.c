#include "app/session/tuner.h"

#include "app/control/json.h"
#include "base/maths.h"

#include <stdio.h>

enum {
    PIECE_FRAMES = 2048,
    SEMITONES = 12,
    A4_FROM_C0 = 57,
};

void tr_tuner_switch(tr_tuner *tuner, bool on)
{
    if (on != tuner->on) {
        tr_pitch_free(tuner->pitch);
        *tuner = (tr_tuner){.on = on};
    }
}

bool tr_tuner_serve(tr_tuner *tuner, tr_engine *engine, double rate_hz)
{
    const double before_hz = tuner->hz;
    float piece[PIECE_FRAMES];

    /* What the engine holds by then is from an earlier mute. */
    if (tuner->rate_hz != rate_hz || !tuner->pitch) {
        while (tr_engine_take_input(engine, piece, PIECE_FRAMES) > 0) {
        }
        tr_pitch_free(tuner->pitch);
        tuner->rate_hz = rate_hz;
        tr_pitch_new(rate_hz, &tuner->pitch, NULL);
        return false;
    }
    for (size_t frames = 0; (frames = tr_engine_take_input(engine, piece, PIECE_FRAMES)) > 0;) {
        tr_pitch_feed(tuner->pitch, piece, frames);
        tuner->unread_frames += frames;
    }
    if (tuner->unread_frames >= tr_frames(TR_TUNER_LOOK_S / 2.0, rate_hz)) {
        tuner->unread_frames = 0;
        tuner->hz = fmax(tr_pitch_read_hz(tuner->pitch), 0.0);
    }
    return tuner->hz != before_hz;
}

json_t *tr_tuner_describe(const tr_tuner *tuner, double a4_hz)
{
    static const char *const NAMES[SEMITONES] = {"C",  "C#", "D",  "D#", "E",  "F",
                                                 "F#", "G",  "G#", "A",  "A#", "B"};

    if (tuner->hz == 0.0) {
        return tuner->on ? json_pack("{snsnsn}", "hz", "note", "cents") : json_null();
    }

    const double semitones = A4_FROM_C0 + SEMITONES * log2(tuner->hz / a4_hz);
    const unsigned nearest = (unsigned)lround(semitones);
    char note[TR_QUANTITY_SIZE];

    snprintf(note, sizeof note, "%s%u", NAMES[nearest % SEMITONES], nearest / SEMITONES);
    return TR_JSON_OBJECT({"hz", tr_json_number(tuner->hz)}, {"note", tr_json_text(note)},
                          {"cents", tr_json_number(100.0 * (semitones - nearest))});
}
