/* A response boiled down to what one view plots, whatever the size of the terminal. */
#ifndef TR_REPORT_TRACE_H
#define TR_REPORT_TRACE_H

#include "base/audio.h"

typedef enum {
    TR_VIEW_DECAY,    /* dB over seconds */
    TR_VIEW_WAVEFORM, /* sample values over seconds */
    TR_VIEW_SPECTRUM, /* dB over log10 of the frequency */
    TR_VIEW_BANDS,    /* the reverberation time of each octave band */
    TR_VIEWS,
} tr_view;

enum {
    TR_TRACE_POINTS = 2048
};

#define TR_DECAY_FLOOR_DB (-60.0)
#define TR_SPECTRUM_FROM_HZ 20.0
#define TR_SPECTRUM_TO_HZ 20000.0

/* Each point stands for an equal stretch of `from` to `to`, and holds the extremes there. */
typedef struct {
    size_t count; /* 0 when there is nothing to plot */
    double from;
    double to;
    float low[TR_TRACE_POINTS]; /* NAN where there is no value */
    float high[TR_TRACE_POINTS];
} tr_trace;

/* Any thread. No audio, silence and a lack of memory each give an empty trace. */
void tr_trace_make(const tr_audio *audio, tr_view view, tr_trace *trace);

/* The extremes between `from` and `to`, which are both NAN if the trace has none there. */
void tr_trace_extremes(const tr_trace *trace, double from, double to, double *low, double *high);

#endif
