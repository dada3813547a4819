/* Changing a patch by typed text, with the files that it names. Flags and commands share this. */
#ifndef TR_FILES_PRESET_EDIT_H
#define TR_FILES_PRESET_EDIT_H

#include "base/notices.h"
#include "engine/patch.h"

/* A patch of one convolver named "ir", with no file yet. Its mix and `direct` are chosen when it is
 * finished. */
tr_status tr_edit_new_convolver(tr_patch **patch, tr_error *error);

/* Gives the first convolver another response: one file, or two or four with commas between. */
tr_status tr_edit_set_response(tr_patch *patch, const char *files, tr_error *error);

/* A finished patch that plays those files fully wet. "none" gives NULL, and so does a failure. */
tr_status tr_edit_new_cabinet(const char *files, bool raw, const tr_notices *notices,
                              tr_patch **cabinet, tr_error *error);

/* Sets "rt" or "NODE.KEY", and says which key that is. Paths start at the working folder. */
tr_status tr_edit_set(tr_patch *patch, const char *name, const char *text, tr_param_id *id,
                      tr_error *error);

/* Sets a value. Responses are then taken from `other` where they can be, as below. */
tr_status tr_edit_assign(tr_patch *patch, tr_param_id id, const tr_value *value,
                         const tr_patch *other, tr_error *error);

/* Where `other`, which has the same nodes, has read the same files, takes its responses. */
void tr_edit_share_irs(tr_patch *patch, const tr_patch *other);

/* A relative `typed` starts at the folder of the file `beside`, or at the working one for NULL. */
tr_status tr_edit_set_path(tr_patch *patch, tr_param_id id, const char *typed, const char *beside,
                           tr_error *error);

/* Names the patch after a file, without its folder and extension. */
void tr_edit_name_after_file(tr_patch *patch, const char *path);

/* After one or more of the above: checks the whole and its cost, and reads the responses that are
 * due. */
tr_status tr_edit_finish(tr_patch *patch, const tr_notices *notices, tr_error *error);

/*
 * For a key that was asked for, on a finished patch. Refuses an RT or EDT that cannot be turned,
 * and an RT out of the sound's reach. An EDT out of reach gives the nearest, and a notice.
 */
tr_status tr_edit_check_reach(const tr_patch *patch, tr_param_id id, const tr_notices *notices,
                              tr_error *error);

/* The three steps for one key, on a copy that the caller frees. */
tr_status tr_edit_copy_with(const tr_patch *patch, const char *name, const char *text,
                            const tr_notices *notices, tr_patch **edited, tr_param_id *id,
                            tr_error *error);

#endif
