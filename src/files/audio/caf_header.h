/* libsndfile refuses a CAF file that was streamed or cut off, since its stated size is wrong. */
#ifndef TR_FILES_AUDIO_CAF_HEADER_H
#define TR_FILES_AUDIO_CAF_HEADER_H

#include "files/audio/byte_source.h"

/* Makes such a source show the true size. Returns whether it is a CAF file that was cut off. */
bool tr_caf_mend(tr_byte_source *source);

#endif
