/* Analysing an impulse response to ISO 3382-1. */
#ifndef TR_ACOUSTICS_ISO3382_ANALYSIS_H
#define TR_ACOUSTICS_ISO3382_ANALYSIS_H

#include "acoustics/iso3382/decay.h"
#include "acoustics/quality/source.h"

/* The sound after the first 80 ms, as far as it has fallen by 30 dB or meets the noise. */
typedef struct {
    double end_s;     /* after the onset */
    double lost;      /* the share of its energy that comes later */
    double noise;     /* its power */
    bool is_filtered; /* to what can be heard */
} tr_late_sound;

typedef struct {
    tr_source source; /* what the channel holds, and the stretch that the figures are of */
    double onset_s;
    bool is_raw;        /* an unedited recording, with noise before and after its decay */
    tr_caveats caveats; /* those that were given, and those that were found */
    tr_band_figures broadband;
    size_t bands; /* always the whole set: a band that the rate cannot hold has missing figures */
    tr_band_figures band[TR_MAX_BANDS];

    /* By octave, whatever the set of bands. */
    tr_modulation modulation[TR_OCTAVE_BANDS];
    tr_late_sound late[TR_OCTAVE_BANDS + 1]; /* the last is broadband */
} tr_channel_analysis;

typedef struct {
    double rate_hz;
    tr_band_set band_set;
    size_t channels;
    tr_channel_analysis channel[];
} tr_analysis;

/*
 * Each channel by itself. A silent channel or a spoiled band only has missing figures; audio that
 * is silent throughout fails with TR_ERR_SIGNAL.
 */
tr_status tr_analyze(const tr_audio *audio, tr_band_set band_set, tr_analysis **analysis,
                     tr_error *error);

/* The same for a response whose measurement had faults, which lower the grades. */
tr_status tr_analyze_with_caveats(const tr_audio *audio, const tr_caveats *caveats,
                                  tr_band_set band_set, tr_analysis **analysis, tr_error *error);
void tr_analysis_free(tr_analysis *analysis);

/*
 * For a live display: the energy of all channels together, by octave. The audio is taken for a
 * response without question. Fails like tr_analyze.
 */
tr_status tr_analyze_together(const tr_audio *audio, tr_channel_analysis *together,
                              tr_error *error);

/* The mean RT of those channels at 500 Hz and 1 kHz, or NAN. Fails like tr_analyze. */
tr_status tr_middle_decay_time(const tr_audio *audio, double *time_s, tr_error *error);

/* The band with this name, which both sets have if it is an octave. */
const tr_band_figures *tr_band_named(const tr_channel_analysis *channel, unsigned nominal_hz);

#endif
