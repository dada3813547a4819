#include "engine/nodes/convolver.h"

#include "acoustics/iso3382/analysis.h"
#include "acoustics/playback/playable.h"
#include "base/maths.h"
#include "base/resident.h"
#include "dsp/convolver/convolver.h"
#include "engine/ir.h"

#include <stdio.h>

static const double EDT_BELOW_RT = 0.25; /* the range of EDT, besides the room's own ratio */
static const double EDT_ABOVE_RT = 2.0;
static const double NOTABLE_RT_RATIO = 1.4;        /* most rooms are within this */
static const double RESHAPED_LENGTH = 80.0 / 60.0; /* times RT: it ends 80 dB down */

/* In the orders of tr_channel_layout and tr_partitioning. */
static const char *const LAYOUTS[] = {"auto",  "stereo", "true-stereo", "bformat",
                                      "ambix", "hesuvi", NULL};
static const char *const PARTITIONINGS[] = {"auto", "uniform", NULL};

enum {
    LAST_LAYOUT = TR_COUNT(LAYOUTS) - 2
};

static const tr_param PARAMS[TR_CONVOLVER_PARAMS] = {
    [TR_CONVOLVER_FILE] = {"file", "the response; 'simulated', or none, is the built-in room",
                           .kind = TR_PARAM_FILE},
    [TR_CONVOLVER_FILE_2] = {"file_2", "further channels, for a response in two or four files",
                             .kind = TR_PARAM_FILE},
    [TR_CONVOLVER_FILE_3] = {"file_3", "the third of four mono files: right to left",
                             .kind = TR_PARAM_FILE},
    [TR_CONVOLVER_FILE_4] = {"file_4", "the last of four mono files: right to right",
                             .kind = TR_PARAM_FILE},
    [TR_CONVOLVER_CHANNELS] =
        TR_LIST_PARAM("channels", COUNT, 1.0, TR_MAX_CHANNELS,
                      "the file's channels to play, in order, counted from 1"),
    [TR_CONVOLVER_LAYOUT] = {"layout", "what the file's channels are", TR_PARAM_CHOICE,
                             .range = {TR_UNIT_COUNT, 0, LAST_LAYOUT}, .choices = LAYOUTS},
    [TR_CONVOLVER_BASS_DECAY] =
        TR_NUMBER_PARAM("bass_decay", NONE, TR_MIN_TILT, TR_MAX_TILT, 1.0, LOG, PREPARE,
                        "multiplies the decay times up to 125 Hz"),
    [TR_CONVOLVER_TREBLE_DECAY] =
        TR_NUMBER_PARAM("treble_decay", NONE, TR_MIN_TILT, TR_MAX_TILT, 1.0, LOG, PREPARE,
                        "multiplies the decay times from 4 kHz up"),
    [TR_CONVOLVER_PREDELAY] = TR_NUMBER_PARAM("predelay_ms", MS, 0.0, 500.0, 0.0, SQUARE, PREPARE,
                                              "silence before the response"),
    [TR_CONVOLVER_DIRECT] =
        TR_SWITCH_PARAM("direct", 1.0, PREPARE, "keep the response's direct sound"),
    [TR_CONVOLVER_LENGTH] =
        TR_NUMBER_PARAM("length_ms", MS, 0.0, 1000.0 * TR_MAX_RESPONSE_S, 0.0, SQUARE, REBUILD,
                        "play only this much, faded out; 0 is all of it"),
    [TR_CONVOLVER_REVERSE] =
        TR_SWITCH_PARAM("reverse", 0.0, PREPARE, "play the response backwards"),
    [TR_CONVOLVER_TRIM] =
        TR_SWITCH_PARAM("trim", 1.0, REBUILD, "cut off the silence before and after the response"),
    [TR_CONVOLVER_NORMALIZE] = TR_SWITCH_PARAM(
        "normalize", 1.0, REBUILD, "level this response; off keeps its gain against others"),
    [TR_CONVOLVER_RESHAPE] =
        TR_SWITCH_PARAM("reshape", 1.0, REBUILD, "follow RT, EDT, and bass and treble decay"),
    [TR_CONVOLVER_PARTITIONING] = {"partitioning", "stages of growing size, or a single one",
                                   TR_PARAM_CHOICE,
                                   .range = {TR_UNIT_COUNT, 0, TR_PARTITIONING_UNIFORM},
                                   .choices = PARTITIONINGS},
    [TR_CONVOLVER_LEAD] = TR_SWITCH_PARAM("lead", 0.0, REBUILD,
                                          "keep the pre-delay of a response with no direct sound"),
};

