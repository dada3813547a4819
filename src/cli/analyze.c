#include "acoustics/room/noise_curves.h"
#include "app/session/stop_signals.h"
#include "cli/subcommands.h"
#include "files/text/output_file.h"
#include "measure/position.h"
#include "report/csv.h"
#include "report/figure_text.h"
#include "report/json.h"
#include "report/listing.h"
#include "report/plot/plot.h"
#include "report/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char NORMAL_SPEECH[] = "60"; /* dB(A) at 1 m, after IEC 60268-16 */
static const tr_range LEVELS = {TR_UNIT_DB, -20.0, 140.0};

typedef struct {
    bool json;
    bool csv;
    tr_report_options options;
    const char *plot_path;
    const char *response_path;
    bool force;
    size_t left_out; /* files that are no impulse responses */

    size_t count; /* of the files that could be analysed */
    tr_position *positions;
    tr_study study;
} job;

static bool writes_response_out(const job *work)
{
    return work->response_path && tr_is_standard_output(work->response_path);
}

static tr_status read_details(const tr_call *call, job *work, tr_error *error)
{
    size_t count = 0;

    for (size_t id = 0; id < TR_DETAILS; ++id) {
        work->options.wants[id] = tr_call_has(call, tr_detail_styles[id].key);
        count += work->options.wants[id];
    }
    if (work->csv && count > 1) {
        return tr_fail(error, TR_ERR_VALUE,
                       "--csv holds one table; give it only one of --echoes, --decays, "
                       "--modes, --reflections and --distortion, or use --json");
    }
    if ((work->json || work->csv) && writes_response_out(work)) {
        return tr_fail(error, TR_ERR_VALUE,
                       "the report already goes to standard output; give --response a file");
    }
    return work->response_path ? tr_output_check(work->response_path, work->force, error) : TR_OK;
}

static tr_status read_channels(const tr_call *call, tr_report_options *options, tr_error *error)
{
    TR_TRY(tr_call_channels(call, TR_MAX_CHANNELS, options->channel, &options->channels, error));
    for (size_t c = 0; c < options->channels; ++c) {
        for (size_t earlier = 0; earlier < c; ++earlier) {
            if (options->channel[earlier] == options->channel[c]) {
                return tr_fail(error, TR_ERR_VALUE, "--channels names channel %zu twice",
                               options->channel[c] + 1);
            }
        }
    }
    return TR_OK;
}

static void note_levels(const double levels_db[TR_STI_OCTAVES], char note[TR_SENTENCE_SIZE])
{
    for (size_t k = 0; k < TR_STI_OCTAVES; ++k) {
        tr_append(note, TR_SENTENCE_SIZE, "%s%.4g", k ? ", " : "", levels_db[k]);
    }
    tr_append(note, TR_SENTENCE_SIZE, " dB in the octaves from 125 Hz");
}

/* Whether the text is that many levels. One may be marked as A-weighted. */
static bool parse_levels(const char *text, size_t wanted, double *levels_db)
{
    const char *const unit = strcasestr(text, "db");
    const bool is_weighted = unit && (!strcasecmp(unit, "dBA") || !strcasecmp(unit, "dB(A)"));
    char numbers[TR_SENTENCE_SIZE];
    size_t count = 0;

    snprintf(numbers, sizeof numbers, "%.*s",
             (int)(is_weighted && wanted == 1 ? (size_t)(unit - text) : strlen(text)), text);
    return tr_quantity_parse_list(numbers, LEVELS, levels_db, wanted, &count, NULL) == TR_OK &&
           count == wanted;
}

static tr_status read_speech(const char *text, double *levels_db, char *note, tr_error *error)
{
    double level_dba = 0.0;

    if (parse_levels(text, TR_STI_OCTAVES, levels_db)) {
        note_levels(levels_db, note);
    } else if (parse_levels(text, 1, &level_dba)) {
        tr_speech_spectrum(level_dba, levels_db);
        tr_append(note, TR_SENTENCE_SIZE, "%.4g dB(A)", level_dba);
    } else {
        return tr_fail(error, TR_ERR_VALUE,
                       "--speech takes one A-weighted level or seven octave levels from 125 Hz, up "
                       "to %g dB, and not '%s'",
                       LEVELS.max, text);
    }
    return TR_OK;
}

static tr_status read_noise(const char *text, double *levels_db, char *note, tr_error *error)
{
    const tr_range ratings = {TR_UNIT_COUNT, TR_LOWEST_NOISE_RATING, TR_HIGHEST_NOISE_RATING};
    const bool is_nc = strncasecmp(text, "NC", 2) == 0;
    double rating = 0.0;

    if (parse_levels(text, TR_STI_OCTAVES, levels_db)) {
        note_levels(levels_db, note);
    } else if ((is_nc || strncasecmp(text, "NR", 2) == 0) &&
               tr_quantity_parse(text + 2 + strspn(text + 2, "- "), ratings, &rating, error) ==
                   TR_OK) {
        (is_nc ? tr_nc_curve : tr_nr_curve)(rating, levels_db);
        tr_append(note, TR_SENTENCE_SIZE, "%s-%g", is_nc ? "NC" : "NR", rating);
    } else {
        return tr_fail(error, TR_ERR_VALUE,
                       "--noise takes an NC or NR curve from %g to %g, such as NC-35, or seven "
                       "octave levels from 125 Hz, and not '%s'",
                       ratings.min, ratings.max, text);
    }
    return TR_OK;
}

