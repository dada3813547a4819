/*
 * Finds the warp that gives the decay times of a goal, as one damped least-squares problem. A warp
 * changes the envelope and keeps the detail: the direct sound, the reflections and chance. So the
 * times of any warp can be predicted from a result that was made with another.
 */
#ifndef TR_ACOUSTICS_RESHAPE_SOLVER_H
#define TR_ACOUSTICS_RESHAPE_SOLVER_H

#include "acoustics/iso3382/schroeder.h"
#include "acoustics/reshape/model.h"

/* Each is 0 where no line can be fitted. */
typedef struct {
    double t20_s[TR_BANK_OUTPUTS];
    double edt_s; /* broadband */
} tr_predicted_times;

/* For a new synthesis: each output's energy over its envelope, in the model's pieces. */
typedef struct {
    const tr_room_model *model;
    float detail[TR_BANK_OUTPUTS][TR_MODEL_PIECES];
} tr_band_detail;

/* That of a smooth decay. */
void tr_band_detail_init(tr_band_detail *detail, const tr_room_model *model);

/* Replaces the first `frames` after the onset by those of a result that has this warp. */
void tr_band_detail_measure(tr_band_detail *detail, const tr_audio *result, const tr_warp *warp,
                            size_t frames);

/* Of the outputs from `first` on. */
tr_predicted_times tr_band_detail_times(const tr_band_detail *detail, const tr_warp *warp,
                                        size_t first);

/* For one gain on a result's samples: its broadband energy, in pieces so short that it is exact. */
typedef struct {
    const tr_room_model *model;
    tr_warped_envelope envelope;
    size_t pieces;
    size_t edge[TR_SCHROEDER_KNOTS]; /* in frames after the original's onset */
    double energy[TR_SCHROEDER_KNOTS];
} tr_broadband_detail;

void tr_broadband_detail_measure(tr_broadband_detail *detail, const tr_room_model *model,
                                 const tr_audio *result, const tr_warp *warp);

/* Has no octaves. */
tr_predicted_times tr_broadband_detail_times(const tr_broadband_detail *detail,
                                             const tr_warp *warp);

/* Gives the result that was measured those times, by a gain. False if that moves its onset. */
bool tr_broadband_detail_apply(const tr_broadband_detail *detail, const tr_warp *warp,
                               tr_audio *result);

/* Relative errors beyond which a result is reported as missed. */
#define TR_RT_TOLERANCE 0.02
#define TR_EDT_TOLERANCE 0.03
#define TR_OCTAVE_TOLERANCE 0.2 /* of the ratio that RT alone gives every octave */
#define TR_TILT_TOLERANCE 0.15

typedef struct {
    tr_decay_times times;
    bool is_edt_asked; /* or else it only keeps its ratio to RT, and gives way sooner */
    bool is_tilted;    /* the broadband part of the warp stays, and its times with the bands */
    double tilt[TR_OCTAVE_BANDS];
    double t20_s[TR_OCTAVE_BANDS]; /* NAN leaves an octave as its tilt makes it */
} tr_goal;

#define TR_EVEN_TILT                           \
    {                                          \
        1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0 \
    }

/* The unknowns are logarithms of factors on the warp that an ideal decay would need. */
enum {
    TR_UNKNOWN_RATE, /* the late rate */
    TR_UNKNOWN_BEND, /* the early rate over the late one */
    TR_UNKNOWN_KNEE,
    TR_UNKNOWN_STRETCHES, /* one for each octave */
    TR_UNKNOWNS = TR_UNKNOWN_STRETCHES + TR_OCTAVE_BANDS
};

typedef struct {
    double x[TR_UNKNOWNS];
    bool has_short_hold;
} tr_solution;

tr_warp tr_warp_for(const tr_room_model *model, const tr_goal *goal, const tr_solution *solution);

/* How bad a solution is that has these times. It is about the norm of its residuals. */
double tr_solution_cost(const tr_room_model *model, const tr_goal *goal,
                        const tr_solution *solution, const tr_predicted_times *times);

/* A first solution, which heeds only the broadband times. */
tr_solution tr_solve_start(const tr_band_detail *detail, const tr_goal *goal);

/* Improves a solution for the next synthesis, and returns its predicted cost. */
double tr_solve_bands(const tr_band_detail *detail, const tr_goal *goal, tr_solution *solution);

/* Improves its broadband part on the samples. */
void tr_solve_broadband(const tr_broadband_detail *detail, const tr_goal *goal,
                        tr_solution *solution);

/* A result in the making: a closed loop of solving, synthesis and measurement. */
typedef struct {
    tr_band_detail detail;
    tr_solution solution;
    tr_audio *audio;          /* the caller frees it, after a failure too; NULL at first */
    tr_predicted_times times; /* measured on `audio` */
} tr_draft;

/*
 * A draft whose detail is that of one lengthened result, which it does not keep. The detail hardly
 * depends on the warp, so most requests are then met by their first synthesis.
 */
tr_status tr_draft_calibrate(tr_draft *draft, const tr_room_model *model, tr_error *error);

/* Replaces the audio by that which comes nearest to the goal. */
tr_status tr_draft_refine(tr_draft *draft, const tr_goal *goal, tr_error *error);

#endif
