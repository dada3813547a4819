/*
 * The one model of a decay: one or two exponentials over steady noise, fitted by maximum likelihood
 * to a band's level in cells of time.
 *
 *   power(t) = gain(t) * (decay(t) + repeat * decay(t - delay) + noise) + hiss
 *
 * A room alone has a gain of 1, no repeat and no hiss. The others are events of the recording.
 */
#ifndef TR_ACOUSTICS_ISO3382_DECAY_MODEL_H
#define TR_ACOUSTICS_ISO3382_DECAY_MODEL_H

#include "acoustics/iso3382/energy.h"

/* How far real decays stray from their best model. Steady noise strays far less. */
#define TR_IRREGULAR_DB 0.5

enum {
    TR_MAX_CELLS = 160,
    TR_SLOPES = 2
};

/* Cells widen with time. One that ends at time 0 holds the noise in front of the onset. */
typedef struct {
    size_t count;
    double edge_s[TR_MAX_CELLS + 1];
    double level[TR_MAX_CELLS];    /* the natural logarithm of the mean power */
    double variance[TR_MAX_CELLS]; /* of the level, by chance and by a room's irregularity */
} tr_decay_cells;

typedef enum {
    TR_EVENT_NONE,
    TR_EVENT_RELEASE, /* the gain drops at the onset, and rises until time_s: automatic gain */
    TR_EVENT_GATE,    /* the gain falls from time_s on: a noise gate or a fade */
    TR_EVENT_REPEAT,  /* the same decay starts again at time_s: a second impulse */
} tr_event_kind;

typedef struct {
    tr_event_kind kind;
    double time_s;
    double size; /* a gain's change in nepers of energy a second, or a repeat's share of power */
} tr_decay_event;

#define TR_NO_EVENT ((tr_decay_event){.kind = TR_EVENT_NONE})

typedef struct {
    double energy[TR_SLOPES]; /* power times seconds; the second is 0 for a single slope */
    double rate[TR_SLOPES];   /* in nepers of energy a second; the second is the slower */
    double noise;
    double hiss;
    size_t cells;    /* that it describes; after them the level falls away, as in a fade-out */
    double deviance; /* -2 ln(likelihood) of those cells, less a constant */
} tr_decay_model;

void tr_decay_cells_of(const tr_energy *energy, tr_decay_cells *cells);

/* Of the room alone. The Bayesian information criterion chooses the slopes and the last cell. */
tr_decay_model tr_decay_model_fit(const tr_decay_cells *cells);

/* Improves `model` under `event`, in at most `steps` steps. Its noise stays under `most_noise`. */
void tr_decay_model_refit(tr_decay_model *model, const tr_decay_cells *cells, tr_decay_event event,
                          double most_noise, size_t steps);

/* The mean power of the decay over a stretch that is not empty, without noise and hiss. */
double tr_decay_model_power(const tr_decay_model *model, tr_decay_event event, double from_s,
                            double to_s);

/* The same at one moment, for the room alone. */
double tr_decay_model_at(const tr_decay_model *model, double time_s);

#endif
