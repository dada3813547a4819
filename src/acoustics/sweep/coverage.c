#include "acoustics/sweep/coverage.h"

#include "base/maths.h"

static const double RINGING_S =
    0.5; /* after an octave was swept, in which clipping still spoils it */
static const double SHORT_TAIL_S = 1.0; /* that even the treble above the octaves can outlast */

static void note_range(const tr_sweep_law *law, tr_caveats *caveats)
{
    if (law->low_hz > tr_band_at(TR_BANDS_OCTAVE, 0).low_hz) {
        tr_caveats_add(caveats, (tr_caveat){TR_CAVEAT_UNSWEPT, 0.0, law->low_hz, 0.0});
    }
    if (law->high_hz < tr_band_at(TR_BANDS_OCTAVE, TR_OCTAVE_BANDS - 1).high_hz) {
        tr_caveats_add(caveats, (tr_caveat){TR_CAVEAT_UNSWEPT, law->high_hz, INFINITY, 0.0});
    }
}

static void note_faults(const tr_excitation *excitation, const tr_sweep_law *law,
                        const tr_take_faults *faults, tr_caveats *caveats)
{
    /* Lost samples also shift the octaves before them against those after. */
    if ((faults->dropout && !faults->only_a_click) || faults->slipped != 0.0) {
        tr_caveats_add_whole(caveats, TR_CAVEAT_DROPOUT);
    }
    if (faults->gain_db > 0.0) {
        tr_caveats_add_whole(caveats, TR_CAVEAT_GAIN);
    }
    for (size_t octave = 0; octave < TR_OCTAVE_BANDS; ++octave) {
        if (law->enters_s[octave] <= faults->clipped_to_s &&
            law->leaves_s[octave] + RINGING_S >= faults->clipped_from_s) {
            tr_caveats_add_octave(caveats, TR_CAVEAT_CLIPPING, octave, 0.0);
        }
    }
    for (size_t octave = 0; octave < TR_OCTAVE_BANDS && faults->late_s > 0.0; ++octave) {
        if (law->enters_s[octave] < excitation->start_s + faults->late_s) {
            tr_caveats_add_octave(caveats, TR_CAVEAT_UNSWEPT, octave, 0.0);
        }
    }
}

void tr_note_coverage(const tr_division *division, const tr_sweep_law *law, const tr_takes *takes,
                      double length_s, tr_caveats *caveats)
{
    const tr_excitation *const excitation = division->excitation;

    note_range(law, caveats);
    for (size_t t = 0; t < takes->count; ++t) {
        if (!takes->take[t].left_out) {
            note_faults(excitation, law, &takes->take[t].faults, caveats);
        }
    }

    /* An octave that was swept earlier had longer to die away. */
    for (size_t octave = 0; octave < TR_OCTAVE_BANDS; ++octave) {
        const bool is_bass = tr_band_at(TR_BANDS_OCTAVE, octave).high_hz < excitation->bass_hz;
        const double recorded_s = (is_bass ? division->bass_tail_s : division->tail_s) +
                                  excitation->end_s - law->leaves_s[octave];

        if (recorded_s < length_s) {
            tr_caveats_add_octave(caveats, TR_CAVEAT_CUT, octave, recorded_s);
        }
    }
    if (division->tail_s < SHORT_TAIL_S) {
        tr_caveats_add(caveats,
                       (tr_caveat){TR_CAVEAT_CUT,
                                   tr_band_at(TR_BANDS_OCTAVE, TR_OCTAVE_BANDS - 1).high_hz,
                                   law->high_hz, fmax(division->tail_s, 0.0)});
    }
}
