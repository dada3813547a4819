#include "acoustics/reshape/reshape.h"

#include "app/session/stop_signals.h"
#include "cli/subcommands.h"
#include "files/audio/whole_file.h"
#include "files/text/output_file.h"
#include "report/plot/plot.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const tr_range TIME_RANGE = {TR_UNIT_S, 0.001, TR_MAX_RESPONSE_S};
static const tr_range TILT_RANGE = {TR_UNIT_NONE, TR_MIN_TILT, TR_MAX_TILT};

/* The limits are shown rounded, and what is shown can be typed back. */
static const double LIMIT_SLACK = 0.02;
static const double ROUNDING_S = 0.005;

typedef struct {
    const char *in_path;
    const char *out_path;
    const char *plot_path;
    tr_decay_times asked;
    tr_decay_tilt tilt;
    tr_write_options options;
    tr_audio_file in;
    tr_reshaper *reshaper;
    tr_reshaped result;
} job;

static tr_status read_flags(const tr_call *call, job *work, tr_error *error)
{
    *work = (job){.in_path = call->operands[0],
                  .out_path = call->operands[1],
                  .plot_path = tr_call_text(call, "plot"),
                  .asked = {(double)NAN, (double)NAN},
                  .tilt = TR_NO_TILT,
                  .options = {.force = tr_call_has(call, "force"), .notices = &tr_console_notices}};

    TR_TRY(tr_call_number(call, "rt", TIME_RANGE, &work->asked.rt_s, error));
    TR_TRY(tr_call_number(call, "edt", TIME_RANGE, &work->asked.edt_s, error));
    TR_TRY(tr_call_number(call, "bass-decay", TILT_RANGE, &work->tilt.bass, error));
    TR_TRY(tr_call_number(call, "treble-decay", TILT_RANGE, &work->tilt.treble, error));
    if (work->plot_path && strcmp(work->plot_path, work->out_path) == 0) {
        return tr_fail(error, TR_ERR_VALUE, "--plot names the output, %s; choose another name",
                       work->out_path);
    }
    TR_TRY(tr_audio_writer_check(work->out_path, &work->options, error));
    return work->plot_path ? tr_plot_check(work->plot_path, work->options.force, error) : TR_OK;
}

typedef struct {
    char text[TR_QUANTITY_SIZE];
} shown_time;

static shown_time seconds(double time_s)
{
    shown_time shown;

    tr_quantity_show(time_s, TR_UNIT_S, shown.text);
    return shown;
}

static tr_status reshape(job *work, tr_error *error)
{
    TR_TRY(tr_reshaper_new(work->in.audio, &work->reshaper, error));

    const tr_reshape_range *const range = tr_reshaper_range(work->reshaper);
    const double rt_s = work->asked.rt_s;

    if (rt_s + ROUNDING_S < range->min_rt_s * (1.0 - LIMIT_SLACK) ||
        rt_s > range->max_rt_s * (1.0 + LIMIT_SLACK)) {
        return tr_fail(error, TR_ERR_VALUE,
                       "--rt %s is too far from its own RT of %s; ask for %s to %s",
                       seconds(rt_s).text, seconds(range->own.rt_s).text,
                       seconds(range->min_rt_s).text, seconds(range->max_rt_s).text);
    }
    return tr_reshaper_apply(work->reshaper, work->asked, work->tilt, &work->result, error);
}

static void print_time(FILE *out, const char *name, double own_s, double asked_s, double reached_s,
                       bool is_tilted)
{
    fprintf(out, "%-3s  was %s, is now %s", name, seconds(own_s).text, seconds(reached_s).text);
    if (!isnan(asked_s)) {
        fprintf(out, " (asked for %s%s)", seconds(asked_s).text,
                is_tilted ? " before the bass and treble changed" : "");
    }
    fputc('\n', out);
}

static void print_octaves(FILE *out, const tr_reshaped *result)
{
    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        const tr_reshaped_octave *const octave = &result->octave[o];

        fprintf(out, "T20 at %4u Hz  ", tr_band_at(TR_BANDS_OCTAVE, o).nominal_hz);
        if (isnan(octave->own_s)) {
            fputs("cannot be measured in the original\n", out);
        } else {
            fprintf(out, "was %s, is now %s\n", seconds(octave->own_s).text,
                    seconds(octave->reached_s).text);
        }
    }
}

