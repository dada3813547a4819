#include "files/text/folder.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char *in_lower_case(const char *name, char lower[NAME_MAX + 1])
{
    size_t length = 0;

    for (; name[length] && length < NAME_MAX; ++length) {
        lower[length] = (char)tolower((unsigned char)name[length]);
    }
    lower[length] = '\0';
    return lower;
}

static int compare(const void *first, const void *second)
{
    const tr_folder_entry *const a = first;
    const tr_folder_entry *const b = second;
    char names[2][NAME_MAX + 1];

    if (a->is_folder != b->is_folder) {
        return b->is_folder - a->is_folder;
    }

    const int order =
        strverscmp(in_lower_case(a->name, names[0]), in_lower_case(b->name, names[1]));

    return order != 0 ? order : strcmp(a->name, b->name);
}

static bool is_folder(DIR *listing, const struct dirent *entry)
{
    struct stat facts;

    if (entry->d_type != DT_LNK && entry->d_type != DT_UNKNOWN) {
        return entry->d_type == DT_DIR;
    }
    return fstatat(dirfd(listing), entry->d_name, &facts, 0) == 0 && S_ISDIR(facts.st_mode);
}

static tr_status add_entries(DIR *listing, bool hidden_too, tr_folder *folder, tr_error *error)
{
    size_t capacity = 0;

    for (const struct dirent *entry; (entry = readdir(listing));) {
        const char *const name = entry->d_name;

        if (name[0] == '.' && (!hidden_too || !name[1] || strcmp(name, "..") == 0)) {
            continue;
        }
        if (folder->count == capacity) {
            capacity = 2 * capacity + 1;

            tr_folder_entry *const grown = reallocarray(folder->entries, capacity, sizeof *grown);

            if (!grown) {
                return tr_fail_memory(error);
            }
            folder->entries = grown;
        }

        char *const copy = strdup(name);

        if (!copy) {
            return tr_fail_memory(error);
        }
        folder->entries[folder->count++] = (tr_folder_entry){copy, is_folder(listing, entry)};
    }
    return TR_OK;
}

tr_status tr_folder_read(const char *path, bool hidden_too, tr_folder *folder, tr_error *error)
{
    DIR *const listing = opendir(path);

    *folder = (tr_folder){0};
    if (!listing) {
        return tr_fail(error, TR_ERR_FILE, "%s: cannot open this folder: %s", path,
                       strerror(errno));
    }

    const tr_status status = add_entries(listing, hidden_too, folder, error);

    closedir(listing);
    if (folder->count > 0) {
        qsort(folder->entries, folder->count, sizeof *folder->entries, compare);
    }
    return status;
}

void tr_folder_free(tr_folder *folder)
{
    for (size_t i = 0; i < folder->count; ++i) {
        free(folder->entries[i].name);
    }
    free(folder->entries);
    *folder = (tr_folder){0};
}
