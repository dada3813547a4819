#include "target.h"

#include "measure/calibration_file.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    tr_calibration *calibration = NULL;

    tr_calibration_parse(bytes, size, &calibration, NULL);
    free(calibration);
    return 0;
}