static void say_what_was_reached(const job *work, tr_decay_times own, const tr_reshaped *result)
{
    FILE *const out = tr_is_standard_output(work->out_path) ? stderr : stdout;
    const bool is_tilted = tr_is_tilted(work->tilt);
    char misses[TR_OCTAVE_MISSES_SIZE];

    print_time(out, "RT", own.rt_s, work->asked.rt_s, result->reached.rt_s, is_tilted);
    print_time(out, "EDT", own.edt_s, work->asked.edt_s, result->reached.edt_s, is_tilted);
    if (is_tilted) {
        print_octaves(out, result);
    }
    fflush(out);

    if (result->missed) {
        tr_console_say(
            "%s cannot be given exactly what was asked; the nearest is RT %s with EDT %s",
            work->in_path, seconds(result->reached.rt_s).text, seconds(result->reached.edt_s).text);
    } else if (isnan(work->asked.rt_s) && isnan(work->asked.edt_s) && !is_tilted) {
        tr_console_say("the response is unchanged; add --rt, --edt, --bass-decay or --treble-decay "
                       "to reshape it");
    }
    tr_reshaped_describe_misses(result, misses);
    if (misses[0] != '\0') {
        tr_console_say("%s: %s", work->in_path, misses);
    }
}

static tr_status do_job(const tr_call *call, job *work, tr_error *error)
{
    TR_TRY(read_flags(call, work, error));
    TR_TRY(tr_audio_file_read(work->in_path, TR_MAX_RESPONSE_S, &tr_console_notices, &work->in,
                              error));
    if (reshape(work, error) != TR_OK) {
        tr_error_prefix(error, "%s", work->in_path);
        return error->status;
    }

    /* Until here a signal may simply end the program. From here the file in hand is completed. */
    tr_stop_signals_catch();
    work->options.ambisonic = work->in.info.ambisonic;
    TR_TRY(tr_audio_write(work->out_path, work->result.audio, &work->options, error));
    say_what_was_reached(work, tr_reshaper_range(work->reshaper)->own, &work->result);
    if (tr_stop_requested()) {
        return tr_fail(error, TR_ERR_INTERRUPTED, "interrupted after writing %s", work->out_path);
    }
    return work->plot_path ? tr_plot_reshaping(work->plot_path, work->options.force, work->in_path,
                                               work->in.audio, work->result.audio, error)
                           : TR_OK;
}

static tr_status run(const tr_call *call, tr_error *error)
{
    job work;
    const tr_status status = do_job(call, &work, error);

    tr_audio_free(work.result.audio);
    tr_reshaper_free(work.reshaper);
    tr_audio_free(work.in.audio);
    return status;
}

static const tr_flag_group RESHAPE_FLAGS = {
    "Reshaping",
    {
        {"rt", "S", "the reverberation time: a quarter to four times the room's own"},
        {"edt", "S", "the early decay time; without it, EDT keeps its ratio to RT"},
        {"bass-decay", "X", "multiply the decay times up to 125 Hz, by 0.25 to 4"},
        {"treble-decay", "X", "the same from 4 kHz up; both apply after --rt"},
        {"plot", "FILE", "draw the original and the result together, as .png, .svg or .pdf"},
        {"force", NULL, "replace OUT and the plot if they exist"},
    }};

const tr_subcommand tr_reshape_subcommand = {
    .name = "reshape",
    .operands = "IN OUT",
    .churns_memory = true,
    .summary = "give an impulse response another RT and EDT, or bass and treble decay",
    .description =
        "Writes the response with a longer or shorter decay, and prints the times measured on the "
        "result. The early reflections, the stereo image and the colour of the room are kept. RT "
        "and EDT are the broadband T20 and EDT of all channels together. Where a pair cannot be "
        "had, the result is the nearest, and a notice says so.\n\n"
        "OUT has float samples, and the rate, channels and timing of IN. Either can be - for a "
        "pipe.",
    .example = "tailroom reshape hall.wav longer.wav --rt 3.5\n"
               "tailroom reshape hall.wav clear.wav --rt 3.5 --edt 1.8 --plot clear.png\n"
               "tailroom reshape hall.wav warm.wav --bass-decay 1.5 --treble-decay 0.6",
    .groups = {&RESHAPE_FLAGS},
    .run = run,
};
