#include "files/preset/ini_file.h"

#include "base/names.h"
#include "base/quantity.h"
#include "files/text/text_file.h"

#include <ini.h>
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_ENTRIES = 2048,
    LONGEST_LINE = 65536,
};

/* inih splits the lines. This feeds them to it, since it tells neither line numbers nor headings.
 */
typedef struct {
    tr_ini *ini;
    const char *rest;
    size_t line;
    bool continues; /* the line belongs to the value above */
    tr_error fault;
} parser;

static void complain(parser *reading, const char *message)
{
    tr_error_set(&reading->fault, TR_ERR_FORMAT, "%s", message);
    tr_ini_blame(reading->ini, &(tr_ini_entry){.line = reading->line}, &reading->fault);
}

static tr_ini_entry *last_heading(const tr_ini *ini)
{
    for (size_t i = ini->count; i-- > 0;) {
        if (!ini->entries[i].value) {
            return &ini->entries[i];
        }
    }
    return NULL;
}

static void add_entry(parser *reading, const char *name, size_t name_length, const char *value)
{
    tr_ini *const ini = reading->ini;
    tr_ini_entry *const heading = last_heading(ini);

    if (value && !heading) {
        complain(reading, "this key stands before any [section] heading");
        return;
    }
    if (ini->count == MOST_ENTRIES) {
        complain(reading, "the file has more keys and sections than any that tailroom reads");
        return;
    }

    tr_ini_entry entry = {strndup(name, name_length), value ? strdup(value) : NULL, reading->line};

    if (!entry.name || (value && !entry.value)) {
        tr_error_set(&reading->fault, TR_ERR_MEMORY, "out of memory");
    } else {
        const char *const trimmed = tr_trim(entry.name);

        memmove(entry.name, trimmed, strlen(trimmed) + 1);

        const tr_ini_entry *const twin =
            value ? tr_ini_key(ini, heading, entry.name) : tr_ini_section(ini, entry.name);

        if (twin) {
            tr_error_set(&reading->fault, TR_ERR_FORMAT,
                         "'%.200s' is already on line %zu; keep one", entry.name, twin->line);
            tr_ini_blame(ini, &entry, &reading->fault);
        }
    }
    ini->entries[ini->count++] = entry;
}

static void continue_value(parser *reading, const char *more)
{
    tr_ini_entry *const entry = &reading->ini->entries[reading->ini->count - 1];
    const char *const before = tr_ini_value(entry, TR_INI_LIST);
    char *joined = NULL;

    if (strlen(before) > LONGEST_LINE) {
        complain(reading, "the value is too long");
    } else if (asprintf(&joined, "%s %s", before, more) < 0) {
        tr_error_set(&reading->fault, TR_ERR_MEMORY, "out of memory");
    } else {
        free(entry->value);
        entry->value = joined;
    }
}

static int take_key(void *context, const char *section, const char *name, const char *value)
{
    parser *const reading = context;

    (void)section;
    if (reading->continues) {
        continue_value(reading, value);
    } else {
        add_entry(reading, name, strlen(name), value);
    }
    return 1;
}

static char *next_line(char *buffer, int size, void *context)
{
    parser *const reading = context;
    const tr_ini *const ini = reading->ini;
    const char *const line = reading->rest + strspn(reading->rest, " \t");
    const size_t length = strcspn(line, "\n");

    if (!*line || reading->fault.status != TR_OK) {
        return NULL;
    }
    reading->rest = line + length + (line[length] == '\n');
    ++reading->line;
    if (length + sizeof " \n" > (size_t)size) {
        complain(reading, "the line is too long; a list may go on over several");
        return NULL;
    }

    const char *const close = *line == '[' ? memchr(line, ']', length) : NULL;

    if (close) {
        add_entry(reading, line + 1, (size_t)(close - line - 1), NULL);
    }

    /* To inih, an indent marks a continuation. People indent keys too. */
    reading->continues = ini->count > 0 && ini->entries[ini->count - 1].value &&
                         strchr("0123456789.-+", *line) && line[strcspn(line, "=;#\n")] != '=';
    snprintf(buffer, (size_t)size, "%s%.*s\n", reading->continues ? " " : "", (int)length, line);
    return buffer;
}

/* inih's options are global, so they are put back for anyone else in the process who uses it. */
static int run_inih(parser *reading)
{
    static pthread_mutex_t options = PTHREAD_MUTEX_INITIALIZER;

    pthread_mutex_lock(&options);

    const int max_line = ini_max_line;
    const bool inline_comments = ini_allow_inline_comments;

    ini_max_line = LONGEST_LINE;
    ini_allow_inline_comments = false;

    const int bad_line = ini_parse_stream(next_line, reading, take_key, reading);

    ini_max_line = max_line;
    ini_allow_inline_comments = inline_comments;
    pthread_mutex_unlock(&options);
    return bad_line;
}

