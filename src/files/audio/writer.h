/*
 * Writes an audio file whole or not at all, and the same bytes for the same samples. The extension
 * picks the container, WAV by default. "-" is WAV on standard output. Errors name the file.
 */
#ifndef TR_FILES_AUDIO_WRITER_H
#define TR_FILES_AUDIO_WRITER_H

#include "files/audio/container.h"

typedef struct tr_audio_writer tr_audio_writer;

/* Fails where opening would for the name's sake, and leaves nothing behind. */
tr_status tr_audio_writer_check(const char *path, const tr_write_options *options, tr_error *error);

tr_status tr_audio_writer_open(const char *path, double rate_hz, size_t channels,
                               const tr_write_options *options, tr_audio_writer **writer,
                               tr_error *error);

/* One array a channel, of any length. After a failure, abort. */
tr_status tr_audio_writer_write(tr_audio_writer *writer, const float *const *samples, size_t frames,
                                tr_error *error);

/* Completes the file and gives it its name. Frees `writer`, even if it fails. */
tr_status tr_audio_writer_finish(tr_audio_writer *writer, tr_error *error);

/* Frees `writer`, which may be NULL. Removes what it wrote, unless that is a recording. */
void tr_audio_writer_abort(tr_audio_writer *writer);

#endif
