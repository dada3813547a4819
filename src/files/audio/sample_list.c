#include "files/audio/formats.h"

#include "base/maths.h"
#include "base/quantity.h"
#include "files/text/number_table.h"
#include "files/text/path.h"
#include "files/text/text_file.h"

#include <regex.h>
#include <stdlib.h>
#include <string.h>

enum {
    NUMBER_GROUP = 4, /* of each pattern */
    LEAST_AXIS_ROWS = 8,
    SNIFFED_BYTES = 512,
};

static const tr_range RATES = {TR_UNIT_HZ, TR_MIN_RATE_HZ, TR_MAX_RATE_HZ};
static const double ASSUMED_RATE_HZ = 48000.0;
static const double USUAL_RATES_HZ[] = {8000,  11025, 16000,  22050,  32000,  44100, 48000,
                                        88200, 96000, 176400, 192000, 352800, 384000};
static const double RATE_ROUNDING = 0.005; /* of an interval that was printed with few digits */
static const double LEAST_TOP_HZ = 100.0;  /* of a frequency response */

static const char STATED_RATE[] =
    "(sampl(e|ing)[ _-]?(rate|frequency)|\\<rate|\\<fs)[][ \t:=(),;\"hz]*"
    "([0-9]+([., ][0-9]+)? ?k?)";
static const char REW_INTERVAL[] = "(((^)))[ \t]*([0-9][-0-9.,e]*)[ \t]*// *sample interval";
static const char REW_LENGTH[] = "(((^)))[ \t]*([0-9]+)[ \t]*// *response length";

/* "16k" and "32k" in a name are more often a number of taps. */
static const char NAMED_RATE[] =
    "(((^|[^0-9])))((44[.,]1|48|88[.,]2|96|176[.,]4|192|384) ?k|44100|48000|88200|96000|176400|"
    "192000|352800|384000)([^0-9]|$)";

/* Leaves `value` alone if the pattern is not found. */
static tr_status find_number(const char *text, const char *pattern, tr_range range, double *value,
                             tr_error *error)
{
    regmatch_t groups[NUMBER_GROUP + 1];
    char number[TR_QUANTITY_SIZE];
    regex_t compiled;

    if (regcomp(&compiled, pattern, REG_EXTENDED | REG_ICASE | REG_NEWLINE) != 0) {
        return tr_fail_memory(error);
    }

    const bool found = regexec(&compiled, text, TR_COUNT(groups), groups, 0) == 0;
    const regmatch_t *const group = &groups[NUMBER_GROUP];

    regfree(&compiled);
    if (!found) {
        return TR_OK;
    }
    snprintf(number, sizeof number, "%.*s", (int)(group->rm_eo - group->rm_so),
             text + group->rm_so);
    if (tr_quantity_parse(number, range, value, NULL) != TR_OK) {
        return tr_fail(error, TR_ERR_FORMAT,
                       "its header gives '%s', which is no sample rate or length that can be "
                       "used; correct it",
                       number);
    }
    return TR_OK;
}

/* 0 if it is near none. */
static double usual_rate_near(double rate_hz)
{
    for (size_t i = 0; i < TR_COUNT(USUAL_RATES_HZ); ++i) {
        if (fabs(rate_hz / USUAL_RATES_HZ[i] - 1.0) < RATE_ROUNDING) {
            return USUAL_RATES_HZ[i];
        }
    }
    return 0.0;
}

static tr_status read_header(const char *header, double *rate_hz, size_t *frames, tr_error *error)
{
    double interval_s = 0.0;
    double length = 0.0;

    TR_TRY(find_number(header, REW_LENGTH, (tr_range){TR_UNIT_COUNT, 0, 1e12}, &length, error));
    TR_TRY(
        find_number(header, REW_INTERVAL, (tr_range){TR_UNIT_NONE, 1e-9, 1.0}, &interval_s, error));
    *frames = (size_t)length;
    if (interval_s > 0.0) {
        *rate_hz = round(1.0 / interval_s);
        return TR_OK;
    }
    return find_number(header, STATED_RATE, RATES, rate_hz, error);
}

/* Where the samples lie in a table. */
typedef struct {
    const double *first;
    size_t frames;
    size_t channels;
    size_t frame_step;
    size_t channel_step;
} sample_grid;

static double sample_at(const sample_grid *grid, size_t frame, size_t channel)
{
    return grid->first[frame * grid->frame_step + channel * grid->channel_step];
}

/* An outer column that only rises is a time in s or ms, an index, or a frequency. */
static tr_status drop_axis(sample_grid *grid, size_t column, double *rate_hz, tr_error *error)
{
    const double start = sample_at(grid, 0, column);
    const double end = sample_at(grid, grid->frames - 1, column);
    const double step = (end - start) / (double)(grid->frames - 1);
    bool even = true;

    for (size_t i = 1; i < grid->frames; ++i) {
        if (!(step > 0.0 && sample_at(grid, i, column) >= sample_at(grid, i - 1, column))) {
            return TR_OK;
        }
        even &= fabs(sample_at(grid, i, column) - start - step * (double)i) <=
                step + RATE_ROUNDING * (end - start);
    }

    const double axis_hz = fmax(usual_rate_near(1.0 / step), usual_rate_near(1000.0 / step));

    if (even && (axis_hz > 0.0 || (step == 1.0 && start <= 1.0))) {
        *rate_hz = *rate_hz > 0.0 ? *rate_hz : axis_hz;
    } else if (even && step <= 1.0 / TR_MIN_RATE_HZ) {
        *rate_hz = *rate_hz > 0.0 ? *rate_hz : round(1.0 / step);
    } else if (end >= LEAST_TOP_HZ && start >= 0.0) {
        return tr_fail(error, TR_ERR_FORMAT,
                       "this is a frequency response or a calibration, not an impulse response; "
                       "export the impulse response, as WAV or as text");
    } else {
        return TR_OK;
    }
    grid->first += column == 0 ? grid->channel_step : 0;
    --grid->channels;
    return TR_OK;
}