/* Sets the levels for which STI is given, and their note, if either flag was given. */
static tr_status read_sti_levels(const tr_call *call, tr_report_options *options, tr_error *error)
{
    const char *const noise = tr_call_text(call, "noise");
    tr_speech_levels *const levels = &options->levels;
    char *const note = options->levels_note;

    if (!tr_call_has(call, "speech") && !noise) {
        return TR_OK;
    }
    levels->given = true;
    for (size_t k = 0; k < TR_STI_OCTAVES; ++k) {
        levels->noise_db[k] = -HUGE_VAL;
    }
    tr_append(note, TR_SENTENCE_SIZE, "STI is for speech at ");
    TR_TRY(read_speech(tr_call_text_or(call, "speech", NORMAL_SPEECH), levels->speech_db, note,
                       error));
    tr_append(note, TR_SENTENCE_SIZE, "%s", noise ? " in noise of " : " with no noise");
    TR_TRY(noise ? read_noise(noise, levels->noise_db, note, error) : TR_OK);
    tr_append(note, TR_SENTENCE_SIZE, ", with masking and the threshold of hearing.");
    return TR_OK;
}

static tr_status read_flags(const tr_call *call, job *work, tr_error *error)
{
    static const char *const band_sets[] = {
        [TR_BANDS_OCTAVE] = "octave", [TR_BANDS_THIRD] = "third", NULL};
    size_t band_set = TR_BANDS_OCTAVE;

    if (work->json && work->csv) {
        return tr_fail(error, TR_ERR_VALUE,
                       "--json and --csv both go to standard output; choose one");
    }
    TR_TRY(tr_call_choice(call, "bands", band_sets, &band_set, error));
    work->options.band_set = (tr_band_set)band_set;
    TR_TRY(read_channels(call, &work->options, error));
    TR_TRY(read_sti_levels(call, &work->options, error));
    TR_TRY(read_details(call, work, error));
    return work->plot_path ? tr_plot_check(work->plot_path, work->force, error) : TR_OK;
}

static tr_status analyze_file(job *work, tr_room_state *state, const char *path, bool among_others,
                              tr_error *error)
{
    tr_position *const position = &work->positions[work->count];

    TR_TRY(
        tr_position_read(path, &work->options, among_others, &tr_console_notices, position, error));
    if (!position->analysis) {
        work->left_out += state == &work->study.now;
        return TR_OK;
    }
    work->count += 1;
    tr_study_add(&work->study, state, position->report);
    if (work->response_path || (work->plot_path && among_others)) {
        TR_TRY(tr_mean_response_add(&state->response, position->audio, position->analysis, error));
    }
    if (work->plot_path && state->files <= TR_MAX_TRACES) {
        position->report->audio = position->audio;
    } else {
        tr_audio_free(position->audio);
        position->audio = NULL;
    }
    return TR_OK;
}

/* A missing file would change what the others are compared with, so it ends the job. */
static tr_status analyze_before(const tr_call *call, job *work, tr_error *error)
{
    for (size_t i = 0; i < call->flag_count; ++i) {
        if (strcmp(call->flags[i].name, "against") == 0) {
            TR_TRY(analyze_file(work, &work->study.before, call->flags[i].value, true, error));
        }
    }
    if (tr_call_has(call, "against") && work->study.before.files == 0) {
        return tr_fail(error, TR_ERR_FILE, "--against names no impulse response");
    }
    return TR_OK;
}

static tr_status analyze_files(const tr_call *call, job *work, tr_error *error)
{
    if (call->operand_count == 1) {
        return analyze_file(work, &work->study.now, call->operands[0], false, error);
    }
    for (size_t i = 0; i < call->operand_count; ++i) {
        tr_error failure;

        tr_console_progress("analysing", (double)i / (double)call->operand_count);
        if (analyze_file(work, &work->study.now, call->operands[i], true, &failure) != TR_OK) {
            tr_console_say("%s", failure.message);
        }
    }
    tr_console_progress_end();
    return TR_OK;
}

static tr_status report(const job *work, tr_error *error)
{
    if (work->json) {
        TR_TRY(tr_json_print(stdout, &work->study, error));
    } else if (work->csv) {
        tr_csv_print(stdout, &work->study);
    } else if (!writes_response_out(work)) {
        tr_table_print_study(stdout, &work->study);
    }
    fflush(stdout);
    if (!work->plot_path && !work->response_path) {
        return TR_OK;
    }

    /* Until here a signal may simply end the program, as there is nothing to clean up. */
    tr_stop_signals_catch();
    if (work->response_path) {
        TR_TRY(tr_mean_response_write(&work->study.now.response, work->response_path, work->force,
                                      error));
    }
    return work->plot_path ? tr_plot_study(work->plot_path, work->force, &work->study, error)
                           : TR_OK;
}

