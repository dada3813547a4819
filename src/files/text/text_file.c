#include "files/text/text_file.h"

#include "base/bounds.h"
#include "base/maths.h"
#include "base/printable.h"
#include "files/text/output_file.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_TEXT_BYTES = TR_MAX_TEXT_MIB << 20,
    CTRL_Z = 0x1a,   /* the end-of-file mark of DOS */
    MOST_GROWTH = 3, /* bytes of UTF-8 for one byte of any encoding here */
};

static const char REPLACEMENT[] = "\xef\xbf\xbd";

typedef struct {
    const char *name;
    const char *mark;
    size_t unit;     /* bytes */
    size_t low_byte; /* where in a unit an ASCII letter stands */
} encoding;

/* UTF-32 comes first, because its little-endian mark starts with that of UTF-16. */
static const encoding WIDE_ENCODINGS[] = {
    {"UTF-32LE", "\xff\xfe\0\0", 4, 0},
    {"UTF-32BE", "\0\0\xfe\xff", 4, 3},
    {"UTF-16LE", "\xff\xfe", 2, 0},
    {"UTF-16BE", "\xfe\xff", 2, 1},
};

static const encoding WINDOWS = {"WINDOWS-1252", "", 1, 0};

/* Whether at least a third of the units are Latin letters, as they are in any file with keys. */
static bool reads_as(const encoding *wide, const char *bytes, size_t size)
{
    const size_t units = size / wide->unit;
    size_t latin = 0;

    for (size_t i = 0; i < units; ++i) {
        bool fits = true;

        /* No character fills the top byte of UTF-32. */
        if (wide->unit == sizeof(uint32_t) && bytes[(i + 1) * wide->unit - 1 - wide->low_byte]) {
            return false;
        }
        for (size_t b = 0; b < wide->unit; ++b) {
            fits = fits && (bytes[i * wide->unit + b] != 0) == (b == wide->low_byte);
        }
        latin += fits;
    }
    return latin > 0 && 3 * latin >= units;
}

static const encoding *find_wide_encoding(const char *bytes, size_t size)
{
    for (size_t i = 0; i < TR_COUNT(WIDE_ENCODINGS); ++i) {
        const encoding *const wide = &WIDE_ENCODINGS[i];

        if (size >= wide->unit && memcmp(bytes, wide->mark, wide->unit) == 0) {
            return wide;
        }
    }
    for (size_t i = 0; i < TR_COUNT(WIDE_ENCODINGS); ++i) {
        if (reads_as(&WIDE_ENCODINGS[i], bytes, size)) {
            return &WIDE_ENCODINGS[i];
        }
    }
    return NULL;
}

/* Appends at `*end`. A unit that means nothing becomes U+FFFD, and half a unit is dropped. */
static tr_status convert(const encoding *from, char *bytes, size_t size, char **end,
                         tr_error *error)
{
    iconv_t converter = iconv_open("UTF-8", from->name);

    if ((intptr_t)converter == -1) {
        return tr_fail(error, TR_ERR_FORMAT, "this system cannot read %s; save the text as UTF-8",
                       from->name);
    }

    size_t capacity = MOST_GROWTH * size;

    while (iconv(converter, &bytes, &size, end, &capacity) == SIZE_MAX && errno == EILSEQ) {
        *end = stpcpy(*end, REPLACEMENT);
        capacity -= strlen(REPLACEMENT);
        bytes += from->unit;
        size -= from->unit;
    }
    iconv_close(converter);
    return TR_OK;
}

/* Each line is judged alone, since a file that two editors have saved can hold both kinds. */
static tr_status convert_lines(char *bytes, size_t size, char **end, tr_error *error)
{
    while (size > 0) {
        const size_t length = tr_min_size(strcspn(bytes, "\r\n") + 1, size);
        size_t valid = 0;

        while (tr_utf8_length(bytes + valid) > 0 && valid < length) {
            valid += tr_utf8_length(bytes + valid);
        }
        if (valid == length || !bytes[valid]) {
            *end = mempcpy(*end, bytes, length);
        } else {
            TR_TRY(convert(&WINDOWS, bytes, length, end, error));
        }
        bytes += length;
        size -= length;
    }
    return TR_OK;
}

