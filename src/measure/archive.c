#include "measure/archive.h"

#include "acoustics/signal/clipping.h"
#include "files/audio/whole_file.h"
#include "files/text/user_folders.h"
#include "report/distortion_note.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

enum {
    NAME_SIZE = 64
};

static const char RECORDING_ENDING[] = ".recording.wav";
static const char SWEEP_ENDING[] = ".sweep.wav";

static tr_status name_by_date(char path[PATH_MAX], tr_error *error)
{
    const time_t now = time(NULL);
    struct tm local;
    char name[NAME_SIZE];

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
    const char *const slash = strrchr(path, '/');
    const char *const file = slash ? slash + 1 : path;
    const char *const dot = strrchr(file, '.');
    const char *const extension = dot && dot > file ? dot : file + strlen(file);
    char count[NAME_SIZE] = "";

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
        TR_TRY(derive(path, number, RECORDING_ENDING, names->recording, error));
        TR_TRY(derive(path, number, SWEEP_ENDING, names->sweep, error));
    } while (is_taken(names->recording) || is_taken(names->sweep) ||
             (!keeps_its_name && is_taken(names->response)));

    TR_TRY(tr_audio_writer_check(names->response, &(tr_write_options){.force = force}, error));
    return tr_audio_writer_check(names->recording, &(tr_write_options){0}, error);
}

/* Their comments are that of the response, less the findings and the name of the recording. */
static bool is_companion(const char *path, const char *comment)
{
    return (strstr(path, RECORDING_ENDING) || strstr(path, SWEEP_ENDING)) &&
           tr_metadata_find(comment, "date") && !tr_metadata_find(comment, "recording") &&
           !tr_metadata_find(comment, "sweeps_averaged");
}

tr_status tr_archive_read(const char *path, const tr_notices *notices, tr_archived *file,
                          tr_error *error)
{
    tr_audio_reader *reader = NULL;

    *file = (tr_archived){0};
    TR_TRY(tr_audio_reader_open(path, notices, &reader, error));
    file->caveats = tr_metadata_caveats(tr_audio_reader_comment(reader));
    file->distortion = tr_distortion_from_comment(tr_audio_reader_comment(reader));
    file->is_coded = tr_audio_reader_info(reader)->coded_bytes > 0;
    file->is_companion = is_companion(path, tr_audio_reader_comment(reader));

    const tr_status status = tr_audio_read_all(reader, HUGE_VAL, &file->audio, error);

    if (status == TR_OK && file->is_coded && tr_clipped_before_coding(file->audio)) {
        tr_caveats_add_whole(&file->caveats, TR_CAVEAT_CLIPPING);
    }
    tr_audio_reader_free(reader);
    return status;
}

tr_status tr_archive_write(const char *path, const tr_audio *audio, const tr_metadata *metadata,
                           bool force, const tr_notices *notices, tr_error *error)
{
    const tr_write_options options = {
        .force = force, .comment = metadata->text, .notices = notices};

    return tr_audio_write(path, audio, &options, error);
}
