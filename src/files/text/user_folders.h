/* The user's own folders, after the XDG Base Directory Specification. */
#ifndef TR_FILES_TEXT_USER_FOLDERS_H
#define TR_FILES_TEXT_USER_FOLDERS_H

#include "base/error.h"

#include <limits.h>

typedef enum {
    TR_FOLDER_CONFIG, /* $XDG_CONFIG_HOME/tailroom, or ~/.config/tailroom */
    TR_FOLDER_STATE,  /* $XDG_STATE_HOME/tailroom, or ~/.local/state/tailroom */
    TR_FOLDER_DATA,   /* $XDG_DATA_HOME/tailroom, or ~/.local/share/tailroom */
} tr_user_folder;

/* The path of `name` in that folder, or of the folder itself for NULL. Creates nothing. */
tr_status tr_user_path(tr_user_folder folder, const char *name, char path[PATH_MAX],
                       tr_error *error);

/* Creates the missing folders above the file `path`: private ones for a path of tr_user_path. */
tr_status tr_make_folders_for(const char *path, tr_error *error);

/* Copies `typed`, with the home folder in place of a leading "~" or "~/". */
tr_status tr_expand_home(const char *typed, char path[PATH_MAX], tr_error *error);

#endif
