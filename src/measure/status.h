/* The phase and findings of a measurement, as a front end reads them. */
#ifndef TR_MEASURE_STATUS_H
#define TR_MEASURE_STATUS_H

#include "acoustics/iso3382/analysis.h"
#include "host/host.h"

/* In the order in which they come. */
typedef enum {
    TR_PHASE_IDLE,      /* guided only: meters run, and nothing sounds until it is continued */
    TR_PHASE_LISTENING, /* to the background noise */
    TR_PHASE_CHECKING,  /* sweep method: a short sweep tries the level */
    TR_PHASE_READY,     /* sweep method, guided only: the verdict is in; continue or check again */
    TR_PHASE_SWEEPING,
    TR_PHASE_ARMED,     /* impulse method: waiting for the clap */
    TR_PHASE_CAPTURING, /* impulse method: until the decay meets the noise */
    TR_PHASE_WORKING,   /* deconvolving and saving, on another thread */
    TR_PHASE_DONE,      /* this and the next two are final */
    TR_PHASE_FAILED,
    TR_PHASE_STOPPED,
} tr_measure_phase;

typedef enum {
    TR_LEVEL_UNCHECKED,
    TR_LEVEL_GOOD,
    TR_LEVEL_LOW,      /* it will work, with little range */
    TR_LEVEL_CLIPPING, /* or about to */
    TR_LEVEL_UNHEARD,  /* the input is live, but the sweep is not in it */
    TR_LEVEL_SILENT,
} tr_level_verdict;

typedef struct {
    bool warning; /* otherwise a plain fact, such as the clock drift */
    char text[TR_MESSAGE_SIZE];
} tr_measure_remark;

/* Its pointers hold until the next call on the measurement. Texts are lower case, with no stop. */
typedef struct {
    tr_measure_phase phase;
    const char *activity; /* a few words: "listening to the noise", "sweep 2 of 3" */
    double progress;      /* of this phase, 0 to 1; stays 0 where the length is not known */
    double remaining_s;   /* of this phase, or NAN */
    const char *advice;   /* what to do now, or what the level check found and its remedy; or "" */

    size_t inputs;
    float peak[TR_HOST_MAX_CHANNELS]; /* of each input since the poll before; 1 is full scale */
    double level_db;                  /* of the sweep, in dBFS */
    double noise_db;                  /* RMS in dBFS, of the noisiest microphone; NAN until known */
    tr_level_verdict verdict;
    double check_peak_db;     /* the highest input during the level check; NAN until known */
    double expected_range_db; /* of the decay, as the level check predicts it; NAN if it cannot */

    size_t remark_count; /* it only grows */
    const tr_measure_remark *remarks;

    /* In the final phases. */
    tr_audio *response;          /* when done; share it to keep it */
    const tr_analysis *analysis; /* when done; by octave */
    const char *path;            /* when done; of the saved response */
    const char *recording_path;  /* of the raw recording, or NULL if there is none */
    const char *sweep_path;      /* of the sweep that goes with it, or NULL */
    const tr_error *failure;     /* when failed or stopped */
} tr_measure_snapshot;

static inline bool tr_phase_is_final(tr_measure_phase phase)
{
    return phase >= TR_PHASE_DONE;
}

#endif
