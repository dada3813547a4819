#include "files/text/text_file.h"

#include "base/bounds.h"
#include "base/maths.h"
#include "base/printable.h"
#include "files/text/encoding.h"
#include "files/text/failure.h"
#include "files/text/output_file.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_TEXT_BYTES = TR_MAX_TEXT_MIB << 20,
    CTRL_Z = 0x1a, /* the end-of-file mark of DOS */
};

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

void tr_text_make_plain(char *text)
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
}

tr_status tr_text_decode(const void *bytes, size_t size, char **text, tr_error *error)
{
    *text = NULL;
    if (size > MAX_TEXT_BYTES) {
        return tr_fail(error, TR_ERR_LIMIT,
                       "larger than the limit of %d MiB for text; is it the right file?",
                       TR_MAX_TEXT_MIB);
    }
    TR_TRY(tr_encoding_to_utf8(bytes, size, text, error));
    tr_text_make_plain(*text);
    return TR_OK;
}

static tr_status read_open_file(FILE *file, char **text, tr_error *error)
{
    char *const bytes = malloc(MAX_TEXT_BYTES + 1);

    if (!bytes) {
        return tr_fail_memory(error);
    }

    const size_t size = fread(bytes, 1, MAX_TEXT_BYTES + 1, file);
    tr_status status;

    if (!ferror(file)) {
        status = tr_text_decode(bytes, size, text, error);
    } else {
        status = tr_fail(error, TR_ERR_FILE, "%s", tr_read_failure(errno));
    }
    free(bytes);
    return status;
}

tr_status tr_text_read(const char *path, char **text, tr_error *error)
{
    FILE *const file = fopen(path, "rbe");

    *text = NULL;
    if (!file) {
        return tr_fail(error, TR_ERR_FILE, "%s: %s", path, tr_read_failure(errno));
    }

    const tr_status status = read_open_file(file, text, error);

    fclose(file);
    if (status != TR_OK) {
        tr_error_prefix(error, "%s", path);
    }
    return status;
}

tr_status tr_text_write(const char *path, const char *text, bool force, tr_error *error)
{
    tr_output *output;

    TR_TRY(tr_output_open(path, force, &output, error));

    const tr_status status = tr_output_write(output, text, strlen(text), error);

    if (status != TR_OK) {
        tr_output_abort(output);
        return status;
    }
    return tr_output_finish(output, error);
}
