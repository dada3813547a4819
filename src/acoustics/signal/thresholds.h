/* The frequencies, times and levels that several parts of the acoustics go by. */
#ifndef TR_ACOUSTICS_SIGNAL_THRESHOLDS_H
#define TR_ACOUSTICS_SIGNAL_THRESHOLDS_H

#define TR_LOWEST_AUDIBLE_HZ 20.0
#define TR_HIGHEST_AUDIBLE_HZ 20000.0

#define TR_RISE_S 0.001        /* a loudspeaker's pulse rises within this */
#define TR_PULSE_S 0.02        /* and it, or a clap, is over by then */
#define TR_SUMMING_S 0.01      /* the ear sums what arrives within this, as a direct sound does */
#define TR_LEVEL_S 0.02        /* the shortest stretch that has a level: one cycle of 50 Hz */
#define TR_EARLY_SPEECH_S 0.05 /* the limit of early sound for speech (ISO 3382-1, A.2.3) */
#define TR_EARLY_MUSIC_S 0.08  /* and for music */
#define TR_BUILD_UP_S 0.16     /* the longest rise of level at a seat with no direct sound */
#define TR_SETTLED_S 0.25      /* a level that lasts this long is noise, not an effect's hold */

/* Under the start of a decay. */
#define TR_ONSET_DB (-20.0)       /* a sound counts from here on (ISO 3382-1, A.3.4) */
#define TR_BODY_DB (-30.0)        /* the stretch that carries EDT, T20 and clarity ends here */
#define TR_UNDER_SPANS_DB (-40.0) /* no line is fitted this far down */
#define TR_INAUDIBLE_DB (-70.0)   /* 10 dB past the end of RT60 */
#define TR_SILENCE_DB (-200.0)    /* stands for no sound at all */

#endif
