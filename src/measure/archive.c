#include "measure/archive.h"

#include "files/audio/whole_file.h"
#include "files/text/path.h"
#include "files/text/user_folders.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

static tr_status name_by_date(char path[PATH_MAX], tr_error *error)
{
    const time_t now = time(NULL);
    struct tm local;
    char name[NAME_MAX];

    strftime(name, sizeof name, TR_ROOMS_FOLDER "/room-%Y-%m-%d-%H%M%S.wav",
             localtime_r(&now, &local));
    TR_TRY(tr_user_path(TR_FOLDER_DATA, name, path, error));
    return tr_make_folders_for(path, error);
}

static bool is_taken(const char *path)
{
    struct stat found;

    return lstat(path, &found) == 0;
}

/* "hall.wav" with the number 2 and the ending ".sweep.wav" gives "hall-2.sweep.wav". */
static tr_status derive(const char *path, unsigned number, const char *ending, char name[PATH_MAX],
                        tr_error *error)
{
    const char *const file = tr_path_name(path);
    const char *const dot = strrchr(file, '.');
    const char *const extension = dot && dot > file ? dot : file + strlen(file);
    char count[TR_QUANTITY_SIZE] = "";

    if (number > 1) {
        snprintf(count, sizeof count, "-%u", number);
    }
    if (snprintf(name, PATH_MAX, "%.*s%s%s", (int)(extension - path), path, count,
                 ending ? ending : extension) >= PATH_MAX) {
        return tr_fail(error, TR_ERR_FILE, "the name of the result is too long; choose another");
    }
    return TR_OK;
}

tr_status tr_archive_choose(const char *path, bool force, tr_archive_names *names, tr_error *error)
{
    char dated[PATH_MAX];
    unsigned number = 0;

    if (!path) {
        TR_TRY(name_by_date(dated, error));
        path = dated;
    }

    const bool keeps_its_name = force || !is_taken(path);

    do {
        ++number;
        TR_TRY(derive(path, keeps_its_name ? 1 : number, NULL, names->response, error));
        TR_TRY(derive(path, number, TR_RECORDING_ENDING, names->recording, error));
        TR_TRY(derive(path, number, TR_SWEEP_ENDING, names->sweep, error));
    } while (is_taken(names->recording) || is_taken(names->sweep) ||
             (!keeps_its_name && is_taken(names->response)));

    TR_TRY(tr_audio_writer_check(names->response, &(tr_write_options){.force = force}, error));
    return tr_audio_writer_check(names->recording, &(tr_write_options){0}, error);
}

tr_status tr_archive_write(const char *path, const tr_audio *audio, const tr_metadata *metadata,
                           bool force, const tr_notices *notices, tr_error *error)
{
    const tr_write_options options = {
        .force = force, .comment = metadata->text, .notices = notices};

    return tr_audio_write(path, audio, &options, error);
}
