#include "app/session/stop_signals.h"
#include "cli/console.h"
#include "cli/subcommands.h"
#include "cli/work_memory.h"
#include "files/text/output_file.h"
#include "measure/position.h"
#include "report/csv.h"
#include "report/json.h"
#include "report/listing.h"
#include "report/plot/plot.h"
#include "report/response_text.h"
#include "report/table.h"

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
    tr_details details;
    const char *plot_path;
    const char *response_path;
    bool force;
    size_t left_out; /* files that are no impulse responses */

    /* The files that could be analysed. */
    size_t count;
    tr_report **reports;
    tr_analysis **analyses;
    tr_audio *audio[TR_MAX_TRACES]; /* kept only for a plot */
    tr_mean_response response;      /* for its own file, and for the plot of a survey */
} job;

static tr_status read_details(const tr_call *call, job *work, tr_error *error)
{
    size_t count = 0;

    for (size_t id = 0; id < TR_DETAILS; ++id) {
        work->details.has[id] = tr_call_has(call, tr_detail_styles[id].key);
        count += work->details.has[id];
    }
    if (work->form == AS_CSV && count > 1) {
        return tr_fail(error, TR_ERR_VALUE,
                       "--csv holds one table; give it only one of --decays, --modes, "
                       "--reflections and --distortion, or use --json");
    }
    work->response_path = tr_call_text(call, "response");
    if (!work->response_path) {
        return TR_OK;
    }
    if (work->form != AS_TABLE && tr_is_standard_output(work->response_path)) {
        return tr_fail(error, TR_ERR_VALUE,
                       "the report already goes to standard output; give --response a file");
    }
    return tr_output_check(work->response_path, work->force, error);
}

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
    TR_TRY(read_details(call, work, error));
    return work->plot_path ? tr_plot_check(work->plot_path, work->force, error) : TR_OK;
}

static tr_status analyze_file(job *work, const char *path, bool among_others, tr_error *error)
{
    tr_position position;

    TR_TRY(tr_position_read(path, work->band_set, work->details, among_others, &tr_console_notices,
                            &position, error));
    if (!position.analysis) {
        work->left_out += 1;
        return TR_OK;
    }
    if (work->plot_path && work->count < TR_MAX_TRACES) {
        work->audio[work->count] = tr_audio_share(position.audio);
    }
    work->analyses[work->count] = position.analysis;
    work->reports[work->count++] = position.report;

    const tr_status status =
        work->response_path || (work->plot_path && among_others)
            ? tr_mean_response_add(&work->response, position.audio, position.analysis, error)
            : TR_OK;

    tr_audio_free(position.audio);
    return status;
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

static tr_status print_reports(const job *work, const tr_survey_report *survey, tr_error *error)
{
    if (work->form == AS_CSV) {
        tr_csv_print(stdout, (const tr_report *const *)work->reports, work->count, survey);
        return TR_OK;
    }
    for (size_t i = 0; i < work->count; ++i) {
        if (work->form == AS_JSON) {
            TR_TRY(tr_json_print(stdout, work->reports[i], i + 1 == work->count ? survey : NULL,
                                 error));
        } else {
            tr_table_print(stdout, work->reports[i]);
            fputs(survey ? "\n" : "", stdout);
        }
    }
    if (survey && work->form == AS_TABLE) {
        tr_table_print_survey(stdout, survey);
    }
    return TR_OK;
}

static tr_status report(const job *work, tr_error *error)
{
    tr_survey_report survey;
    const tr_plot_files files = {.count = work->count,
                                 .reports = (const tr_report *const *)work->reports,
                                 .audio = (const tr_audio *const *)work->audio,
                                 .survey = &survey,
                                 .mean = work->response.positions > 1 ? &work->response.spectrum
                                                                      : NULL};

    tr_survey_report_of(files.reports, (const tr_analysis *const *)work->analyses, work->count,
                        &survey);
    if (!work->response_path || !tr_is_standard_output(work->response_path)) {
        TR_TRY(print_reports(work, work->count > 1 ? &survey : NULL, error));
    }
    fflush(stdout);
    if (!work->plot_path && !work->response_path) {
        return TR_OK;
    }

    /* Until here a signal may simply end the program, as there is nothing to clean up. */
    tr_stop_signals_catch();
    if (work->response_path) {
        TR_TRY(tr_mean_response_write(&work->response, work->response_path, work->force, error));
    }
    return work->plot_path ? tr_plot_analysis(work->plot_path, work->force, &files, error) : TR_OK;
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
    job work = {.reports = calloc(call->operand_count, sizeof(tr_report *)),
                .analyses = calloc(call->operand_count, sizeof(tr_analysis *))};
    const tr_status status =
        work.reports && work.analyses ? do_job(call, &work, error) : tr_fail_memory(error);

    for (size_t i = 0; i < work.count; ++i) {
        tr_report_free(work.reports[i]);
        tr_analysis_free(work.analyses[i]);
    }
    for (size_t i = 0; i < TR_MAX_TRACES; ++i) {
        tr_audio_free(work.audio[i]);
    }
    free(work.reports);
    free(work.analyses);
    return status;
}

static const tr_flag FLAGS[] = {
    {"bands", "octave|third", "octaves, 63 Hz to 8 kHz (the default), or thirds, 50 Hz to 10 kHz"},
    {"json", NULL, "print one line of JSON for each file"},
    {"csv", NULL, "print a row of CSV for each band"},
    {"plot", "FILE", "also draw the responses, as .png, .svg or .pdf"},
    {"response", "FILE", "also write the frequency response as text, averaged over all channels"},
    {"force", NULL, "replace the plot or the response if it exists"},
    {0},
};

static const tr_flag DETAILS[] = {
    {"decays", NULL, "the decay curve of each band"},
    {"modes", NULL, "room modes below 300 Hz with their decay times, and a waterfall"},
    {"reflections", NULL, "the early reflections of the first 20 ms"},
    {"distortion", NULL, "harmonic distortion by frequency, if the file was measured by sweep"},
    {0},
};

static const tr_flag_group REPORT_FLAGS = {"Report", FLAGS};
static const tr_flag_group DETAIL_FLAGS = {"Details, each with a page in the plot", DETAILS};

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
        "noise. Single numbers follow: the mid-frequency RT, the bass ratio, the speech "
        "transmission index (STI) and, for two channels, the IACC. A figure that is uncertain or "
        "missing comes with the reason.\n\n"
        "Several files are taken as positions in one room, and also get their mean and spread. "
        "A FILE of - is standard input.",
    .example = "tailroom analyze hall.wav --plot hall.png\n"
               "tailroom analyze hall.wav --modes --reflections --plot studio.pdf\n"
               "tailroom analyze seat-*.wav --bands third --csv > survey.csv",
    .groups = {&REPORT_FLAGS, &DETAIL_FLAGS},
    .run = run,
};
