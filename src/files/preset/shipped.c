#include "files/preset/shipped.h"

#include "base/maths.h"
#include "preset_folder.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* From the folder of the program, a test or the library. */
static const char *const PLACES[] = {
    "shipped-presets",           "../shipped-presets",           "../../shipped-presets",
    "../share/tailroom/presets", "../../share/tailroom/presets",
};

static bool find_own_file(char path[PATH_MAX])
{
    Dl_info info;
    const bool in_library =
        dladdr(PLACES, &info) && info.dli_fname && strstr(info.dli_fname, "libtailroom");

    return realpath(in_library ? info.dli_fname : "/proc/self/exe", path) != NULL;
}

bool tr_shipped_presets(char folder[PATH_MAX])
{
    char own[PATH_MAX];
    char place[PATH_MAX];
    const char *const slash = find_own_file(own) ? strrchr(own, '/') : NULL;

    for (size_t i = 0; slash && i < TR_COUNT(PLACES); ++i) {
        if (snprintf(place, sizeof place, "%.*s/%s", (int)(slash - own), own, PLACES[i]) <
                PATH_MAX &&
            realpath(place, folder)) {
            return true;
        }
    }
    return realpath(TR_PRESET_FOLDER, folder) != NULL;
}
