/* Plays a patch from a file to a file, in constant memory, on the engine that plays live. */
#ifndef TR_APP_SESSION_OFFLINE_H
#define TR_APP_SESSION_OFFLINE_H

#include "engine/rig.h"
#include "files/audio/reader.h"
#include "files/audio/writer.h"

typedef struct {
    const tr_patch *patch;
    tr_rig rig;
    tr_audio_reader *input; /* NULL for a single pulse */
    double rate_hz;
    size_t block_frames; /* 0 for whatever is fastest */
    const char *output_path;
    tr_write_options output;
    void (*progress)(double done); /* from 0 to 1; may be NULL */
} tr_offline_job;

/* The output is stereo, and keeps the whole tail. A stop signal ends it, and leaves no file. */
tr_status tr_offline_run(const tr_offline_job *job, tr_error *error);

#endif
