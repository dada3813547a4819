#ifndef TR_ACOUSTICS_ISO3382_TIMES_H
#define TR_ACOUSTICS_ISO3382_TIMES_H

/* Reverberation time and early decay time. NAN stands for one that is not set or not known. */
typedef struct {
    double rt_s;
    double edt_s;
} tr_decay_times;

#endif
