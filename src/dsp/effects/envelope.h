/*
 * The decay of the feedback delay network. Its amplitude is that of the late decay, plus `early`
 * times one that is TR_EARLY_SPEED times as fast. More of that shortens EDT; less than none makes
 * the sound swell. Either bends T30 too, so the two are solved for together.
 */
#ifndef TR_DSP_EFFECTS_ENVELOPE_H
#define TR_DSP_EFFECTS_ENVELOPE_H

#include <tailroom/status.h>

#define TR_EARLY_SPEED 5.0

typedef struct {
    double late_rt_s;
    double early;
    double lag_s; /* how long the build-up holds the decay back */
} tr_fdn_envelope;

/* The nearest to both times. An EDT of NAN gives a single slope. */
TR_REALTIME tr_fdn_envelope tr_fdn_envelope_for(double rt_s, double edt_s, double lag_s);

TR_REALTIME double tr_fdn_envelope_edt_s(tr_fdn_envelope envelope);

/* The integral of the squared amplitude. */
TR_REALTIME double tr_fdn_envelope_energy_s(tr_fdn_envelope envelope);

#endif