typedef struct {
    tr_prepared prepared;
    tr_playable *playable;
    tr_playable_shape shape;
    tr_audio *response;
    unsigned missed_octaves; /* a bit for each */
    bool ignores_tilt;
    char text[TR_OCTAVE_MISSES_SIZE]; /* of a notice */
} prepared_response;

/* A kernel goes to the audio thread through `pending`, and comes back through `retired`. */
typedef struct {
    tr_convolver *convolver;
    double gain;        /* for pink noise */
    tr_audio *response; /* of the last kernel that was made */
    _Atomic(tr_kernel *) pending;
    _Atomic(tr_kernel *) retired;
    tr_kernel *displaced; /* waits for `retired` to be free */
} convolver_node;

static tr_status check(const tr_value *values, size_t *culprit, tr_error *error)
{
    *culprit = TR_CONVOLVER_FILE;
    if (!values[TR_CONVOLVER_FILE].path &&
        (values[TR_CONVOLVER_FILE_2].path || values[TR_CONVOLVER_FILE_3].path ||
         values[TR_CONVOLVER_FILE_4].path)) {
        return tr_fail(error, TR_ERR_VALUE, "a response in several files starts with 'file'");
    }
    return TR_OK;
}

bool tr_convolver_node_reshapes(const tr_ir *ir, const tr_value *values)
{
    return ir && ir->decays && values[TR_CONVOLVER_RESHAPE].number != 0.0;
}

size_t tr_convolver_node_cut_frames(const tr_ir *ir, const tr_value *values)
{
    const bool is_kept = ir->profile.lead_is_predelay && values[TR_CONVOLVER_LEAD].number != 0.0;

    return is_kept ? 0 : ir->profile.lead_in_frames;
}

/*
 * A sample of the file takes 4 bytes in each of two copies. One that is played takes 4, and 8 in
 * the kernel, and its frame takes 20 in the input's history. The reshaper keeps next to nothing.
 */
static void describe_cost(const tr_node_spec *spec, tr_node_traits *traits)
{
    const tr_audio *const audio = spec->ir->audio;
    const bool reshapes = tr_convolver_node_reshapes(spec->ir, spec->values);
    const double frames = tr_audio_seconds(audio) * spec->rate_hz;
    const double longest =
        reshapes ? (double)spec->ir->range.max_frames * spec->rate_hz / audio->rate_hz : frames;
    const double played = reshapes && !isnan(spec->decay.rt_s)
                              ? fmin(RESHAPED_LENGTH * spec->decay.rt_s * spec->rate_hz, longest)
                              : frames;

    traits->other_bytes = (8.0 * frames + 12.0 * played) * (double)audio->channels + 20.0 * played;
    traits->gap_s = longest / spec->rate_hz + PARAMS[TR_CONVOLVER_PREDELAY].range.max / 1000.0;
    traits->frame_ns = (audio->channels > TR_SIDES ? 2.0 : 1.0) * (50.0 + frames / 10000.0);
}

static void describe(const tr_node_spec *spec, tr_node_traits *traits)
{
    const prepared_response *const ready = (const prepared_response *)spec->prepared;

    traits->is_levelled = spec->values[TR_CONVOLVER_NORMALIZE].number != 0.0;
    if (ready) {
        traits->delay_s = (double)(ready->response->frames - 1) / spec->rate_hz;
    }
    if (spec->ir) {
        describe_cost(spec, traits);
    }
    if (!spec->ir || !tr_convolver_node_reshapes(spec->ir, spec->values)) {
        return;
    }

    const tr_reshape_range *const range = &spec->ir->range;
    const double ratio = range->own.edt_s / range->own.rt_s;
    const double rt_s = isnan(spec->decay.rt_s)
                            ? range->own.rt_s
                            : tr_clamp(spec->decay.rt_s, range->min_rt_s, range->max_rt_s);

    traits->own = (tr_decay_times){range->own.rt_s, ratio * rt_s};
    traits->least = (tr_decay_times){
        range->min_rt_s, rt_s * (ratio > 0.0 ? fmin(EDT_BELOW_RT, ratio / 2.0) : EDT_BELOW_RT)};
    traits->most = (tr_decay_times){range->max_rt_s, rt_s * fmax(EDT_ABOVE_RT, ratio * 2.0)};
}

static tr_decay_tilt tilt_of(const tr_value *values)
{
    return (tr_decay_tilt){values[TR_CONVOLVER_BASS_DECAY].number,
                           values[TR_CONVOLVER_TREBLE_DECAY].number};
}

