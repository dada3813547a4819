#include "files/audio/formats.h"

#include "base/maths.h"
#include "base/names.h"
#include "files/text/path.h"

#include <string.h>

/* A .wir file has the fields of a WAV header where WAV has them, and then float samples. */
enum {
    WIR_CHANNELS_AT = 22,
    WIR_RATE_AT = 24,
    WIR_HEADER_BYTES = 40,
};

static const char JCONVOLVER[] =
    "a jconvolver configuration; give the audio files that its /impulse/read lines name, and pick "
    "their channels with the convolver's 'channels' key";
static const char EQUALISER[] = "a list of equaliser settings, not an impulse response; have the "
                                "program that made it export the filters' impulse response as WAV";

static const struct {
    char magic[sizeof(uint32_t) + 1];
    const char *extension;
    const char *what;
} BINARY_FORMATS[] = {
    {"\x89HDF", "sofa",
     "a SOFA (HDF5) file, which holds responses for many directions; export the pair for one "
     "direction as WAV, with the SOFA Toolbox or with sofar in Python"},
    {"PIR", "pir", "an ARTA response (.pir); open it in ARTA, and export it as WAV"},
    {"\xac\xed\x00\x05", "mdat",
     "a Room EQ Wizard project; open it there, and export the impulse response as WAV or as text"},
};

/* Raw samples have no mark but their name. */
static const struct {
    const char *extension;
    const char *likely; /* ffmpeg's name for the samples */
} RAW_FORMATS[] = {
    {"pcm", "f32le"}, {"raw", "f32le"}, {"bin", "f32le"}, {"f32", "f32le"}, {"dbl", "f64le"},
    {"f64", "f64le"}, {"s16", "s16le"}, {"s24", "s24le"}, {"s32", "s32le"},
};

static const struct {
    const char *mark;
    const char *what;
} TEXT_FORMATS[] = {
    {"/convolver/new", JCONVOLVER},
    {"/impulse/read", JCONVOLVER},
    {"Filter Settings file", EQUALISER},
    {"GraphicEQ:", EQUALISER},
    {": ON PK ", EQUALISER},
    {"biquad1,", EQUALISER},
};

tr_status tr_refuse_foreign_bytes(tr_byte_source *source, const char *path, tr_error *error)
{
    const char *const extension = tr_path_extension(path);
    char head[sizeof(uint32_t)] = {0};

    tr_byte_source_peek(source, 0, head, sizeof head);
    if (tr_byte_source_has(source, 0, "wvIR") || tr_names_match(extension, "wir")) {
        return tr_fail(
            error, TR_ERR_FORMAT,
            "this is a Waves response (.wir); convert it with: ffmpeg -f f32le -ar %u "
            "-ac %u -skip_initial_bytes %d -i FILE -c:a pcm_f32le response.wav",
            (unsigned)tr_byte_source_number(source, WIR_RATE_AT, sizeof(uint32_t), false),
            (unsigned)tr_byte_source_number(source, WIR_CHANNELS_AT, sizeof(uint16_t), false),
            WIR_HEADER_BYTES);
    }
    for (size_t i = 0; i < TR_COUNT(BINARY_FORMATS); ++i) {
        if (memcmp(head, BINARY_FORMATS[i].magic, sizeof head) == 0 ||
            tr_names_match(extension, BINARY_FORMATS[i].extension)) {
            return tr_fail(error, TR_ERR_FORMAT, "this is %s", BINARY_FORMATS[i].what);
        }
    }
    for (size_t i = 0; i < TR_COUNT(RAW_FORMATS); ++i) {
        if (tr_names_match(extension, RAW_FORMATS[i].extension)) {
            return tr_fail(error, TR_ERR_FORMAT,
                           "this looks like raw samples, which state no type, rate or channels; "
                           "convert it with its own, as in: ffmpeg -f %s -ar 48000 -ac 1 -i FILE "
                           "-c:a pcm_f32le response.wav",
                           RAW_FORMATS[i].likely);
        }
    }
    return TR_OK;
}

tr_status tr_refuse_foreign_text(const char *text, tr_error *error)
{
    for (size_t i = 0; i < TR_COUNT(TEXT_FORMATS); ++i) {
        if (strstr(text, TEXT_FORMATS[i].mark)) {
            return tr_fail(error, TR_ERR_FORMAT, "this is %s", TEXT_FORMATS[i].what);
        }
    }
    return TR_OK;
}
