#include "files/audio/container.h"

#include "base/maths.h"
#include "base/names.h"
#include "files/text/path.h"

#include <sndfile.h>

const char *const tr_sample_format_names[] = {"float", "16", "24", "32", NULL};

static const struct {
    unsigned bits;
    int subtype;
} FORMATS[] = {
    [TR_SAMPLES_FLOAT] = {32, SF_FORMAT_FLOAT},
    [TR_SAMPLES_16] = {16, SF_FORMAT_PCM_16},
    [TR_SAMPLES_24] = {24, SF_FORMAT_PCM_24},
    [TR_SAMPLES_32] = {32, SF_FORMAT_PCM_32},
};

unsigned tr_sample_bits(tr_sample_format format)
{
    return FORMATS[format].bits;
}

tr_sample_format tr_sample_format_of(int subtype)
{
    switch (subtype) {
    case SF_FORMAT_FLOAT:
    case SF_FORMAT_DOUBLE:
    case SF_FORMAT_VORBIS:
    case SF_FORMAT_OPUS:
    case SF_FORMAT_MPEG_LAYER_I:
    case SF_FORMAT_MPEG_LAYER_II:
    case SF_FORMAT_MPEG_LAYER_III:
        return TR_SAMPLES_FLOAT;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_ALAC_32:
        return TR_SAMPLES_32;
    case SF_FORMAT_PCM_24:
    case SF_FORMAT_DWVW_24:
    case SF_FORMAT_ALAC_20:
    case SF_FORMAT_ALAC_24:
        return TR_SAMPLES_24;
    default:
        return TR_SAMPLES_16;
    }
}

typedef struct {
    const char *extensions[6]; /* they end with NULL */
    int type;                  /* 0 for one that libsndfile cannot write */
    int codec;                 /* of a lossy kind */
} kind;

static const kind KINDS[] = {
    {{"wav"}, SF_FORMAT_WAV, 0},
    {{"flac"}, SF_FORMAT_FLAC, 0},
    {{"aif", "aiff", "aifc"}, SF_FORMAT_AIFF, 0},
    {{"caf"}, SF_FORMAT_CAF, 0},
    {{"w64"}, SF_FORMAT_W64, 0},
    {{"rf64"}, SF_FORMAT_RF64, 0},
    {{"au", "snd"}, SF_FORMAT_AU, 0},
    {{"ogg", "oga"}, SF_FORMAT_OGG, SF_FORMAT_VORBIS},
    {{"opus"}, SF_FORMAT_OGG, SF_FORMAT_OPUS},
    {{"mp3"}, SF_FORMAT_MPEG, SF_FORMAT_MPEG_LAYER_III},
    {{"aac", "m4a", "mp4", "wma", "wv"}, 0, 0},
};

static const kind *kind_of(const char *path)
{
    for (size_t i = 0; i < TR_COUNT(KINDS); ++i) {
        if (tr_choice_parse(tr_path_extension(path), KINDS[i].extensions, &(size_t){0}, NULL) ==
            TR_OK) {
            return &KINDS[i];
        }
    }
    return NULL;
}

bool tr_container_is_writable(const char *path)
{
    return kind_of(path) && kind_of(path)->type != 0;
}

tr_status tr_container_choose(const char *path, const tr_write_options *options,
                              tr_container *container, tr_error *error)
{
    const kind *const chosen = kind_of(path) ? kind_of(path) : &KINDS[0];
    const bool too_wide = chosen->type == SF_FORMAT_FLAC && tr_sample_bits(options->format) > 24;
    const bool has_32_bit_sizes = chosen->type == SF_FORMAT_WAV || chosen->type == SF_FORMAT_AIFF;

    if (chosen->type == 0) {
        return tr_fail(error, TR_ERR_VALUE,
                       "cannot write %s: .%s is not offered; use .wav, .flac, .aiff, .ogg or .mp3",
                       path, tr_path_extension(path));
    }
    if (options->exact_format && too_wide) {
        return tr_fail(
            error, TR_ERR_VALUE,
            "cannot write %s: FLAC holds 16 or 24 bits; ask for one of those, or use .wav", path);
    }
    if (options->exact_format && chosen->codec) {
        return tr_fail(
            error, TR_ERR_VALUE,
            "cannot write %s: .%s has no fixed number of bits; ask for none, or use .wav", path,
            tr_path_extension(path));
    }

    container->type = chosen->type;
    container->format = too_wide || chosen->codec ? TR_SAMPLES_24 : options->format;
    container->subtype = chosen->codec ? chosen->codec : FORMATS[container->format].subtype;
    container->max_bytes = has_32_bit_sizes ? UINT32_MAX : INT64_MAX;
    return TR_OK;
}
