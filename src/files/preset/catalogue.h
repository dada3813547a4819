/* Finding presets by name: the user's own first, then the shipped ones. */
#ifndef TR_FILES_PRESET_CATALOGUE_H
#define TR_FILES_PRESET_CATALOGUE_H

#include "engine/patch.h"

#include <limits.h>

#define TR_DEFAULT_PRESET "hall"
#define TR_AMPLIFIER_FOLDER "/amplifiers" /* within the shipped presets; they need plug-ins */

typedef struct {
    char name[TR_NAME_SIZE];               /* what --preset takes: the file's name without .ini */
    char description[TR_DESCRIPTION_SIZE]; /* or, when `broken`, what is wrong */
    char path[PATH_MAX];
    bool shipped;
    bool broken;
} tr_preset_entry;

typedef struct {
    tr_preset_entry *entries; /* by name; a user's preset hides a shipped one of that name */
    size_t count;
} tr_catalogue;

/* Free the catalogue even if these fail. The first opens no file, and so has no descriptions. */
tr_status tr_catalogue_list(tr_catalogue *catalogue, tr_error *error);
tr_status tr_catalogue_read(tr_catalogue *catalogue, bool with_amplifiers, tr_error *error);
void tr_catalogue_free(tr_catalogue *catalogue);

/* Takes a name, an amplifier's too, or the path of a file. Leaves the description empty. */
tr_status tr_catalogue_find(const char *wanted, tr_preset_entry *entry, tr_error *error);

/* The entry that a preset of the user's own with this name has, or would have. */
tr_status tr_catalogue_place(const char *name, tr_preset_entry *entry, tr_error *error);

/* The same for a name which that has taken, spelt exactly so. */
tr_status tr_catalogue_new(const char *name, tr_preset_entry *entry, tr_error *error);

/* A preset of the user's own that is there. */
tr_status tr_catalogue_own(const char *name, tr_preset_entry *entry, tr_error *error);

/* Backups stand beside a preset, numbered from 1. Gives the path after the last, or else that. */
enum {
    TR_BACKUP_PATH_SIZE = PATH_MAX + sizeof ".4294967295.bak"
};
const char *tr_catalogue_backup(const tr_preset_entry *entry, bool is_new,
                                char path[TR_BACKUP_PATH_SIZE]);

#endif
