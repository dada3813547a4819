#include "files/audio/response_file.h"

#include "acoustics/playback/trim.h"
#include "base/maths.h"
#include "files/audio/whole_file.h"

#include <ctype.h>
#include <string.h>

enum {
    TRUE_STEREO_CHANNELS = 4,
    HORIZONTAL_BFORMAT_CHANNELS = 3, /* W, X and Y */
    FULL_BFORMAT_CHANNELS = 4,
    HESUVI_CHANNELS = 14,
    MIRRORED_HESUVI_CHANNELS = 7,
};

#define CHAIN_REMEDY ", or for one after the other, give the first with --cab"

static const char *const LAYOUT_NAMES[] = {"auto",    "stereo", "true-stereo",
                                           "bformat", "ambix",  "hesuvi"};

/* LL, LR, RL and RR, counted from 1. */
static const double HESUVI_FRONT[] = {1, 2, 9, 8};
static const double MIRRORED_HESUVI_FRONT[] = {1, 2, 2, 1};
static const double FIRST_TWO[] = {1, 2};

/* Seven channels with more late energy than this are a room in surround. */
static const double HEADPHONE_SPREAD_DB = -8.0;

/* The files of one response differ by less. */
static const double UNLIKE_SPREAD_DB = 15.0;
static const double UNLIKE_TREBLE_DB = 15.0;
static const double UNLIKE_LENGTH = 2.0;

/* The virtual microphones: coincident cardioids, this far to either side of the front. */
static const double MICROPHONE_ANGLE = 60.0 * M_PI / 180.0;

typedef struct {
    size_t w;
    size_t x;
    size_t y;
    double w_gain; /* Furse-Malham stores W 3 dB down */
} ambisonic_order;

static const ambisonic_order FURSE_MALHAM = {.w = 0, .x = 1, .y = 2, .w_gain = M_SQRT2};
static const ambisonic_order AMBIX = {.w = 0, .x = 3, .y = 1, .w_gain = 1.0};

/* The channels of all the parts, in order. Shorter parts are padded. */
static tr_status join(tr_audio *const *parts, const char *const *paths, size_t count,
                      tr_audio **joined, tr_error *error)
{
    const size_t each = parts[0]->channels;
    size_t frames = 0;

    for (size_t i = 0; i < count; ++i) {
        if (parts[i]->rate_hz != parts[0]->rate_hz) {
            return tr_fail(
                error, TR_ERR_FORMAT,
                "%s is at %.0f Hz but %s at %.0f Hz; give files of one sample rate" CHAIN_REMEDY,
                paths[0], parts[0]->rate_hz, paths[i], parts[i]->rate_hz);
        }
        if (parts[i]->channels != each || each * count > TRUE_STEREO_CHANNELS) {
            return tr_fail(error, TR_ERR_FORMAT,
                           "%s: with %zu channel%s it does not fit this set; give two mono, two "
                           "stereo or four mono files" CHAIN_REMEDY,
                           paths[i], parts[i]->channels, parts[i]->channels == 1 ? "" : "s");
        }
        frames = tr_max_size(frames, parts[i]->frames);
    }

    TR_TRY(tr_audio_new(parts[0]->rate_hz, each * count, frames, joined, error));
    for (size_t c = 0; c < each * count; ++c) {
        const tr_audio *const part = parts[c / each];

        memcpy((*joined)->samples[c], part->samples[c % each], part->frames * sizeof(float));
    }
    return TR_OK;
}

