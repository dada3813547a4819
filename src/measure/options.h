/* The settings of a measurement that can be changed on the screen. */
#ifndef TR_MEASURE_OPTIONS_H
#define TR_MEASURE_OPTIONS_H

#include "measure/settings.h"

/* In the order of the screen. Those from the level on belong to the sweep method. */
typedef enum {
    TR_OPTION_METHOD,
    TR_OPTION_ROOM,
    TR_OPTION_LEVEL,
    TR_OPTION_LENGTH,
    TR_OPTION_WAIT,
    TR_OPTION_REPEATS,
    TR_OPTION_LOUDSPEAKERS,
    TR_OPTIONS,
} tr_option;

typedef struct {
    const char *label;
    const char *summary;
} tr_option_words;

extern const tr_option_words tr_options[TR_OPTIONS];

int tr_option_count(const tr_measure_settings *settings);

/* The result may be `text`. */
const char *tr_option_text(const tr_measure_settings *settings, tr_option option,
                           char text[TR_QUANTITY_SIZE]);

/* `steps` is -1 or 1. The value stays within its range. */
void tr_option_turn(tr_measure_settings *settings, tr_option option, int steps);

#endif
