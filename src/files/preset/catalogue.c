#include "files/preset/catalogue.h"

#include "base/maths.h"
#include "base/names.h"
#include "base/printable.h"
#include "files/preset/preset_file.h"
#include "files/text/folder.h"
#include "files/text/path.h"
#include "files/text/user_folders.h"
#include "preset_folder.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char EXTENSION[] = ".ini";

/* From the folder of the program, a test or the library. */
static const char *const PLACES[] = {
    "shipped-presets",           "../shipped-presets",           "../../shipped-presets",
    "../share/tailroom/presets", "../../share/tailroom/presets",
};

/* From a build tree or an install, even one that was moved. */
static bool find_shipped(char folder[PATH_MAX])
{
    Dl_info info;
    char own[PATH_MAX];
    char place[PATH_MAX];
    const bool in_library =
        dladdr(PLACES, &info) && info.dli_fname && strstr(info.dli_fname, "libtailroom");
    const bool knows_own = realpath(in_library ? info.dli_fname : "/proc/self/exe", own) != NULL;

    for (size_t i = 0; knows_own && i < TR_COUNT(PLACES); ++i) {
        if (tr_path_beside(own, PLACES[i], place) && realpath(place, folder)) {
            return true;
        }
    }
    return realpath(TR_PRESET_FOLDER, folder) != NULL;
}

/* The length of a preset file's name without the extension, or 0 for another file. */
static size_t stem_length(const char *name)
{
    const size_t length = strlen(name);
    const size_t stem = length - tr_min_size(length, strlen(EXTENSION));

    return strcasecmp(name + stem, EXTENSION) == 0 ? stem : 0;
}

static const tr_preset_entry *entry_named(const tr_catalogue *catalogue, const char *name)
{
    const tr_preset_entry *found = NULL;

    for (size_t i = 0; i < catalogue->count; ++i) {
        if (strcmp(catalogue->entries[i].name, name) == 0) {
            return &catalogue->entries[i];
        }
        if (!found && tr_names_match(catalogue->entries[i].name, name)) {
            found = &catalogue->entries[i];
        }
    }
    return found;
}

static void describe_file(const char *path, tr_preset_entry *entry)
{
    const char *const file = tr_path_name(path);
    const size_t stem = stem_length(file);

    snprintf(entry->name, sizeof entry->name, "%.*s", (int)(stem ? stem : strlen(file)), file);
    snprintf(entry->path, sizeof entry->path, "%s", path);
}

/* A folder that cannot be read adds nothing. */
static tr_status add_folder(tr_catalogue *catalogue, const char *folder, bool shipped,
                            tr_error *error)
{
    tr_folder files;

    tr_folder_read(folder, false, &files, NULL);

    tr_preset_entry *const entries =
        reallocarray(catalogue->entries, catalogue->count + files.count + 1, sizeof *entries);

    catalogue->entries = entries ? entries : catalogue->entries;
    for (size_t i = 0; entries && i < files.count; ++i) {
        tr_preset_entry entry = {.shipped = shipped};
        char path[PATH_MAX];
        const bool fits =
            snprintf(path, sizeof path, "%s/%s", folder, files.entries[i].name) < PATH_MAX;

        describe_file(path, &entry);
        if (fits && stem_length(files.entries[i].name) > 0 &&
            !(shipped && entry_named(catalogue, entry.name))) {
            entries[catalogue->count++] = entry;
        }
    }
    tr_folder_free(&files);
    return entries ? TR_OK : tr_fail_memory(error);
}

static int compare_names(const void *a, const void *b)
{
    const tr_preset_entry *const first = a;
    const tr_preset_entry *const second = b;
    const int order = strcasecmp(first->name, second->name);

    return order != 0 ? order : strcmp(first->name, second->name);
}

static tr_status list(tr_catalogue *catalogue, bool with_amplifiers, tr_error *error)
{
    char folder[PATH_MAX + sizeof TR_AMPLIFIER_FOLDER];

    *catalogue = (tr_catalogue){0};
    if (tr_user_path(TR_FOLDER_CONFIG, "presets", folder, NULL) == TR_OK) {
        TR_TRY(add_folder(catalogue, folder, false, error));
    }
    if (find_shipped(folder)) {
        TR_TRY(add_folder(catalogue, folder, true, error));
        memcpy(folder + strlen(folder), TR_AMPLIFIER_FOLDER, sizeof TR_AMPLIFIER_FOLDER);
        TR_TRY(with_amplifiers ? add_folder(catalogue, folder, true, error) : TR_OK);
    }
    if (catalogue->count > 0) {
        qsort(catalogue->entries, catalogue->count, sizeof(tr_preset_entry), compare_names);
    }
    return TR_OK;
}

tr_status tr_catalogue_list(tr_catalogue *catalogue, tr_error *error)
{
    return list(catalogue, false, error);
}

