/* --speech and --noise: the levels for which STI is given. */
#include "acoustics/room/noise_curves.h"
#include "base/maths.h"
#include "cli/flags.h"
#include "report/figure_text.h"

#include <stdio.h>
#include <string.h>

static const char NORMAL_SPEECH[] = "60"; /* dB(A) at 1 m, after IEC 60268-16 */
static const tr_range LEVELS = {TR_UNIT_DB, -20.0, 140.0};

const tr_flag_group tr_speech_flags = {
    "Levels for STI",
    {
        {"speech", "LEVELS",
         "at the listener: dB(A), or seven octave levels from 125 Hz; 60 with --noise"},
        {"noise", "LEVELS",
         "background noise: a curve such as NC-35 or NR-30, or seven octave levels"},
    }};

static void note_levels(const double levels_db[TR_STI_OCTAVES], char note[TR_SENTENCE_SIZE])
{
    for (size_t k = 0; k < TR_STI_OCTAVES; ++k) {
        tr_append(note, TR_SENTENCE_SIZE, "%s%.4g", k ? ", " : "", levels_db[k]);
    }
    tr_append(note, TR_SENTENCE_SIZE, " dB in the octaves from 125 Hz");
}

/* Whether the text is that many levels. One may be marked as A-weighted. */
static bool read_levels(const char *text, size_t wanted, double *levels_db)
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

    if (read_levels(text, TR_STI_OCTAVES, levels_db)) {
        note_levels(levels_db, note);
    } else if (read_levels(text, 1, &level_dba)) {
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

    if (read_levels(text, TR_STI_OCTAVES, levels_db)) {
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

tr_status tr_speech_flags_read(const tr_call *call, tr_report_options *options, tr_error *error)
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
