#include "target.h"

#include "files/text/text_file.h"
#include "measure/calibration_file.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    tr_calibration *calibration = NULL;
    char *text = NULL;

    if (tr_text_decode(bytes, size, &text, NULL) == TR_OK) {
        tr_calibration_parse(text, &calibration, NULL);
    }
    free(text);
    free(calibration);
    return 0;
}