static tr_playable_shape shape_of(const tr_node_spec *spec)
{
    const tr_decay_times own = {(double)NAN, (double)NAN};
    const bool reshapes = tr_convolver_node_reshapes(spec->ir, spec->values);

    return (tr_playable_shape){
        .decay = reshapes ? spec->decay : own,
        .tilt = reshapes ? tilt_of(spec->values) : TR_NO_TILT,
        .predelay_s = spec->values[TR_CONVOLVER_PREDELAY].number / 1000.0,
        .length_s = spec->values[TR_CONVOLVER_LENGTH].number / 1000.0,
        .direct = spec->values[TR_CONVOLVER_DIRECT].number != 0.0,
        .reverse = spec->values[TR_CONVOLVER_REVERSE].number != 0.0,
    };
}

static tr_playable_setup setup_of(const tr_node_spec *spec)
{
    const bool normalizes = spec->values[TR_CONVOLVER_NORMALIZE].number != 0.0;
    const tr_played_gain gain = normalizes ? TR_PLAYED_GAIN_UNITY : TR_PLAYED_GAIN_OWN;

    return (tr_playable_setup){
        .trim = !spec->raw && spec->values[TR_CONVOLVER_TRIM].number != 0.0,
        .blocks_dc = !spec->raw && spec->ir->profile.kind == TR_RESPONSE_ROOM,
        .lead_in_frames = tr_convolver_node_cut_frames(spec->ir, spec->values),
        .rateless = spec->ir->rateless,
        .gain = spec->raw ? TR_PLAYED_GAIN_RAW : gain,
    };
}

static void collect(void *node)
{
    tr_kernel_free(atomic_exchange(&((convolver_node *)node)->retired, NULL));
}

static tr_status hand_over(convolver_node *node, tr_audio *response, tr_error *error)
{
    tr_kernel *kernel = NULL;

    TR_TRY(tr_kernel_new(node->convolver, response, &kernel, error));
    collect(node);
    tr_kernel_free(atomic_exchange(&node->pending, kernel));
    tr_audio_free(node->response);
    node->response = tr_audio_share(response);
    return TR_OK;
}

static tr_status make_response(const tr_node_spec *spec, bool playing, prepared_response *made,
                               tr_error *error)
{
    const prepared_response *const before = (const prepared_response *)spec->prepared;
    const tr_playable_shape shape = shape_of(spec);
    const tr_playable_setup setup = setup_of(spec);
    tr_reshaped result;

    made->shape = shape;
    if (!before || !tr_playable_is_of(before->playable, spec->ir->audio, &setup)) {
        TR_TRY(tr_playable_new(spec->ir->audio, spec->rate_hz, &setup, &made->playable, error));
    } else if (tr_playable_shapes_equal(&shape, &before->shape)) {
        made->prepared =
            (tr_prepared){.reached = before->prepared.reached, .missed = before->prepared.missed};
        made->playable = tr_playable_share(before->playable);
        made->response = tr_audio_share(before->response);
        made->missed_octaves = before->missed_octaves;
        return playing && tr_convolver_node_reshapes(spec->ir, spec->values)
                   ? tr_playable_warm_up(made->playable, error)
                   : TR_OK;
    } else {
        made->playable = tr_playable_share(before->playable);
    }
    TR_TRY(tr_playable_make(made->playable, &shape, &result, error));
    made->prepared = (tr_prepared){.reached = result.reached, .missed = result.missed};
    made->response = tr_audio_intern(result.audio);
    tr_reshaped_describe_misses(&result, made->text);
    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        made->missed_octaves |= result.octave[o].miss != 0.0 ? 1U << o : 0U;
    }
    return TR_OK;
}

/* A network's RT is that of the middle octaves, so whoever sets one may expect that here too. */
static const char *describe_middle(const tr_node_spec *spec, prepared_response *made)
{
    double middle_s = NAN;

    tr_middle_decay_time(spec->ir->audio, &middle_s, NULL);

    const double ratio = middle_s / spec->ir->range.own.rt_s;

    if (!(fabs(log(ratio)) > log(NOTABLE_RT_RATIO))) {
        return NULL;
    }
    snprintf(made->text, sizeof made->text,
             "RT is this response's broadband decay; at 500 Hz and 1 kHz it rings %.1f times as "
             "long, about %.2g s",
             ratio, ratio * made->prepared.reached.rt_s);
    return made->text;
}

