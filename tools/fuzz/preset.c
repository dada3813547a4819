/* A preset is refused with its line, or else it is saved and read back unchanged. */
#include "target.h"

#include "files/preset/preset_file.h"
#include "files/text/text_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void insist(bool truth, const tr_error *error)
{
    if (!truth) {
        fprintf(stderr, "the preset target failed: %s\n", error->message);
        abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    tr_error error = {0};
    char *text = NULL;
    tr_patch *patch = NULL;
    tr_patch *again = NULL;

    if (tr_text_decode(bytes, size, &text, NULL) != TR_OK) {
        return 0;
    }
    if (tr_preset_parse(text, "fuzzed.ini", &patch, &error) != TR_OK) {
        insist(strncmp(error.message, "fuzzed.ini:", strlen("fuzzed.ini:")) == 0, &error);
    } else if (tr_preset_write("saved.ini", patch, NULL) == TR_OK) {
        insist(tr_preset_read("saved.ini", &again, &error) == TR_OK, &error);
        insist(tr_patches_agree(patch, again, TR_ALL_CHANGES), &error);
        insist(strcmp(patch->description, again->description) == 0, &error);
    }
    tr_patch_free(again);
    tr_patch_free(patch);
    free(text);
    return 0;
}
