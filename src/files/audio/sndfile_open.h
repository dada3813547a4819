/* Opening with libsndfile, which keeps the reason for a failure in one place for all threads. */
#ifndef TR_FILES_AUDIO_SNDFILE_OPEN_H
#define TR_FILES_AUDIO_SNDFILE_OPEN_H

#include <sndfile.h>

/* Like sf_open_virtual. `*failure` is then the number of the error, or 0. */
SNDFILE *tr_sndfile_open(SF_VIRTUAL_IO calls, void *context, int mode, SF_INFO *info, int *failure);

/* Where a seek by SEEK_SET, SEEK_CUR or SEEK_END lands, or -1. */
sf_count_t tr_sndfile_seek_target(sf_count_t offset, int whence, sf_count_t position,
                                  sf_count_t length);

#endif
