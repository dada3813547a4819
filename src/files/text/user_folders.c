#include "files/text/user_folders.h"

#include "base/maths.h"
#include "files/text/path.h"

#include <errno.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    ACCOUNT_ENTRY_SIZE = 4096
};

static const struct {
    const char *variable;
    const char *fallback;
} FOLDERS[] = {
    [TR_FOLDER_CONFIG] = {"XDG_CONFIG_HOME", "~/.config"},
    [TR_FOLDER_STATE] = {"XDG_STATE_HOME", "~/.local/state"},
    [TR_FOLDER_DATA] = {"XDG_DATA_HOME", "~/.local/share"},
};

static tr_status join(char path[PATH_MAX], const char *start, const char *rest, tr_error *error)
{
    if (snprintf(path, PATH_MAX, "%s%s", start, rest) >= PATH_MAX) {
        return tr_fail(error, TR_ERR_LIMIT, "a path is longer than the limit of %d bytes: %s%s",
                       PATH_MAX - 1, start, rest);
    }
    return TR_OK;
}

tr_status tr_expand_home(const char *typed, char path[PATH_MAX], tr_error *error)
{
    const char *const home = getenv("HOME");
    char storage[ACCOUNT_ENTRY_SIZE];
    struct passwd entry;
    struct passwd *found = NULL;

    if (typed[0] != '~' || (typed[1] != '\0' && typed[1] != '/')) {
        return join(path, "", typed, error);
    }
    if (!(home && *home) &&
        (getpwuid_r(getuid(), &entry, storage, sizeof storage, &found) != 0 || !found)) {
        return tr_fail(error, TR_ERR_FILE, "there is no home folder; set HOME");
    }
    return join(path, found ? found->pw_dir : home, typed + 1, error);
}

tr_status tr_user_path(tr_user_folder folder, const char *name, char path[PATH_MAX],
                       tr_error *error)
{
    const char *const chosen = getenv(FOLDERS[folder].variable);
    char typed[2 * PATH_MAX];

    /* The specification has a relative path ignored. */
    snprintf(typed, sizeof typed, "%s/tailroom%s%s",
             chosen && chosen[0] == '/' ? chosen : FOLDERS[folder].fallback, name ? "/" : "",
             name ? name : "");
    return tr_expand_home(typed, path, error);
}

static bool is_in_user_folder(const char *path)
{
    char folder[PATH_MAX];

    for (size_t i = 0; i < TR_COUNT(FOLDERS); ++i) {
        if (tr_user_path((tr_user_folder)i, "", folder, NULL) == TR_OK &&
            strncmp(path, folder, strlen(folder)) == 0) {
            return true;
        }
    }
    return false;
}

tr_status tr_make_folders_for(const char *path, tr_error *error)
{
    /* The XDG specification has its folders made for their owner alone. */
    const mode_t mode = is_in_user_folder(path) ? S_IRWXU : ACCESSPERMS;
    char folder[PATH_MAX] = "";

    TR_TRY(join(folder, "", path, error));
    for (char *slash = strchr(folder + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(folder, mode) != 0 && errno != EEXIST) {
            return tr_fail(error, TR_ERR_FILE, "cannot create the folder %s: %s", folder,
                           tr_write_failure(errno));
        }
        *slash = '/';
    }
    return TR_OK;
}
