#include "files/audio/response_file.h"

#include "base/maths.h"
#include "files/audio/whole_file.h"

#include <string.h>

enum {
    TRUE_STEREO_CHANNELS = 4,
    HORIZONTAL_BFORMAT_CHANNELS = 3, /* W, X and Y */
    FULL_BFORMAT_CHANNELS = 4,
};

const char *const tr_channel_layout_names[] = {"auto",    "stereo", "true-stereo",
                                               "bformat", "ambix",  NULL};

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

static tr_status read_one(const char *path, const tr_notices *notices, tr_audio **audio,
                          bool *ambisonic, tr_error *error)
{
    tr_audio_reader *reader;

    TR_TRY(tr_audio_reader_open(path, notices, &reader, error));
    *ambisonic = tr_audio_reader_info(reader)->ambisonic;

    const tr_status status = tr_audio_read_all(reader, TR_MAX_RESPONSE_S, audio, error);

    tr_audio_reader_free(reader);
    return status;
}

/* The channels of all the parts, in order. Shorter parts are padded. */
static tr_status join(tr_audio *const *parts, const char *const *paths, size_t count,
                      tr_audio **joined, tr_error *error)
{
    const size_t each = parts[0]->channels;
    size_t frames = 0;

    for (size_t i = 0; i < count; ++i) {
        if (parts[i]->rate_hz != parts[0]->rate_hz) {
            return tr_fail(error, TR_ERR_FORMAT,
                           "%s is at %.0f Hz but %s at %.0f Hz; give files of one sample rate",
                           paths[0], parts[0]->rate_hz, paths[i], parts[i]->rate_hz);
        }
        if (parts[i]->channels != each || each * count > TRUE_STEREO_CHANNELS) {
            return tr_fail(error, TR_ERR_FORMAT,
                           "%s: with %zu channel%s it does not fit this set; give two mono, two "
                           "stereo or four mono files",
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

static tr_status read_set(const char *const *paths, size_t count, const tr_notices *notices,
                          tr_audio **joined, tr_error *error)
{
    tr_audio *parts[TR_MAX_RESPONSE_FILES] = {0};
    tr_status status = TR_OK;
    bool ambisonic;

    for (size_t i = 0; i < count && status == TR_OK; ++i) {
        status = read_one(paths[i], notices, &parts[i], &ambisonic, error);
    }
    if (status == TR_OK) {
        status = join(parts, paths, count, joined, error);
    }
    for (size_t i = 0; i < count; ++i) {
        tr_audio_free(parts[i]);
    }
    return status;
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

static tr_status keep_first_two(const tr_audio *source, tr_audio **stereo, tr_error *error)
{
    TR_TRY(tr_audio_new(source->rate_hz, TR_SIDES, source->frames, stereo, error));
    for (size_t c = 0; c < TR_SIDES; ++c) {
        memcpy((*stereo)->samples[c], source->samples[c], source->frames * sizeof(float));
    }
    return TR_OK;
}

static tr_channel_layout guess_layout(size_t channels, bool ambisonic, const char *name,
                                      const tr_notices *notices)
{
    if (channels <= TR_SIDES) {
        return TR_LAYOUT_STEREO;
    }
    if (ambisonic) {
        tr_notify(notices, "%s is marked as B-format, and is decoded to stereo", name);
        return TR_LAYOUT_BFORMAT;
    }
    if (channels == TRUE_STEREO_CHANNELS) {
        tr_notify(notices,
                  "%s has four channels, read as true stereo (LL, LR, RL, RR); if it is B-format, "
                  "add --set ir.layout=bformat",
                  name);
        return TR_LAYOUT_TRUE_STEREO;
    }
    tr_notify(notices,
              "%s has %zu channels, and the first two are used; if it is ambisonic, add "
              "--set ir.layout=bformat or --set ir.layout=ambix",
              name, channels);
    return TR_LAYOUT_STEREO;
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
    if (layout == TR_LAYOUT_STEREO && channels > TR_SIDES) {
        return keep_first_two(source, response, error);
    }
    if (layout == TR_LAYOUT_STEREO ||
        (layout == TR_LAYOUT_TRUE_STEREO && channels == TRUE_STEREO_CHANNELS)) {
        *response = tr_audio_share(source);
        return TR_OK;
    }
    return tr_fail(error, TR_ERR_FORMAT,
                   "layout %s needs four channels, not %zu; set the layout to auto",
                   tr_channel_layout_names[layout], channels);
}

tr_status tr_response_read(const char *const *paths, size_t count, tr_channel_layout layout,
                           const tr_notices *notices, tr_audio **response, tr_error *error)
{
    tr_audio *source = NULL;
    bool ambisonic = false;

    *response = NULL;
    if (count != 1 && count != TR_SIDES && count != TR_MAX_RESPONSE_FILES) {
        return tr_fail(error, TR_ERR_VALUE,
                       "a response is one file, two mono or stereo files, or four mono files, not "
                       "%zu files",
                       count);
    }
    TR_TRY(count == 1 ? read_one(paths[0], notices, &source, &ambisonic, error)
                      : read_set(paths, count, notices, &source, error));

    /* Whoever gives a set of files knows what it is. */
    if (layout == TR_LAYOUT_AUTO) {
        layout = guess_layout(source->channels, ambisonic, paths[0], count == 1 ? notices : NULL);
    }

    tr_status status = arrange(source, layout, response, error);

    tr_audio_free(source);
    if (status == TR_OK && tr_audio_peak(*response) == 0.0F) {
        status = tr_fail(error, TR_ERR_SIGNAL, "the response is silent; choose another file");
        tr_audio_free(*response);
        *response = NULL;
    }
    if (status != TR_OK) {
        tr_error_prefix(error, "%s", paths[0]);
    }
    return status;
}