/* `bytes` is followed by a zero, and `text` is all zeros. */
static tr_status convert_all(char *bytes, size_t size, char *text, tr_error *error)
{
    static const char UTF8_MARK[] = "\xef\xbb\xbf";
    const encoding *const wide = find_wide_encoding(bytes, size);
    const size_t mark = strncmp(bytes, UTF8_MARK, strlen(UTF8_MARK)) ? 0 : strlen(UTF8_MARK);
    char *end = text;

    TR_TRY(wide ? convert(wide, bytes, size, &end, error)
                : convert_lines(bytes + mark, size - mark, &end, error));

    /* Zeros may pad the end of text, but never stand in it. */
    while (end > text && end[-1] == '\0') {
        --end;
    }
    if (text + strlen(text) != end) {
        return tr_fail(error, TR_ERR_FORMAT, "this is binary data, not text");
    }
    return TR_OK;
}

/* Characters that an editor does not tell apart from a space, or from nothing. */
static const struct {
    uint32_t first;
    uint32_t last;
    const char *plain;
} LOOKALIKES[] = {
    {0x000b, 0x000c, " "}, {0x0085, 0x0085, " "}, {0x00a0, 0x00a0, " "}, {0x00ad, 0x00ad, ""},
    {0x1680, 0x1680, " "}, {0x2000, 0x200a, " "}, {0x200b, 0x200b, ""},  {0x200e, 0x200f, ""},
    {0x2028, 0x2029, " "}, {0x202a, 0x202e, ""},  {0x202f, 0x202f, " "}, {0x205f, 0x205f, " "},
    {0x2060, 0x2060, ""},  {0x3000, 0x3000, " "}, {0xfeff, 0xfeff, ""},
};

static uint32_t code_point(const char *character, size_t length)
{
    const unsigned char *const bytes = (const unsigned char *)character;
    uint32_t code = length == 1 ? bytes[0] : bytes[0] & (0x7fU >> length);

    for (size_t i = 1; i < length; ++i) {
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    return code;
}

/* What takes the place of a character, or NULL if it stays. */
static const char *plain_form(const char *character, size_t length)
{
    const uint32_t code = code_point(character, length);

    if (code == '\r') {
        return character[1] == '\n' ? "" : "\n";
    }
    for (size_t i = 0; i < TR_COUNT(LOOKALIKES); ++i) {
        if (code >= LOOKALIKES[i].first && code <= LOOKALIKES[i].last) {
            return LOOKALIKES[i].plain;
        }
    }
    return NULL;
}

static char *make_plain(char *text)
{
    const char *from = text;
    char *to = text;

    for (size_t length; (length = tr_utf8_length(from)) > 0; from += length) {
        const char *const plain = plain_form(from, length);
        const size_t kept = plain ? strlen(plain) : length;

        memmove(to, plain ? plain : from, kept);
        to += kept;
    }
    *to = '\0';

    for (; to > text && (to[-1] == CTRL_Z || to[-1] == '\n'); --to) {
        if (to[-1] == CTRL_Z) {
            to[-1] = '\0';
        }
    }
    return text;
}

tr_status tr_text_decode(const void *bytes, size_t size, char **text, tr_error *error)
{
    char *const copy = calloc(size + 1, 1);
    char *const converted = calloc(size + 1, MOST_GROWTH);
    tr_status status = copy && converted ? TR_OK : tr_fail_memory(error);

    if (status == TR_OK && size > 0) {
        status = convert_all(memcpy(copy, bytes, size), size, converted, error);
    }
    *text = status == TR_OK ? make_plain(converted) : NULL;
    if (!*text) {
        free(converted);
    }
    free(copy);
    return status;
}

tr_status tr_text_read(const char *path, char **text, tr_error *error)
{
    FILE *const file = fopen(path, "rbe");
    char *const bytes = file ? malloc(MAX_TEXT_BYTES + 1) : NULL;
    const size_t size = bytes ? fread(bytes, 1, MAX_TEXT_BYTES + 1, file) : 0;
    tr_status status;

    *text = NULL;
    if (!file || ferror(file)) {
        status = tr_fail(error, TR_ERR_FILE, "%s", tr_read_failure(errno));
    } else if (!bytes) {
        status = tr_fail_memory(error);
    } else if (size > MAX_TEXT_BYTES) {
        status = tr_fail(error, TR_ERR_LIMIT,
                         "larger than the limit of %d MiB for text; is it the right file?",
                         TR_MAX_TEXT_MIB);
    } else {
        status = tr_text_decode(bytes, size, text, error);
    }
    if (status != TR_OK) {
        tr_error_prefix(error, "%s", path);
    }
    if (file) {
        fclose(file);
    }
    free(bytes);
    return status;
}

tr_status tr_text_write(const char *path, const char *text, bool force, tr_error *error)
{
    tr_output *output;

    TR_TRY(tr_output_open(path, force, &output, error));
    tr_output_write(output, text, strlen(text));
    return tr_output_finish(output, error);
}