/* Some lists open with their rate or their length, which dwarfs every coefficient. */
static void drop_preamble(sample_grid *grid, double *rate_hz)
{
    double peak = 0.0;

    for (size_t i = 2; i < grid->frames; ++i) {
        peak = fmax(peak, fabs(sample_at(grid, i, 0)));
    }
    for (size_t i = 0; i < 2 && grid->frames > LEAST_AXIS_ROWS; ++i) {
        const double value = sample_at(grid, 0, 0);
        const bool is_rate = value == usual_rate_near(value) && value > 0.0;
        const double left = (double)(grid->frames - 1);

        if (value < LEAST_AXIS_ROWS * peak || !(is_rate || value == left || value == left - 1.0)) {
            return;
        }
        *rate_hz = is_rate && value != left ? value : *rate_hz;
        grid->first += grid->frame_step;
        --grid->frames;
    }
}

static tr_status make_samples(const tr_number_table *table, const char *path,
                              tr_byte_source *source, tr_sample_list *list, tr_error *error)
{
    const bool rows_are_channels = table->rows == 1 || table->columns > TR_MAX_CHANNELS;
    sample_grid grid =
        rows_are_channels
            ? (sample_grid){table->values, table->columns, table->rows, 1, table->columns}
            : (sample_grid){table->values, table->rows, table->columns, table->columns, 1};
    double rate_hz = 0.0;

    TR_TRY(read_header(table->header, &rate_hz, &list->promised_frames, error));
    if (grid.channels == 1) {
        drop_preamble(&grid, &rate_hz);
    } else if (grid.frames >= LEAST_AXIS_ROWS) {
        TR_TRY(drop_axis(&grid, 0, &rate_hz, error));
        TR_TRY(grid.channels > 1 ? drop_axis(&grid, grid.channels - 1, &rate_hz, error) : TR_OK);
    }
    if (rate_hz == 0.0) {
        TR_TRY(find_number(tr_path_name(path), NAMED_RATE, RATES, &rate_hz, error));
    }

    const size_t count = grid.frames * grid.channels;
    float *const samples = calloc(count + 1, sizeof(float));

    if (!samples) {
        return tr_fail_memory(error);
    }
    for (size_t i = 0; i < count; ++i) {
        samples[i] = (float)sample_at(&grid, i / grid.channels, i % grid.channels);
    }
    source->head = (char *)samples;
    source->head_size = count * sizeof(float);
    list->rateless = rate_hz == 0.0;
    list->info =
        (SF_INFO){(sf_count_t)grid.frames, (int)lround(list->rateless ? ASSUMED_RATE_HZ : rate_hz),
                  (int)grid.channels, .format = SF_FORMAT_RAW | SF_FORMAT_FLOAT | SF_ENDIAN_CPU};
    return TR_OK;
}

/* Text in any encoding has no control codes but white space, and the zeros of wide characters. */
static bool may_be_text(tr_byte_source *source)
{
    unsigned char head[SNIFFED_BYTES];
    const size_t size = (size_t)(source->length < SNIFFED_BYTES ? source->length : SNIFFED_BYTES);
    size_t controls = 0;
    size_t printable = 0;

    if (!tr_byte_source_peek(source, 0, head, size)) {
        return false;
    }
    for (size_t i = 0; i < size; ++i) {
        controls += head[i] > 0 && head[i] < '\t';
        printable += head[i] >= '\t' && head[i] <= '~';
    }
    return printable > size / 5 && controls <= size / 8;
}

/* Gives NULL for what is not text. */
static tr_status read_text(tr_byte_source *source, char **text, tr_error *error)
{
    if (!may_be_text(source)) {
        return TR_OK;
    }
    if (source->length > (int64_t)TR_MAX_SAMPLE_TEXT_MIB << 20) {
        return tr_fail(
            error, TR_ERR_LIMIT,
            "it is text of over %d MiB, the limit for a list of samples; export it as WAV",
            TR_MAX_SAMPLE_TEXT_MIB);
    }

    const size_t size = (size_t)source->length;
    char *const bytes = malloc(size);
    tr_status status = bytes ? TR_OK : TR_ERR_MEMORY;

    if (bytes && tr_byte_source_peek(source, 0, bytes, size)) {
        status = tr_text_decode(bytes, size, text, NULL);
    }
    free(bytes);
    return status == TR_ERR_MEMORY ? tr_fail_memory(error) : tr_byte_source_status(source, error);
}

tr_status tr_sample_list_read(tr_byte_source *source, const char *path, tr_sample_list *list,
                              tr_error *error)
{
    tr_number_table table = {0};
    char *text = NULL;

    *list = (tr_sample_list){0};
    TR_TRY(read_text(source, &text, error));
    if (!text) {
        return TR_OK;
    }

    tr_status status = tr_refuse_foreign_text(text, error);

    if (status == TR_OK) {
        status = tr_number_table_parse(text, &table, error);
    }
    if (status == TR_OK && table.rows > 0) {
        status = make_samples(&table, path, source, list, error);
    }
    free(table.values);
    free(text);
    return status;
}
