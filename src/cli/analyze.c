#include "app/measure/position.h"
#include "app/stop_signals.h"
#include "cli/console.h"
#include "cli/subcommands.h"
#include "cli/work_memory.h"
#include "files/report/csv.h"
#include "files/report/json.h"
#include "files/report/plot/plot.h"
#include "files/report/table.h"

#include <stdint.h>
#include <stdlib.h>

typedef enum {
    AS_TABLE,
    AS_JSON,
    AS_CSV,
} report_form;

typedef struct {
    report_form form;
    tr_band_set band_set;
    const char *plot_path;
    bool force;
    size_t left_out; /* files that are no impulse responses */

    /* The files that could be analysed. */
    size_t count;
    const char **names;
    tr_analysis **analyses;
    tr_audio *audio[TR_MAX_TRACES]; /* kept only for a plot */
} job;

static tr_status read_flags(const tr_call *call, job *work, tr_error *error)
{
    static const char *const band_sets[] = {
        [TR_BANDS_OCTAVE] = "octave", [TR_BANDS_THIRD] = "third", NULL};
    const bool json = tr_call_has(call, "json");
    const bool csv = tr_call_has(call, "csv");
    size_t band_set = TR_BANDS_OCTAVE;

    if (json && csv) {
        return tr_fail(error, TR_ERR_VALUE,
                       "--json and --csv both go to standard output; choose one");
    }
    TR_TRY(tr_call_choice(call, "bands", band_sets, &band_set, error));

    work->form = json ? AS_JSON : (csv ? AS_CSV : AS_TABLE);
    work->band_set = (tr_band_set)band_set;
    work->plot_path = tr_call_text(call, "plot");
    work->force = tr_call_has(call, "force");
    return work->plot_path ? tr_plot_check(work->plot_path, work->force, error) : TR_OK;
}

static tr_status analyze_file(job *work, const char *path, bool among_others, tr_error *error)
{
    tr_position position;

    TR_TRY(tr_position_read(path, work->band_set, among_others, &tr_console_notices, &position,
                            error));
    if (!position.analysis) {
        work->left_out += 1;
        return TR_OK;
    }
    if (work->plot_path && work->count < TR_MAX_TRACES) {
        work->audio[work->count] = tr_audio_share(position.audio);
    }
    work->analyses[work->count] = position.analysis;
    work->names[work->count++] = path;
    tr_audio_free(position.audio);
    return TR_OK;
}

static tr_status analyze_files(const tr_call *call, job *work, tr_error *error)
{
    if (call->operand_count == 1) {
        return analyze_file(work, call->operands[0], false, error);
    }
    for (size_t i = 0; i < call->operand_count; ++i) {
        tr_error failure;

        tr_console_progress("analysing", (double)i / (double)call->operand_count);
        if (analyze_file(work, call->operands[i], true, &failure) != TR_OK) {
            tr_console_say("%s", failure.message);
        }
    }
    tr_console_progress_end();
    return TR_OK;
}

static void print_tables(const job *work, const tr_survey *survey)
{
    for (size_t i = 0; i < work->count; ++i) {
        tr_table_print(stdout, work->names[i], work->analyses[i]);
        fputs(survey ? "\n" : "", stdout);
    }
    if (survey) {
        tr_table_print_survey(stdout, survey, work->count);
    }
}

static void print_csv(const job *work, const tr_survey *survey)
{
    tr_csv_print_heading(stdout);
    for (size_t i = 0; i < work->count; ++i) {
        tr_csv_print(stdout, work->names[i], work->analyses[i]);
    }
    if (survey) {
        tr_csv_print_survey(stdout, survey);
    }
}

static tr_status print_json(const job *work, const tr_survey *survey, tr_error *error)
{
    for (size_t i = 0; i < work->count; ++i) {
        TR_TRY(tr_json_print(stdout, work->names[i], work->analyses[i],
                             i + 1 == work->count ? survey : NULL, error));
    }
    return TR_OK;
}

static tr_status report(const job *work, tr_error *error)
{
    const tr_plot_files files = {.count = work->count,
                                 .names = work->names,
                                 .analyses = (const tr_analysis *const *)work->analyses,
                                 .audio = (const tr_audio *const *)work->audio};
    tr_survey spreads;
    const tr_survey *const survey = work->count > 1 ? &spreads : NULL;

    tr_survey_of(files.analyses, files.count, &spreads);
    if (work->form == AS_JSON) {
        TR_TRY(print_json(work, survey, error));
    } else if (work->form == AS_CSV) {
        print_csv(work, survey);
    } else {
        print_tables(work, survey);
    }
    fflush(stdout);
    if (!work->plot_path) {
        return TR_OK;
    }

    /* Until here a signal may simply end the program, as there is nothing to clean up. */
    tr_stop_signals_catch();
    return tr_plot_analysis(work->plot_path, work->force, &files, error);
}

static tr_status do_job(const tr_call *call, job *work, tr_error *error)
{
    TR_TRY(read_flags(call, work, error));
    tr_work_memory_prepare();
    TR_TRY(analyze_files(call, work, error));
    if (work->count > 0) {
        TR_TRY(report(work, error));
    }

    const size_t failed =
        call->operand_count - work->count - (work->count > 0 ? work->left_out : 0);

    if (failed > 0) {
        return tr_fail(error, TR_ERR_FILE, "%zu of %zu files could not be analysed", failed,
                       call->operand_count);
    }
    return TR_OK;
}

static tr_status run(const tr_call *call, tr_error *error)
{
    job work = {.names = calloc(call->operand_count, sizeof(const char *)),
                .analyses = calloc(call->operand_count, sizeof(tr_analysis *))};
    const tr_status status =
        work.names && work.analyses ? do_job(call, &work, error) : tr_fail_memory(error);

    for (size_t i = 0; i < work.count; ++i) {
        tr_analysis_free(work.analyses[i]);
    }
    for (size_t i = 0; i < TR_MAX_TRACES; ++i) {
        tr_audio_free(work.audio[i]);
    }
    free(work.names);
    free(work.analyses);
    return status;
}

static const tr_flag FLAGS[] = {
    {"bands", "octave|third", "octaves, 63 Hz to 8 kHz (the default), or thirds, 50 Hz to 10 kHz"},
    {"json", NULL, "print one line of JSON for each file"},
    {"csv", NULL, "print a row of CSV for each band"},
    {"plot", "FILE", "also draw the responses, as .png, .svg or .pdf"},
    {"force", NULL, "replace the plot if it exists"},
    {0},
};

static const tr_flag_group REPORT_FLAGS = {"Report", FLAGS};

const tr_subcommand tr_analyze_subcommand = {
    .name = "analyze",
    .operands = "FILE...",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .summary = "report the reverberation time and clarity of impulse responses",
    .description =
        "Gives the figures of ISO 3382-1 for each channel, broadband and by band: the early decay "
        "time (EDT), the reverberation times T20 and T30, the clarities C50 and C80, the "
        "definition D50, the centre time Ts, and the range from the start of the decay down to the "
        "noise. A figure that is uncertain or missing comes with the reason.\n\n"
        "Several files are taken as positions in one room, and also get their mean and spread. "
        "A FILE of - is standard input.",
    .example = "tailroom analyze hall.wav --plot hall.png\n"
               "tailroom analyze seat-*.wav --bands third --csv > survey.csv",
    .groups = {&REPORT_FLAGS},
    .run = run,
};
