#include "cli/call.h"

#include "base/audio.h"
#include "base/bounds.h"
#include "base/names.h"

#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_FLAGS = 64,
    FIRST_FLAG_CODE = 256, /* above every short option */
    LONGEST_FLAG = 64,
};

const tr_flag_group tr_common_flags = {
    "General",
    {
        {"verbose", NULL, "also show what the sound libraries print"},
        {"help", NULL, "show this help"},
    }};

static size_t add_options(const tr_flag_group *group, struct option *options, size_t count)
{
    for (const tr_flag *flag = group->flags; flag->name && count < MAX_FLAGS; ++flag) {
        options[count] = (struct option){flag->name, flag->value ? required_argument : no_argument,
                                         NULL, FIRST_FLAG_CODE + (int)count};
        ++count;
    }
    return count;
}

static tr_status refuse_flag(const char *word, const struct option *options, tr_error *error)
{
    if (optopt >= FIRST_FLAG_CODE) {
        const struct option *const option = &options[optopt - FIRST_FLAG_CODE];

        return tr_fail(error, TR_ERR_VALUE, "--%s %s", option->name,
                       option->has_arg ? "needs a value" : "takes no value");
    }
    if (optopt != 0) {
        return tr_fail(error, TR_ERR_VALUE,
                       "unknown flag '-%c'; flags start with two dashes, and --help lists them",
                       optopt);
    }

    char name[LONGEST_FLAG];
    tr_nearest nearest = {.typed = name};

    snprintf(name, sizeof name, "%.*s", (int)strcspn(word + 2, "="), word + 2);
    for (const struct option *option = options; option->name; ++option) {
        tr_nearest_consider(&nearest, option->name);
    }
    if (!nearest.best) {
        return tr_fail(error, TR_ERR_VALUE, "unknown flag '--%s'; --help lists them", name);
    }
    return tr_fail(error, TR_ERR_VALUE, "unknown flag '--%s'; did you mean '--%s'?", name,
                   nearest.best);
}

static tr_status check_operands(const tr_subcommand *subcommand, const tr_call *call,
                                tr_error *error)
{
    const char *const usage = subcommand->operands;
    size_t named = *usage != '\0';

    for (const char *at = usage; *at; ++at) {
        named += *at == ' ';
    }
    if (call->operand_count < named && *usage != '[') {
        return tr_fail(error, TR_ERR_VALUE, "%s needs %s; 'tailroom %s --help' has an example",
                       subcommand->name, usage, subcommand->name);
    }
    if (call->operand_count > named && !strstr(usage, "...")) {
        return tr_fail(error, TR_ERR_VALUE,
                       "%s does not expect '%s'; 'tailroom %s --help' shows what it takes",
                       subcommand->name, call->operands[named], subcommand->name);
    }
    return TR_OK;
}

tr_status tr_call_parse(const tr_subcommand *subcommand, int argc, char **argv, tr_call *call,
                        tr_error *error)
{
    struct option options[MAX_FLAGS + 1] = {0};
    const char *const letters = subcommand->flags_first ? "+h" : "h";
    size_t count = add_options(&tr_common_flags, options, 0);

    for (size_t i = 0; i < TR_MAX_FLAG_GROUPS && subcommand->groups[i]; ++i) {
        count = add_options(subcommand->groups[i], options, count);
    }

    *call = (tr_call){.flags = calloc((size_t)argc, sizeof(tr_given_flag))};
    if (!call->flags) {
        return tr_fail_memory(error);
    }

    opterr = 0;
    for (int code = 0; (code = getopt_long(argc, argv, letters, options, NULL)) != -1;) {
        if (code >= FIRST_FLAG_CODE) {
            call->flags[call->flag_count++] =
                (tr_given_flag){options[code - FIRST_FLAG_CODE].name, optarg ? optarg : "on"};
        } else if (code == 'h') {
            call->wants_help = true;
        } else {
            return refuse_flag(argv[optind - 1], options, error);
        }
    }
    call->wants_help |= tr_call_has(call, "help") ||
                        (subcommand->flags_first && strcmp(argv[argc - 1], "--help") == 0);
    call->operands = argv + optind;
    call->operand_count = (size_t)(argc - optind);
    return call->wants_help ? TR_OK : check_operands(subcommand, call, error);
}