static tr_status do_job(const tr_call *call, job *work, tr_error *error)
{
    TR_TRY(read_flags(call, work, error));
    TR_TRY(analyze_before(call, work, error));
    TR_TRY(analyze_files(call, work, error));

    const size_t files = work->study.now.files;
    const size_t failed = call->operand_count - files - (files > 0 ? work->left_out : 0);

    if (files > 0) {
        TR_TRY(report(work, error));
    }
    if (failed > 0) {
        return tr_fail(error, TR_ERR_FILE, "%zu of %zu files could not be analysed", failed,
                       call->operand_count);
    }
    return TR_OK;
}

static tr_status run(const tr_call *call, tr_error *error)
{
    const size_t most_files = call->operand_count + call->flag_count;
    const tr_report **const reports = calloc(most_files, sizeof(tr_report *));
    job work = {
        .json = tr_call_has(call, "json"),
        .csv = tr_call_has(call, "csv"),
        .plot_path = tr_call_text(call, "plot"),
        .response_path = tr_call_text(call, "response"),
        .force = tr_call_has(call, "force"),
        .positions = calloc(most_files, sizeof(tr_position)),
        .study = {.title = tr_call_text(call, "title"),
                  .now = {.name = "After", .reports = reports},
                  .before = {.name = "Before",
                             .reports = reports ? reports + call->operand_count : NULL}},
    };
    const tr_status status =
        work.positions && reports ? do_job(call, &work, error) : tr_fail_memory(error);

    for (size_t i = 0; i < work.count; ++i) {
        tr_position_clear(&work.positions[i]);
    }
    free(work.positions);
    free(reports);
    return status;
}

static const tr_flag_group REPORT_FLAGS = {
    "Report",
    {
        {"bands", "octave|third",
         "octaves, 63 Hz to 8 kHz (the default), or thirds, 50 Hz to 10 kHz"},
        {"channels", "LIST", "only these channels of each file, such as 1 for the W of B-format"},
        {"against", "FILE", "compare with this earlier response; repeat it for several positions"},
        {"title", "TEXT", "the report's title"},
        {"json", NULL, "print one line of JSON for each file"},
        {"csv", NULL, "print a row of CSV for each band"},
        {"plot", "FILE", "also write an A4 report as .pdf, or a picture as .png or .svg"},
        {"response", "FILE",
         "also write the frequency response as text, averaged over all channels"},
        {"force", NULL, "replace the plot or the response if it exists"},
    }};

static const tr_flag_group SPEECH_FLAGS = {
    "Levels for STI",
    {
        {"speech", "LEVELS",
         "at the listener: dB(A), or seven octave levels from 125 Hz; 60 with --noise"},
        {"noise", "LEVELS",
         "background noise: a curve such as NC-35 or NR-30, or seven octave levels"},
    }};

static const tr_flag_group DETAIL_FLAGS = {
    "Details, each with its own chart in the plot",
    {
        {"echoes", NULL, "with --csv, the echoes, which the other forms always list"},
        {"decays", NULL, "the decay curve of each band"},
        {"modes", NULL, "room modes below 300 Hz with their decay times, and a waterfall"},
        {"reflections", NULL, "the early reflections of the first 20 ms"},
        {"distortion", NULL, "harmonic distortion by frequency, if the file was measured by sweep"},
    }};

const tr_subcommand tr_analyze_subcommand = {
    .name = "analyze",
    .operands = "FILE...",
    .churns_memory = true,
    .summary = "report the reverberation time and clarity of impulse responses",
    .description =
        "Gives the figures of ISO 3382-1 for each channel, broadband and by band: the early decay "
        "time (EDT), the reverberation times T20 and T30, the clarities C50 and C80, the "
        "definition D50, the centre time Ts, and the range from the start of the decay down to the "
        "noise. Single numbers follow: the mid-frequency RT, the bass ratio, the speech "
        "transmission index (STI) and, for two channels, the IACC. Echoes are listed. A figure "
        "that is uncertain or missing comes with the reason.\n\n"
        "Several files are taken as positions in one room, and also get their mean and spread. "
        "A FILE of - is standard input.",
    .example = "tailroom analyze hall.wav --title 'Town hall' --noise NC-35 --plot hall.pdf\n"
               "tailroom analyze after.wav --against before.wav --plot change.pdf\n"
               "tailroom analyze hall.wav --modes --reflections --plot studio.pdf\n"
               "tailroom analyze seat-*.wav --bands third --csv > survey.csv",
    .groups = {&REPORT_FLAGS, &SPEECH_FLAGS, &DETAIL_FLAGS},
    .run = run,
};
