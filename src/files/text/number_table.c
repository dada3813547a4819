#include "files/text/number_table.h"

#include "base/maths.h"

#include <ctype.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_NUMBER = 80,
    CONVINCING_VALUES = 4, /* text with fewer before its first fault is no table */
    CONVINCING_DECIMALS = 4,
};

static const char DIGITS[] = "0123456789";
static const char SEPARATORS[] = " \t;\",";
static const char COMMENT_MARKS[] = "#*;%!";
static const char REW_DATA_MARK[] = "* Data start";
static const char MINUS_SIGN[] = "\xe2\x88\x92";

typedef struct {
    locale_t locale;
    bool decimal_comma;
    double *values; /* with room for as many as the text can hold */
    size_t count;
} number_scanner;

bool tr_is_error_cell(const char *cell)
{
    const size_t length = strcspn(cell, TR_CELL_ENDS);
    const char *const rest = cell + length + strspn(cell + length, " ");

    if (strncmp(cell, "Err:", strlen("Err:")) == 0 ||
        (length == strlen("nan") && !strncasecmp(cell, "nan", length))) {
        return true;
    }
    return cell[0] == '#' && length > 2 && !isdigit((unsigned char)cell[1]) &&
           strcspn(cell, "abcdefghijklmnopqrstuvwxyz") >= length && !isalpha((unsigned char)*rest);
}

/* Without its !, ? or /, a word in capitals is more likely a comment, such as #END. */
static bool starts_with_error(const char *line)
{
    const char *const cell = line + strspn(line, " \t\"");

    return *cell == '#' && tr_is_error_cell(cell) &&
           strcspn(cell, "!?/") < strcspn(cell, TR_CELL_ENDS);
}

