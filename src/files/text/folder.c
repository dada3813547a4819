#include "files/text/folder.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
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

static bool is_folder(const char *path, const struct dirent *entry)
{
    char whole[PATH_MAX + NAME_MAX + 1];
    struct stat facts;

    if (entry->d_type != DT_LNK && entry->d_type != DT_UNKNOWN) {
        return entry->d_type == DT_DIR;
    }
    snprintf(whole, sizeof whole, "%s/%s", path, entry->d_name);
    return stat(whole, &facts) == 0 && S_ISDIR(facts.st_mode);
}

tr_status tr_folder_read(const char *path, bool hidden_too, tr_folder *folder, tr_error *error)
{
    struct dirent **found = NULL;
    const int count = scandir(path, &found, NULL, NULL);

    *folder = (tr_folder){0};
    if (count < 0) {
        return tr_fail(error, TR_ERR_FILE, "%s: cannot open this folder: %s", path,
                       strerror(errno));
    }
    folder->entries = calloc((size_t)count + 1, sizeof(tr_folder_entry));
    for (int i = 0; i < count; ++i) {
        const char *const name = found[i]->d_name;

        if (folder->entries &&
            (name[0] != '.' || (hidden_too && name[1] && strcmp(name, "..") != 0))) {
            snprintf(folder->entries[folder->count].name, NAME_MAX + 1, "%s", name);
            folder->entries[folder->count++].is_folder = is_folder(path, found[i]);
        }
        free(found[i]);
    }
    free(found);
    if (!folder->entries) {
        return tr_fail_memory(error);
    }
    qsort(folder->entries, folder->count, sizeof(tr_folder_entry), compare);
    return TR_OK;
}

void tr_folder_free(tr_folder *folder)
{
    free(folder->entries);
    *folder = (tr_folder){0};
}