tr_status tr_ini_parse(const char *text, const char *source, tr_ini *ini, tr_error *error)
{
    parser reading = {.ini = ini, .rest = text};

    *ini = (tr_ini){.source = source, .entries = calloc(MOST_ENTRIES, sizeof(tr_ini_entry))};
    if (!ini->entries) {
        return tr_fail_memory(error);
    }

    const int bad_line = run_inih(&reading);

    if (bad_line > 0) {
        reading.line = (size_t)bad_line;
        complain(&reading, "expected 'key = value', a [section] heading or a ; comment");
    }
    if (reading.fault.status != TR_OK) {
        return tr_fail(error, reading.fault.status, "%s", reading.fault.message);
    }
    return TR_OK;
}

tr_status tr_ini_read(const char *path, tr_ini *ini, tr_error *error)
{
    char *text = NULL;

    *ini = (tr_ini){0};
    TR_TRY(tr_text_read(path, &text, error));

    const tr_status status = tr_ini_parse(text, path, ini, error);

    free(text);
    return status;
}

void tr_ini_free(tr_ini *ini)
{
    for (size_t i = 0; i < ini->count; ++i) {
        free(ini->entries[i].name);
        free(ini->entries[i].value);
    }
    free(ini->entries);
    *ini = (tr_ini){0};
}

tr_ini_entry *tr_ini_next_key(const tr_ini *ini, tr_ini_entry *entry)
{
    return entry && entry + 1 < ini->entries + ini->count && entry[1].value ? entry + 1 : NULL;
}

tr_ini_entry *tr_ini_section(const tr_ini *ini, const char *name)
{
    for (size_t i = 0; i < ini->count; ++i) {
        if (!ini->entries[i].value && tr_names_match(ini->entries[i].name, name)) {
            return &ini->entries[i];
        }
    }
    return NULL;
}

tr_ini_entry *tr_ini_key(const tr_ini *ini, tr_ini_entry *heading, const char *name)
{
    tr_ini_entry *entry = tr_ini_next_key(ini, heading);

    while (entry && !tr_names_match(entry->name, name)) {
        entry = tr_ini_next_key(ini, entry);
    }
    return entry;
}

/* A value is quoted if only a comment follows its closing quote. Within it, "" is one quote. */
static bool unquote(char *value)
{
    const char *close = *value == '"' ? strchr(value + 1, '"') : NULL;

    while (close && close[1] == '"') {
        close = strchr(close + 2, '"');
    }
    if (!close || !strchr(";#", close[1 + strspn(close + 1, " \t")])) {
        return false;
    }

    char *to = value;

    for (const char *from = value + 1; from < close; from += *from == '"' ? 2 : 1) {
        *to++ = *from;
    }
    *to = '\0';
    return true;
}

char *tr_ini_value(tr_ini_entry *entry, tr_ini_form form)
{
    char *const value = entry->value;

    if (unquote(value)) {
        return value;
    }
    for (char *at = value; *at; ++at) {
        const bool after_space = at == value || at[-1] == ' ' || at[-1] == '\t';

        if ((*at == ';' && (after_space || form == TR_INI_WORD)) ||
            (*at == '#' && form != TR_INI_TEXT)) {
            *at = '\0';
            break;
        }
    }
    return tr_trim(value);
}

tr_status tr_ini_blame(const tr_ini *ini, const tr_ini_entry *entry, tr_error *error)
{
    tr_error_prefix(error, "%s:%zu", ini->source, entry->line);
    if (error && error->status != TR_ERR_MEMORY) {
        error->status = TR_ERR_FORMAT;
    }
    return error ? error->status : TR_ERR_FORMAT;
}

tr_status tr_ini_check_format(const tr_ini *ini, const char *section, unsigned known,
                              tr_error *error)
{
    tr_ini_entry *const heading = tr_ini_section(ini, section);
    tr_ini_entry *const entry = tr_ini_key(ini, heading, "format");
    double format = 0.0;

    if (!entry) {
        tr_error_set(error, TR_ERR_FORMAT, "the file needs a [%s] section with 'format = %u' in it",
                     section, known);
        return tr_ini_blame(ini, heading ? heading : &(tr_ini_entry){.line = 1}, error);
    }

    const char *const text = tr_ini_value(entry, TR_INI_WORD);

    if (tr_quantity_parse(text, (tr_range){TR_UNIT_COUNT, 1, INT_MAX}, &format, NULL) != TR_OK) {
        tr_error_set(error, TR_ERR_FORMAT, "'%.80s' is not a format; write 'format = %u'", text,
                     known);
        return tr_ini_blame(ini, entry, error);
    }
    if (format > known) {
        tr_error_set(
            error, TR_ERR_FORMAT,
            "format %.0f is from a later release, and this one reads up to %u; upgrade tailroom",
            format, known);
        return tr_ini_blame(ini, entry, error);
    }
    return TR_OK;
}