static char *next_line(char *line)
{
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

/* With no point anywhere, and each comma alone between the digits of its field. */
static bool has_decimal_commas(char *text)
{
    for (char *line = text; *line; line = next_line(line)) {
        size_t commas = 0;

        for (const char *at = line; *at && !strchr("\n#*%!/", *at); ++at) {
            commas = strchr(" \t;\"", *at) ? 0 : commas + (*at == ',');
            if (*at == '.' || commas > 1 ||
                (*at == ',' &&
                 (at == line || !strspn(at - 1, DIGITS) || !strspn(at + 1, DIGITS)))) {
                return false;
            }
        }
    }
    return true;
}

/* Past "b12 =", "h[12] =" or "h(12) =". */
static const char *skip_label(const char *line)
{
    const char *at = line + strspn(line, " \t");

    if (!*at || !strchr("bh", *at++)) {
        return line;
    }
    at += strspn(at, "[( ");

    const size_t digits = strspn(at, DIGITS);

    at += digits + strspn(at + digits, "]) \t");
    return digits > 0 && *at == '=' ? at + 1 : line;
}

static bool read_number(const number_scanner *scanner, const char *field, size_t length,
                        double *value)
{
    const bool minus = strncmp(field, MINUS_SIGN, strlen(MINUS_SIGN)) == 0;
    const size_t skipped = minus ? strlen(MINUS_SIGN) : 0;
    char number[LONGEST_NUMBER + 1] = "";
    char *end = NULL;

    if (length > LONGEST_NUMBER) {
        return false;
    }
    memcpy(number, field + skipped, length - skipped);

    char *const comma = strchr(number, ',');

    if (comma) {
        *comma = '.';
    }
    *value = (minus ? -1.0 : 1.0) * strtod_l(number, &end, scanner->locale);
    return end != number && (!*end || strcmp(end, "f") == 0) && !strpbrk(number, "xX");
}

/* Appends the numbers of a line. Returns the first field that is none, or NULL. */
static const char *scan_line(number_scanner *scanner, const char *line)
{
    const char *const ends = scanner->decimal_comma ? " \t;\"\n#/" : " \t;\"\n#/,";
    const char *at = skip_label(line);

    at += strspn(at, " \t\"");
    if (starts_with_error(at)) {
        return at;
    }
    if (strchr(COMMENT_MARKS, *at) || strncmp(at, "/*", 2) == 0) {
        return NULL;
    }
    for (at += strspn(at, SEPARATORS); !strchr("\n#", *at) && strncmp(at, "//", 2) != 0;
         at += strspn(at, SEPARATORS)) {
        const size_t length = strcspn(at, ends);

        if (!read_number(scanner, at, length, &scanner->values[scanner->count])) {
            return at;
        }
        ++scanner->count;
        at += length;
    }
    return NULL;
}

/* If the text ends with a bracket, cuts that off and returns what follows its partner. */
static char *unwrap_array(char *text)
{
    char *end = text + strlen(text);

    while (end > text && strchr(" \t\n;", end[-1])) {
        --end;
    }
    if (end == text || !strchr("]}", end[-1])) {
        return NULL;
    }

    char *const opening = strrchr(text, end[-1] == ']' ? '[' : '{');

    if (!opening || strpbrk(opening, "]}") != end - 1) {
        return NULL;
    }
    end[-1] = '\0';
    return opening + 1;
}

/* An error cell, or mostly digits with a long fraction: a row with a fault, and no title. */
static bool resembles_row(const char *line)
{
    const size_t length = strcspn(line, "\n:=");
    size_t digits = 0;
    bool has_fraction = false;

    for (size_t i = 0; i < length; ++i) {
        digits += strchr(DIGITS, line[i]) != NULL;
        has_fraction |=
            strchr(".,", line[i]) && strspn(line + i + 1, DIGITS) >= CONVINCING_DECIMALS;
    }
    return starts_with_error(line) ||
           (has_fraction && 2 * digits > length && strchr("\n", line[length]));
}

/* The first line of numbers. `titles` counts the lines before it that are no comments. */
static char *find_rows(number_scanner *scanner, char *text, size_t *titles)
{
    char *line = strstr(text, REW_DATA_MARK);

    if (line) {
        return next_line(line);
    }
    for (line = text; *line; line = next_line(line)) {
        const bool is_title = scan_line(scanner, line) != NULL;
        const bool found = is_title ? resembles_row(line) : scanner->count > 0;

        scanner->count = 0;
        *titles += is_title && !found;
        if (found) {
            break;
        }
    }
    return line;
}

static size_t line_number(const char *text, const char *at)
{
    size_t number = 1;

    for (; text < at; ++text) {
        number += *text == '\n';
    }
    return number;
}

static tr_status scan_table(number_scanner *scanner, char *text, tr_number_table *table,
                            tr_error *error)
{
    char *const array = unwrap_array(text);
    size_t titles = 0;
    char *const first = array ? array : find_rows(scanner, text, &titles);

    scanner->decimal_comma = !array && has_decimal_commas(first);
    for (char *line = first; *line; line = next_line(line)) {
        const size_t before = scanner->count;
        const char *const fault = scan_line(scanner, line);
        const size_t columns = scanner->count - before;

        if (fault && before < tr_max_size(CONVINCING_VALUES, titles) && !resembles_row(first)) {
            return TR_OK;
        }
        if (fault) {
            return tr_fail(error, TR_ERR_FORMAT, "line %zu: '%.*s' is not a number",
                           line_number(text, line),
                           (int)tr_min_size(strcspn(fault, " \t\n"), LONGEST_NUMBER), fault);
        }
        table->columns = table->columns > 0 && !array ? table->columns : scanner->count;
        if (!array && columns > 0 && columns != table->columns) {
            return tr_fail(
                error, TR_ERR_FORMAT, "line %zu has %zu value%s, and the lines before it have %zu",
                line_number(text, line), columns, columns == 1 ? "" : "s", table->columns);
        }
    }
    if (first > text) {
        first[-1] = '\0';
        table->header = text;
    }
    table->rows = scanner->count > titles ? scanner->count / table->columns : 0;
    return TR_OK;
}

/* East Asian keyboards type U+FF01 to U+FF5E in place of ASCII's '!' to '~'. */
static void narrow_full_width(char *text)
{
    for (const unsigned char *from = (unsigned char *)text; *from; ++text) {
        const bool has_prefix = from[0] == 0xef && (from[1] == 0xbc || from[1] == 0xbd);
        const int ascii = has_prefix ? ' ' + ((from[1] & 1) << 6 | (from[2] & 0x3f)) : 0;
        const bool is_wide = ascii >= '!' && ascii <= '~' && from[2];

        *text = (char)(is_wide ? ascii : *from);
        from += is_wide ? 3 : 1;
    }
    *text = '\0';
}

tr_status tr_number_table_parse(char *text, tr_number_table *table, tr_error *error)
{
    narrow_full_width(text);
    *table =
        (tr_number_table){.header = "", .values = calloc(strlen(text) / 2 + 2, sizeof(double))};

    number_scanner scanner = {newlocale(LC_NUMERIC_MASK, "C", NULL), .values = table->values};

    if (!scanner.locale) {
        return tr_fail_memory(error);
    }

    const tr_status status =
        table->values ? scan_table(&scanner, text, table, error) : tr_fail_memory(error);

    freelocale(scanner.locale);
    return status;
}
