#include "files/audio/sample_format.h"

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

int tr_sample_subtype(tr_sample_format format)
{
    return FORMATS[format].subtype;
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
