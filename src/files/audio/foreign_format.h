/* Formats of responses that are not read. Each is refused by name, with a way to convert it. */
#ifndef TR_FILES_AUDIO_FOREIGN_FORMAT_H
#define TR_FILES_AUDIO_FOREIGN_FORMAT_H

#include "files/audio/byte_source.h"

/* Both give TR_OK for what they do not know, and leave `error` alone. They do not name the file. */
tr_status tr_refuse_foreign_bytes(tr_byte_source *source, const char *path, tr_error *error);
tr_status tr_refuse_foreign_text(const char *text, tr_error *error);

#endif
