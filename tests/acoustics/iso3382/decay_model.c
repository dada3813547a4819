#include "acoustics/iso3382/decay_model.h"

#include "acoustics/made_room.h"
#include "base/maths.h"
#include "base/random.h"
#include "support/check.h"

enum {
    SEEDS = 8
};

static const double RATE_HZ = 8000.0;

static double decay_time_s(const tr_decay_model *model, size_t slope)
{
    return 60.0 / (TR_DB_PER_NEPER * model->rate[slope]);
}

/* Frees `audio`, and gives the time at which the model ends. */
static tr_decay_model model_of(tr_audio *audio, double *end_s)
{
    tr_excerpt excerpt;
    tr_decay_cells cells;

    require_ok(tr_excerpt_open(&excerpt, audio, 0, NULL));
    tr_decay_cells_of(&excerpt.energy, &cells);

    const tr_decay_model model = tr_decay_model_fit(&cells);

    *end_s = cells.edge_s[model.cells];
    tr_excerpt_close(&excerpt);
    tr_audio_free(audio);
    return model;
}

static tr_audio *room_of(double rt_s, double seconds, uint64_t seed)
{
    return make_room(
        (room_spec){.rt_s = rt_s, .seconds = seconds, .rate_hz = RATE_HZ, .seed = seed});
}

static void one_slope_and_its_noise_are_found(void **state)
{
    tr_random random = tr_random_seeded(1);

    (void)state;
    for (uint64_t seed = 0; seed < SEEDS; ++seed) {
        const double rt_s = tr_random_between(&random, 0.4, 3.0);
        const double noise_db = tr_random_between(&random, -70.0, -25.0);
        tr_audio *const room = room_of(rt_s, 2.0 * rt_s, seed);
        double end_s = 0.0;

        add_noise(room, noise_db, seed + SEEDS);

        const tr_decay_model model = model_of(room, &end_s);

        assert_near(model.energy[1], 0.0, 0.0);
        assert_near(decay_time_s(&model, 0) / rt_s, 1.0, 0.05);
        assert_near(tr_power_to_db(model.noise), noise_db, 0.5);
        assert_near(end_s, 2.0 * rt_s, 0.01);
    }
}

static void a_coupled_room_gets_two_slopes(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SEEDS; ++seed) {
        tr_audio *const room = room_of(0.7, 4.0, seed);
        tr_audio *const other = room_of(3.0, 4.0, seed + SEEDS);
        double end_s = 0.0;

        for (size_t i = 0; i < room->frames; ++i) {
            room->samples[0][i] += 0.05F * other->samples[0][i];
        }
        tr_audio_free(other);
        add_noise(room, -75.0, seed);

        const tr_decay_model model = model_of(room, &end_s);

        assert_near(decay_time_s(&model, 0), 0.7, 0.07);
        assert_near(decay_time_s(&model, 1), 3.0, 0.15);
        assert_near(tr_power_to_db(model.energy[1] * model.rate[1]), -26.0, 1.0);
    }
}

static void a_decay_that_is_cut_off_has_no_noise(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SEEDS; ++seed) {
        double end_s = 0.0;
        const tr_decay_model model = model_of(room_of(2.0, 1.0, seed), &end_s);

        assert_near(model.noise, 0.0, 0.0);
        assert_near(decay_time_s(&model, 0), 2.0, 0.1);
    }
}

static void the_model_ends_where_a_fade_out_starts(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SEEDS; ++seed) {
        tr_audio *const room = room_of(1.0, 3.0, seed);
        double end_s = 0.0;

        add_noise(room, -45.0, seed + SEEDS);
        fade_end(room, 1.0);

        const tr_decay_model model = model_of(room, &end_s);

        assert_between(end_s, 1.8, 2.5);
        assert_near(tr_power_to_db(model.noise), -45.0, 0.5);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_slope_and_its_noise_are_found),
        cmocka_unit_test(a_coupled_room_gets_two_slopes),
        cmocka_unit_test(a_decay_that_is_cut_off_has_no_noise),
        cmocka_unit_test(the_model_ends_where_a_fade_out_starts),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