static bool are_unlike(const tr_audio *first, const tr_audio *other,
                       const tr_response_profile profiles[2])
{
    const size_t rooms =
        (size_t)(profiles[0].kind == TR_RESPONSE_ROOM) + (profiles[1].kind == TR_RESPONSE_ROOM);
    const double spread_db = fabs(profiles[0].spread_db - profiles[1].spread_db);
    const double treble_db = fabs(profiles[0].treble_fall_db - profiles[1].treble_fall_db);
    const double lengths = (double)tr_audible_frames(first) / (double)tr_audible_frames(other);

    if (rooms == 0) {
        return profiles[0].kind != profiles[1].kind && treble_db > UNLIKE_TREBLE_DB;
    }
    return spread_db > UNLIKE_SPREAD_DB || treble_db > UNLIKE_TREBLE_DB ||
           fmax(lengths, 1.0 / lengths) > UNLIKE_LENGTH ||
           (rooms == 1 &&
            (profiles[0].kind == TR_RESPONSE_CABINET || profiles[1].kind == TR_RESPONSE_CABINET));
}

/* Whoever gives a cabinet and a reverb most likely wants one after the other. */
static tr_status notify_unlike(tr_audio *const *parts, const tr_response_request *request,
                               const tr_notices *notices, tr_error *error)
{
    tr_response_profile profiles[2];

    TR_TRY(tr_response_profile_of(parts[0], &profiles[0], error));
    for (size_t i = 1; i < request->count; ++i) {
        TR_TRY(tr_response_profile_of(parts[i], &profiles[1], error));
        if (tr_audio_peak(parts[0]) > 0.0F && tr_audio_peak(parts[i]) > 0.0F &&
            are_unlike(parts[0], parts[i], profiles)) {
            tr_notify(notices,
                      "%s (a %s) and %s (a %s) are unlike, but play as the left and right of one "
                      "response; for one after the other, give the first with --cab and the "
                      "second with --ir",
                      request->paths[0], tr_response_kind_name(profiles[0].kind), request->paths[i],
                      tr_response_kind_name(profiles[1].kind));
            break;
        }
    }
    return TR_OK;
}

/* Whether four names differ only in one letter, and those letters are these, in this order. */
static bool are_named(const tr_response_request *request, const char *letters)
{
    const char *const first = request->paths[0];
    size_t at = 0;

    while (first[at] && first[at] == request->paths[1][at]) {
        ++at;
    }
    for (size_t i = 0; i < request->count; ++i) {
        const char *const path = request->paths[i];

        if (strncmp(path, first, at) != 0 || toupper((unsigned char)path[at]) != letters[i] ||
            strcmp(path + at + 1, first + at + 1) != 0) {
            return false;
        }
    }
    return request->count == FULL_BFORMAT_CHANNELS;
}

static tr_status notify_set(tr_audio *const *parts, const tr_response_request *request,
                            const tr_notices *notices, tr_error *error)
{
    const char *const layout = are_named(request, "WXYZ")   ? "bformat"
                               : are_named(request, "WYZX") ? "ambix"
                                                            : NULL;

    if (!layout || request->channel_count > 0) {
        return notify_unlike(parts, request, notices, error);
    }
    tr_notify(notices,
              "%s and the next three files are named like B-format, but play as true stereo; to "
              "decode them, %s --set %s.layout=%s",
              request->paths[0], request->node ? "add" : "play them with --ir and add",
              request->node ? request->node : "ir", layout);
    return TR_OK;
}

static tr_status decode_bformat(const tr_audio *source, const ambisonic_order *order,
                                tr_audio **stereo, tr_error *error)
{
    const double ahead = cos(MICROPHONE_ANGLE);
    const double aside = sin(MICROPHONE_ANGLE);

    TR_TRY(tr_audio_new(source->rate_hz, TR_SIDES, source->frames, stereo, error));
    for (size_t i = 0; i < source->frames; ++i) {
        const double mid = order->w_gain * (double)source->samples[order->w][i] +
                           ahead * (double)source->samples[order->x][i];
        const double side = aside * (double)source->samples[order->y][i];

        (*stereo)->samples[0][i] = (float)(0.5 * (mid + side));
        (*stereo)->samples[1][i] = (float)(0.5 * (mid - side));
    }
    return TR_OK;
}