/* A later --set replaces an earlier one of the same key, and every --ir and --against counts. */
static bool replaces(const tr_given_flag *later, const tr_given_flag *earlier)
{
    if (strcmp(later->name, earlier->name) != 0) {
        return false;
    }
    if (strcmp(later->name, "set") == 0) {
        return strncmp(later->value, earlier->value, strcspn(later->value, "=") + 1) == 0;
    }
    return strcmp(later->name, "ir") != 0 && strcmp(later->name, "against") != 0;
}

void tr_call_notify_repeats(const tr_call *call, const tr_notices *notices)
{
    const tr_given_flag *const end = call->flags + call->flag_count;

    for (const tr_given_flag *flag = call->flags; flag < end; ++flag) {
        const tr_given_flag *last = flag;

        for (const tr_given_flag *later = flag + 1; later < end; ++later) {
            last = replaces(later, flag) ? later : last;
        }
        if (last != flag && strcmp(last->value, flag->value) != 0) {
            tr_notify(notices, "--%s is given more than once: the last, '%s', counts, and not '%s'",
                      flag->name, last->value, flag->value);
        }
    }
}

const char *tr_call_text_or(const tr_call *call, const char *flag, const char *usual)
{
    for (size_t i = call->flag_count; i-- > 0;) {
        if (strcmp(call->flags[i].name, flag) == 0) {
            return call->flags[i].value;
        }
    }
    return usual;
}

const char *tr_call_text(const tr_call *call, const char *flag)
{
    return tr_call_text_or(call, flag, NULL);
}

bool tr_call_has(const tr_call *call, const char *flag)
{
    return tr_call_text(call, flag) != NULL;
}

tr_status tr_blame_flag(tr_status status, const char *flag, tr_error *error)
{
    if (status != TR_OK) {
        tr_error_prefix(error, "--%s", flag);
    }
    return status;
}

tr_status tr_call_number(const tr_call *call, const char *flag, tr_range range, double *value,
                         tr_error *error)
{
    const char *const text = tr_call_text(call, flag);

    return text ? tr_blame_flag(tr_quantity_parse(text, range, value, error), flag, error) : TR_OK;
}

tr_status tr_call_count(const tr_call *call, const char *flag, size_t min, size_t max,
                        size_t *count, tr_error *error)
{
    const tr_range range = {TR_UNIT_COUNT, (double)min, (double)max};
    double value = (double)*count;

    TR_TRY(tr_call_number(call, flag, range, &value, error));
    *count = (size_t)value;
    return TR_OK;
}

tr_status tr_call_choice(const tr_call *call, const char *flag, const char *const *choices,
                         size_t *index, tr_error *error)
{
    const char *const text = tr_call_text(call, flag);

    return text ? tr_blame_flag(tr_choice_parse(text, choices, index, error), flag, error) : TR_OK;
}

tr_status tr_call_rate(const tr_call *call, double *rate_hz, tr_error *error)
{
    const tr_range range = {TR_UNIT_HZ, TR_MIN_RATE_HZ, TR_MAX_RATE_HZ};

    TR_TRY(tr_call_number(call, "rate", range, rate_hz, error));
    *rate_hz = round(*rate_hz);
    return TR_OK;
}

tr_status tr_call_channels(const tr_call *call, size_t most, size_t *channels, size_t *count,
                           tr_error *error)
{
    const char *const text = tr_call_text(call, "channels");
    const tr_range range = {TR_UNIT_COUNT, 1.0, (double)most};
    double numbers[TR_MAX_CHANNELS];

    if (text &&
        (tr_quantity_parse_list(text, range, numbers, TR_MAX_CHANNELS, count, NULL) != TR_OK ||
         *count == 0)) {
        return tr_fail(error, TR_ERR_VALUE,
                       "--channels takes numbers from 1 to %zu, separated by commas, and not '%s'",
                       most, text);
    }
    for (size_t i = 0; text && i < *count; ++i) {
        channels[i] = (size_t)numbers[i] - 1;
    }
    return TR_OK;
}
