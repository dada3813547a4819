/* Audio files made and read by libsndfile alone, to hold the reader and the writer against. */
#ifndef TR_TESTS_FILES_AUDIO_SPECIMENS_H
#define TR_TESTS_FILES_AUDIO_SPECIMENS_H

#include "base/audio.h"
#include "base/notices.h"

#include <sndfile.h>

enum {
    RATE_HZ = 48000
};

/* Keeps the last notice in `heard`. */
extern const tr_notices listener;
extern char heard[TR_MESSAGE_SIZE];

/* Noise that 16 bits hold exactly. */
tr_audio *new_specimen(size_t channels, size_t frames);

void save_specimen(const char *path, const tr_audio *audio, int format);
tr_audio *load_specimen(const char *path, SF_INFO *info);

/* `got` is exactly the start of `want`. */
void assert_starts_like(const tr_audio *got, const tr_audio *want);

#endif