static tr_status pick(const tr_audio *source, const double *channels, size_t count,
                      tr_audio **picked, tr_error *error)
{
    TR_TRY(tr_audio_new(source->rate_hz, count, source->frames, picked, error));
    for (size_t c = 0; c < count; ++c) {
        if (channels[c] > (double)source->channels) {
            return tr_fail(error, TR_ERR_VALUE,
                           "'channels' names channel %.0f, but it has only %zu", channels[c],
                           source->channels);
        }
        memcpy((*picked)->samples[c], source->samples[(size_t)channels[c] - 1],
               source->frames * sizeof(float));
    }
    return TR_OK;
}

static tr_status guess_layout(const tr_audio *source, bool ambisonic, tr_channel_layout *layout,
                              tr_error *error)
{
    const size_t channels = source->channels;
    tr_response_profile profile = {0};

    if (channels == MIRRORED_HESUVI_CHANNELS) {
        TR_TRY(tr_response_profile_of(source, &profile, error));
    }
    if (ambisonic && channels > TR_SIDES) {
        *layout = TR_LAYOUT_BFORMAT;
    } else if (channels == HESUVI_CHANNELS || profile.spread_db < HEADPHONE_SPREAD_DB) {
        *layout = TR_LAYOUT_HESUVI;
    } else {
        *layout = channels == TRUE_STEREO_CHANNELS ? TR_LAYOUT_TRUE_STEREO : TR_LAYOUT_STEREO;
    }
    return TR_OK;
}

static void notify_guess(const tr_response_request *request, size_t channels,
                         tr_channel_layout layout, const tr_notices *notices)
{
    const char *const path = request->paths[0];
    const char *const node = request->node ? request->node : "ir";
    const char *const how = request->node ? "add" : "play it with --ir and add";

    if (layout == TR_LAYOUT_BFORMAT) {
        tr_notify(notices, "%s is marked as B-format, and is decoded to stereo", path);
    } else if (layout == TR_LAYOUT_TRUE_STEREO) {
        tr_notify(notices,
                  "%s has four channels, read as true stereo (LL, LR, RL, RR); if it is B-format, "
                  "%s --set %s.layout=bformat, or for another order --set %s.channels=1,3,2,4",
                  path, how, node, node);
    } else if (layout == TR_LAYOUT_HESUVI) {
        tr_notify(notices,
                  "%s has %zu channels, read as HeSuVi headphone filters, of which the front pair "
                  "plays; to pick channels yourself, %s --set %s.channels=1,2",
                  path, channels, how, node);
    } else if (channels > TR_SIDES) {
        tr_notify(notices,
                  "%s has %zu channels, and the first two are used; to pick others, %s --set "
                  "%s.channels=2,3, or if it is ambisonic, --set %s.layout=bformat or ambix",
                  path, channels, how, node, node);
    }
}

static tr_status arrange(tr_audio *source, tr_channel_layout layout, tr_audio **response,
                         tr_error *error)
{
    const size_t channels = source->channels;

    if (layout == TR_LAYOUT_BFORMAT && channels >= HORIZONTAL_BFORMAT_CHANNELS) {
        return decode_bformat(source, &FURSE_MALHAM, response, error);
    }
    if (layout == TR_LAYOUT_AMBIX && channels >= FULL_BFORMAT_CHANNELS) {
        return decode_bformat(source, &AMBIX, response, error);
    }
    if (layout == TR_LAYOUT_HESUVI &&
        (channels == HESUVI_CHANNELS || channels == MIRRORED_HESUVI_CHANNELS)) {
        return pick(source, channels == HESUVI_CHANNELS ? HESUVI_FRONT : MIRRORED_HESUVI_FRONT,
                    TRUE_STEREO_CHANNELS, response, error);
    }
    if (layout == TR_LAYOUT_STEREO && channels > TR_SIDES) {
        return pick(source, FIRST_TWO, TR_SIDES, response, error);
    }
    if (layout == TR_LAYOUT_STEREO ||
        (layout == TR_LAYOUT_TRUE_STEREO && channels == TRUE_STEREO_CHANNELS)) {
        *response = tr_audio_share(source);
        return TR_OK;
    }
    return tr_fail(error, TR_ERR_FORMAT,
                   "layout %s needs %s channels, not %zu; set the layout to auto",
                   LAYOUT_NAMES[layout], layout == TR_LAYOUT_HESUVI ? "7 or 14" : "four", channels);
}