tr_status tr_catalogue_read(tr_catalogue *catalogue, bool with_amplifiers, tr_error *error)
{
    TR_TRY(list(catalogue, with_amplifiers, error));

    for (size_t i = 0; i < catalogue->count; ++i) {
        tr_preset_entry *const entry = &catalogue->entries[i];
        tr_patch *patch = NULL;
        tr_error fault;
        struct stat info;

        /* Opening a FIFO would wait for its writer. */
        if (stat(entry->path, &info) == 0 && !S_ISREG(info.st_mode)) {
            entry->broken = S_ISDIR(info.st_mode);
            snprintf(entry->description, sizeof entry->description, "%s",
                     entry->broken ? "it is a folder" : "");
            continue;
        }
        entry->broken = tr_preset_read(entry->path, &patch, &fault) != TR_OK;
        tr_printable(patch ? patch->description : fault.message, entry->description,
                     sizeof entry->description);
        tr_patch_free(patch);
    }
    return TR_OK;
}

void tr_catalogue_free(tr_catalogue *catalogue)
{
    free(catalogue->entries);
    *catalogue = (tr_catalogue){0};
}

static bool is_file(const char *path)
{
    struct stat info;

    return stat(path, &info) == 0 && !S_ISDIR(info.st_mode);
}

/* A word that looks like a file is one first, and any other is a name first. */
tr_status tr_catalogue_find(const char *wanted, tr_preset_entry *entry, tr_error *error)
{
    char path[PATH_MAX];
    tr_nearest nearest = {.typed = wanted, .lister = "tailroom presets"};
    tr_catalogue catalogue;

    *entry = (tr_preset_entry){0};
    TR_TRY(tr_expand_home(wanted, path, error));
    describe_file(path, entry);
    if (strchr(path, '/') || (stem_length(path) > 0 && is_file(path))) {
        return TR_OK;
    }

    tr_status status = list(&catalogue, true, error);
    const tr_preset_entry *const found = entry_named(&catalogue, entry->name);

    for (size_t i = 0; i < catalogue.count; ++i) {
        tr_nearest_consider(&nearest, catalogue.entries[i].name);
    }
    if (found) {
        *entry = *found;
    } else if (status == TR_OK && stem_length(path) == 0 && !is_file(path)) {
        status = catalogue.count > 0
                     ? tr_fail_unknown(error, "preset", &nearest)
                     : tr_fail(error, TR_ERR_FILE,
                               "cannot find '%.200s' or any other preset; install tailroom again",
                               wanted);
    }
    tr_catalogue_free(&catalogue);
    return status;
}

tr_status tr_catalogue_new(const char *name, tr_preset_entry *entry, tr_error *error)
{
    char file[2 * TR_NAME_SIZE];

    describe_file(name, entry);
    snprintf(file, sizeof file, "presets/%s%s", entry->name, EXTENSION);
    return tr_user_path(TR_FOLDER_CONFIG, file, entry->path, error);
}

tr_status tr_catalogue_place(const char *name, tr_preset_entry *entry, tr_error *error)
{
    char shown[TR_NAME_SIZE];
    tr_catalogue catalogue;

    *entry = (tr_preset_entry){0};
    if (!*name || *name == '.' || strchr(name, '/') ||
        strcmp(tr_printable(name, shown, sizeof shown), name) != 0) {
        return tr_fail(error, TR_ERR_VALUE,
                       "'%s' cannot name a preset; use up to %d bytes of plain text, with no '/' "
                       "and no leading dot",
                       tr_printable(name, shown, sizeof shown), TR_NAME_SIZE - 1);
    }
    describe_file(name, entry);

    const tr_status status = tr_catalogue_list(&catalogue, error);
    const tr_preset_entry *const found = entry_named(&catalogue, entry->name);
    const bool exists = found && !found->shipped;

    if (exists) {
        *entry = *found;
    }
    tr_catalogue_free(&catalogue);
    return status != TR_OK || exists ? status : tr_catalogue_new(name, entry, error);
}

tr_status tr_catalogue_own(const char *name, tr_preset_entry *entry, tr_error *error)
{
    TR_TRY(tr_catalogue_place(name, entry, error));
    if (is_file(entry->path)) {
        return TR_OK;
    }
    TR_TRY(tr_catalogue_find(name, entry, error));
    return tr_fail(error, TR_ERR_VALUE, "'%s' is not a preset of your own; 'save NAME' makes one",
                   entry->name);
}

const char *tr_catalogue_backup(const tr_preset_entry *entry, bool is_new,
                                char path[TR_BACKUP_PATH_SIZE])
{
    const char *const name = tr_path_name(entry->path);
    unsigned long last = 0;
    tr_folder folder;

    tr_path_beside(entry->path, ".", path);
    tr_folder_read(path, true, &folder, NULL);
    for (size_t i = 0; i < folder.count; ++i) {
        const char *const other = folder.entries[i].name;
        char *end = NULL;

        if (strncmp(other, name, strlen(name)) == 0 && other[strlen(name)] == '.') {
            const unsigned long number = strtoul(other + strlen(name) + 1, &end, 10);

            last = strcmp(end, ".bak") == 0 && number > last && number < UINT_MAX ? number : last;
        }
    }
    tr_folder_free(&folder);
    snprintf(path, TR_BACKUP_PATH_SIZE, "%s.%u.bak", entry->path, (unsigned)last + is_new);
    return path;
}
