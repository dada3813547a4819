/*
 * Keeps one copy of each response in the process. Responses are told apart by their samples, so
 * neither a file's name nor a change to the file can mislead it. Any thread but the audio thread.
 */
#ifndef TR_API_IR_POOL_H
#define TR_API_IR_POOL_H

#include "engine/patch.h"

/* Gives the patch the pool's copy of each response that it has read. */
tr_status tr_ir_pool_share(tr_patch *patch, tr_error *error);

/* Frees the responses that no patch has any more. */
void tr_ir_pool_collect(void);

#endif