/* All that is read or made on the way to a response, to be freed in one place. */
typedef struct {
    tr_audio *parts[TR_MAX_RESPONSE_FILES];
    tr_audio *joined;
    tr_audio *picked;
    bool ambisonic;
} stages;

static tr_status read_parts(const tr_response_request *request, const tr_notices *notices,
                            stages *made, bool *rateless, tr_error *error)
{
    if (request->count != 1 && request->count != TR_SIDES &&
        request->count != TR_MAX_RESPONSE_FILES) {
        return tr_fail(error, TR_ERR_VALUE,
                       "a response is one file, two mono or stereo files, or four mono files, not "
                       "%zu files",
                       request->count);
    }
    for (size_t i = 0; i < request->count; ++i) {
        tr_audio_file file;

        TR_TRY(tr_audio_file_read(request->paths[i], TR_MAX_RESPONSE_S, notices, &file, error));
        made->parts[i] = file.audio;
        made->ambisonic = request->count == 1 && request->channel_count == 0 && file.info.ambisonic;
        *rateless &= file.info.rateless;
    }
    if (request->count == 1) {
        made->joined = tr_audio_share(made->parts[0]);
        return TR_OK;
    }
    TR_TRY(join(made->parts, request->paths, request->count, &made->joined, error));
    return request->layout == TR_LAYOUT_AUTO ? notify_set(made->parts, request, notices, error)
                                             : TR_OK;
}

/* Errors do not name the file. */
static tr_status lay_out(const tr_response_request *request, const tr_notices *notices,
                         stages *made, tr_response_file *response, tr_error *error)
{
    const size_t picks = request->channel_count;

    if (request->layout == TR_LAYOUT_AUTO && picks > TR_SIDES && picks != TRUE_STEREO_CHANNELS) {
        return tr_fail(error, TR_ERR_VALUE,
                       "'channels' takes one, two (left, right) or four (LL, LR, RL, RR), not %zu",
                       picks);
    }
    TR_TRY(picks ? pick(made->joined, request->channels, picks, &made->picked, error) : TR_OK);

    tr_audio *const source = picks ? made->picked : made->joined;

    if (request->layout == TR_LAYOUT_AUTO) {
        TR_TRY(guess_layout(source, made->ambisonic, &response->layout, error));

        /* Whoever picks channels, or gives a set of files, knows what they are. */
        notify_guess(request, source->channels, response->layout,
                     picks == 0 && request->count == 1 ? notices : NULL);
    }
    TR_TRY(arrange(source, response->layout, &response->audio, error));
    return tr_audio_peak(response->audio) > 0.0F
               ? TR_OK
               : tr_fail(error, TR_ERR_SIGNAL, "the response is silent; choose another file");
}

tr_status tr_response_read(const tr_response_request *request, const tr_notices *notices,
                           tr_response_file *response, tr_error *error)
{
    stages made = {0};

    *response = (tr_response_file){.layout = request->layout, .rateless = true};

    tr_status status = read_parts(request, notices, &made, &response->rateless, error);

    if (status == TR_OK && (status = lay_out(request, notices, &made, response, error)) != TR_OK) {
        tr_error_prefix(error, "%s", request->paths[0]);
        tr_audio_free(response->audio);
        response->audio = NULL;
    }
    for (size_t i = 0; i < TR_MAX_RESPONSE_FILES; ++i) {
        tr_audio_free(made.parts[i]);
    }
    tr_audio_free(made.joined);
    tr_audio_free(made.picked);
    return status;
}

tr_response_kind tr_response_file_kind(const tr_response_file *response,
                                       const tr_response_profile *profile)
{
    return response->layout == TR_LAYOUT_HESUVI ? TR_RESPONSE_FILTER : profile->kind;
}
