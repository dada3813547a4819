/* Runs a fuzz target on every file of a folder, as a test that needs no libFuzzer. */
#include "support/check.h"
#include "support/scratch.h"
#include "target.h"

#include <glob.h>
#include <stdio.h>

enum {
    LARGEST_INPUT = 1 << 16
};

static void stored_inputs_do_no_harm(void **state)
{
    static uint8_t bytes[LARGEST_INPUT];
    glob_t inputs;

    (void)state;
    require(glob(TR_FUZZ_INPUTS "/*", 0, NULL, &inputs) == 0);
    for (size_t i = 0; i < inputs.gl_pathc; ++i) {
        FILE *const file = fopen(inputs.gl_pathv[i], "rb");

        require(file);

        const size_t size = fread(bytes, 1, sizeof bytes, file);

        fclose(file);
        assert_int_equal(LLVMFuzzerTestOneInput(bytes, size), 0);
    }
    globfree(&inputs);
}

int main(void)
{
    const struct CMUnitTest tests[] = {scratch_test(stored_inputs_do_no_harm)};

    return cmocka_run_group_tests(tests, NULL, NULL);
}
