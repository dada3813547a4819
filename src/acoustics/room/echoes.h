/* Echoes: late arrivals that stand out of the decay. */
#ifndef TR_ACOUSTICS_ROOM_ECHOES_H
#define TR_ACOUSTICS_ROOM_ECHOES_H

#include "acoustics/iso3382/energy.h"

enum {
    TR_MAX_ECHOES = 12
};

typedef struct {
    double delay_s;       /* from the onset */
    double level_db;      /* over the direct sound */
    double prominence_db; /* over the decay just before it */
} tr_echo;

typedef struct {
    size_t count;
    tr_echo echo[TR_MAX_ECHOES]; /* the first ones */
} tr_echoes;

/* The excerpt's energy is spoiled until it is filtered again. */
void tr_find_echoes(tr_excerpt *excerpt, tr_echoes *echoes);

#endif