/* Only what is new is said, so that turning a knob does not repeat it. */
static void choose_notice(const tr_node_spec *spec, prepared_response *made)
{
    const prepared_response *const before = (const prepared_response *)spec->prepared;
    const bool is_same_room = before && before->playable == made->playable;

    made->ignores_tilt = tr_is_tilted(tilt_of(spec->values)) && !tr_is_tilted(made->shape.tilt);
    if (made->ignores_tilt && !(is_same_room && before->ignores_tilt)) {
        made->prepared.notice =
            spec->ir->decays ? "bass_decay and treble_decay do nothing while reshape is off"
                             : "bass_decay and treble_decay do nothing: this response has no decay";
    } else if (made->missed_octaves & ~(is_same_room ? before->missed_octaves : 0U)) {
        made->prepared.notice = made->text;
    } else if (!made->shape.direct && (!is_same_room || before->shape.direct) &&
               tr_audio_peak(made->response) == 0.0F) {
        made->prepared.notice = "with direct off, nothing is left of this response; turn it on";
    } else if (!isnan(made->shape.decay.rt_s) &&
               (!is_same_room || isnan(before->shape.decay.rt_s))) {
        made->prepared.notice = describe_middle(spec, made);
    }
}

static void free_prepared(tr_prepared *prepared)
{
    tr_playable_free(((prepared_response *)prepared)->playable);
    tr_audio_free(((prepared_response *)prepared)->response);
    free(prepared);
}

static tr_status prepare(const tr_node_spec *spec, void *node, tr_prepared **prepared,
                         tr_error *error)
{
    prepared_response *const made = calloc(1, sizeof *made);

    if (!made) {
        return tr_fail_memory(error);
    }

    tr_status status = make_response(spec, node != NULL, made, error);

    if (status == TR_OK && node && made->response != ((convolver_node *)node)->response) {
        status = hand_over(node, made->response, error);
    }
    if (status != TR_OK) {
        free_prepared(&made->prepared);
        return status;
    }
    choose_notice(spec, made);
    *prepared = &made->prepared;
    return TR_OK;
}

static void destroy(void *state)
{
    convolver_node *const node = state;

    collect(node);
    tr_kernel_free(atomic_load(&node->pending));
    tr_kernel_free(node->displaced);
    tr_convolver_free(node->convolver);
    tr_audio_free(node->response);
    free(node);
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    const prepared_response *const ready = (const prepared_response *)spec->prepared;
    const size_t length = tr_frames(ready->shape.length_s, spec->rate_hz);
    tr_convolver_spec wanted = {
        .block_frames = spec->block_frames,
        .partitioning = (tr_partitioning)spec->values[TR_CONVOLVER_PARTITIONING].number};
    convolver_node *const self = *node = tr_resident_new(sizeof *self);
    size_t longest = 0;

    if (!self) {
        return tr_fail_memory(error);
    }
    self->gain = tr_playable_gain(ready->playable);
    self->response = tr_audio_share(ready->response);
    if (spec->adjustable) {
        TR_TRY(tr_playable_longest(
            ready->playable, tr_convolver_node_reshapes(spec->ir, spec->values), &longest, error));
        wanted.shift_frames =
            tr_frames(PARAMS[TR_CONVOLVER_PREDELAY].range.max / 1000.0, spec->rate_hz);
        wanted.capacity_frames =
            (length > 0 ? tr_min_size(longest, length) : longest) + wanted.shift_frames;
    }
    return tr_convolver_new(&wanted, ready->response, &self->convolver, error);
}

static void tune(void *node, const tr_node_spec *spec, bool at_once, tr_node_gain *gain)
{
    (void)spec;
    (void)at_once;
    for (size_t band = 0; band < TR_POWER_BANDS; ++band) {
        gain->output[band] = tr_square(((const convolver_node *)node)->gain);
    }
}

static bool clear(void *node)
{
    return tr_convolver_clear_step(((convolver_node *)node)->convolver);
}

static void run(void *state, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                size_t frames)
{
    convolver_node *const node = state;

    if (!node->displaced) {
        node->displaced = tr_convolver_collect(node->convolver);
    }
    if (node->displaced && !atomic_load(&node->retired)) {
        atomic_store(&node->retired, node->displaced);
        node->displaced = NULL;
    }
    if (!node->displaced && atomic_load(&node->pending) &&
        !tr_convolver_is_changing(node->convolver)) {
        node->displaced =
            tr_convolver_submit(node->convolver, atomic_exchange(&node->pending, NULL));
    }
    tr_convolver_run(node->convolver, in, out, frames);
}

const tr_node_type tr_convolver_node = {
    .name = "convolver",
    .summary = "plays an impulse response, with no added latency",
    .params = PARAMS,
    .param_count = TR_CONVOLVER_PARAMS,
    .check = check,
    .describe = describe,
    .create = create,
    .destroy = destroy,
    .prepare = prepare,
    .free_prepared = free_prepared,
    .collect = collect,
    .tune = tune,
    .clear = clear,
    .run = run,
};
