/* libsndfile numbers each Ogg stream by the clock, which would make equal renders differ. */
#ifndef TR_FILES_AUDIO_OGG_SERIAL_H
#define TR_FILES_AUDIO_OGG_SERIAL_H

#include <stdbool.h>
#include <stddef.h>

enum {
    TR_MAX_OGG_HEADER = 27 + 255
};

/* If `bytes` are exactly one page header, copies it with a fixed serial and a checksum to suit. */
bool tr_ogg_fix_serial(const unsigned char *bytes, size_t size,
                       unsigned char fixed[TR_MAX_OGG_HEADER]);

#endif
