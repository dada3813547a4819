/*
 * Sends a click through a preset, and prints the level of its tail every quarter of a second.
 *
 *     cc handclap.c $(pkg-config --cflags --libs tailroom) -lm -o handclap && ./handclap plate
 */
#include <tailroom/reverb.h>

#include <math.h>
#include <stdio.h>

enum {
    RATE_HZ = 48000,
    BLOCK = 240,
    BLOCKS_IN_A_LINE = 50,
    LINES = 8,
};

static double play_block(tr_reverb *reverb, float first_sample)
{
    float left[BLOCK] = {first_sample};
    float right[BLOCK];
    double energy = 0.0;

    tr_reverb_run(reverb, left, left, left, right, BLOCK);
    for (int i = 0; i < BLOCK; ++i) {
        energy += (double)(left[i] * left[i] + right[i] * right[i]);
    }
    return energy;
}

int main(int argc, char **argv)
{
    tr_reverb *reverb = NULL;
    tr_error error;

    if (tr_reverb_from_preset(argc > 1 ? argv[1] : "hall", RATE_HZ, BLOCK, &reverb, &error) ||
        tr_reverb_set(reverb, "rt", "3 s", &error) ||
        tr_reverb_set(reverb, "mix", "100%", &error)) {
        fprintf(stderr, "%s\n", error.message);
        tr_reverb_free(reverb);
        return 1;
    }

    /* The first line is played in silence, while the two changes glide in. */
    for (int line = 0; line <= LINES; ++line) {
        double energy = 0.0;

        for (int block = 0; block < BLOCKS_IN_A_LINE; ++block) {
            energy += play_block(reverb, line == 1 && block == 0 ? 1.0F : 0.0F);
        }
        if (line > 0) {
            printf("%.2f s %6.1f dB\n", 0.25 * (line - 1), 10.0 * log10(energy));
        }
    }

    tr_reverb_free(reverb);
    return 0;
}
