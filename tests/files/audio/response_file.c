#include "files/audio/response_file.h"

#include "base/maths.h"
#include "files/audio/whole_file.h"
#include "specimens.h"
#include "support/check.h"
#include "support/scratch.h"

#include <string.h>

enum {
    FRAMES = 300,
    FLOAT_WAV = SF_FORMAT_WAV | SF_FORMAT_FLOAT,
};

static const char *const PATHS[] = {"a.wav", "b.wav", "c.wav", "d.wav"};

static tr_response_request request_for(size_t files, tr_channel_layout layout)
{
    return (tr_response_request){
        {PATHS[0], PATHS[1], PATHS[2], PATHS[3]}, files, .layout = layout, .node = "ir"};
}

static tr_audio *read_response(size_t files, tr_channel_layout layout)
{
    const tr_response_request request = request_for(files, layout);
    tr_response_file response;

    heard[0] = '\0';
    require_ok(tr_response_read(&request, &listener, &response, NULL));
    return response.audio;
}

static void save_noise(const char *path, size_t channels, size_t frames, double rate_hz)
{
    tr_audio *const audio = new_specimen(channels, frames);

    audio->rate_hz = rate_hz;
    save_specimen(path, audio, FLOAT_WAV);
    tr_audio_free(audio);
}

static void one_file_keeps_the_channels_that_can_be_played(void **state)
{
    static const struct {
        size_t channels;
        tr_channel_layout layout;
        size_t kept;
        const char *notice;
    } cases[] = {
        {1, TR_LAYOUT_AUTO, 1, NULL},
        {2, TR_LAYOUT_AUTO, 2, NULL},
        {4, TR_LAYOUT_AUTO, 4, "--set ir.layout=bformat"},
        {4, TR_LAYOUT_TRUE_STEREO, 4, NULL},
        {4, TR_LAYOUT_STEREO, 2, NULL},
        {6, TR_LAYOUT_AUTO, 2, "the first two"},
    };

    (void)state;
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        save_noise(PATHS[0], cases[i].channels, FRAMES, RATE_HZ);

        tr_audio *const want = new_specimen(cases[i].kept, FRAMES);
        tr_audio *const got = read_response(1, cases[i].layout);

        assert_int_equal(got->frames, FRAMES);
        assert_starts_like(got, want);
        assert_true(cases[i].notice ? strstr(heard, cases[i].notice) != NULL : !*heard);
        tr_audio_free(got);
        tr_audio_free(want);
    }
}

/* The first file is shorter than the others. */
static void check_set(size_t files, size_t each)
{
    tr_audio *const want = new_specimen(files * each, FRAMES);

    for (size_t f = 0; f < files; ++f) {
        tr_audio part = {
            .rate_hz = RATE_HZ, .channels = each, .frames = f == 0 ? FRAMES / 2 : FRAMES};

        for (size_t c = 0; c < each; ++c) {
            part.samples[c] = want->samples[f * each + c];
            memset(part.samples[c] + part.frames, 0, (FRAMES - part.frames) * sizeof(float));
        }
        save_specimen(PATHS[f], &part, FLOAT_WAV);
    }

    tr_audio *const got = read_response(files, TR_LAYOUT_AUTO);

    assert_int_equal(got->frames, FRAMES);
    assert_starts_like(got, want);
    assert_string_equal(heard, "");
    tr_audio_free(got);
    tr_audio_free(want);
}

static void sets_of_files_are_joined_in_order(void **state)
{
    (void)state;
    check_set(2, 1);
    check_set(2, 2);
    check_set(4, 1);
}

/* Frame i is a plane wave from i degrees to the left of the front. */
static void check_bformat(tr_channel_layout layout, bool marked)
{
    const bool ambix = layout == TR_LAYOUT_AMBIX;
    tr_audio *const waves = new_specimen(4, 360);

    for (size_t i = 0; i < waves->frames; ++i) {
        waves->samples[0][i] = ambix ? 1.0F : (float)M_SQRT1_2;
        waves->samples[ambix ? 3 : 1][i] = (float)cos((double)i * M_PI / 180.0);
        waves->samples[ambix ? 1 : 2][i] = (float)sin((double)i * M_PI / 180.0);
    }
    require_ok(tr_audio_write(PATHS[0], waves,
                              &(tr_write_options){.force = true, .ambisonic = marked}, NULL));

    tr_audio *const got = read_response(1, layout);

    assert_int_equal(got->channels, 2);
    for (size_t i = 0; i < waves->frames; ++i) {
        assert_near(got->samples[0][i], 0.5 + 0.5 * cos(((double)i - 60.0) * M_PI / 180.0), 1e-6);
        assert_near(got->samples[1][i], 0.5 + 0.5 * cos(((double)i + 60.0) * M_PI / 180.0), 1e-6);
    }
    tr_audio_free(got);
    tr_audio_free(waves);
}

static void bformat_becomes_a_pair_of_cardioids(void **state)
{
    (void)state;
    check_bformat(TR_LAYOUT_BFORMAT, false);
    check_bformat(TR_LAYOUT_AMBIX, false);
    check_bformat(TR_LAYOUT_AUTO, true);
    assert_contains(heard, "B-format");
}

static void check_refusal(size_t files, tr_channel_layout layout, tr_status status,
                          const char *words)
{
    const tr_response_request request = request_for(files, layout);
    tr_response_file response;
    tr_error error;

    assert_int_equal(tr_response_read(&request, NULL, &response, &error), status);
    assert_null(response.audio);
    assert_contains(error.message, words);
}

static void unfit_responses_are_refused_by_name(void **state)
{
    tr_audio *const silence = new_specimen(2, FRAMES);

    (void)state;
    tr_audio_scale(silence, 0.0);
    save_specimen(PATHS[0], silence, FLOAT_WAV);
    check_refusal(1, TR_LAYOUT_AUTO, TR_ERR_SIGNAL, "a.wav: the response is silent");
    tr_audio_free(silence);

    save_noise(PATHS[0], 2, FRAMES, RATE_HZ);
    check_refusal(1, TR_LAYOUT_BFORMAT, TR_ERR_FORMAT, "a.wav: layout bformat needs four");
    check_refusal(1, TR_LAYOUT_TRUE_STEREO, TR_ERR_FORMAT, "not 2");
    check_refusal(2, TR_LAYOUT_AUTO, TR_ERR_FILE, "b.wav");
    check_refusal(3, TR_LAYOUT_AUTO, TR_ERR_VALUE, "not 3 files");

    save_noise(PATHS[1], 2, FRAMES, 44100);
    check_refusal(2, TR_LAYOUT_AUTO, TR_ERR_FORMAT, "b.wav at 44100 Hz");
    save_noise(PATHS[1], 1, FRAMES, RATE_HZ);
    check_refusal(2, TR_LAYOUT_AUTO, TR_ERR_FORMAT, "b.wav: with 1 channel ");
}

static void the_length_limit_is_exact(void **state)
{
    const size_t frames = (size_t)TR_MAX_RESPONSE_S * TR_MIN_RATE_HZ;

    (void)state;
    save_noise(PATHS[0], 1, frames, TR_MIN_RATE_HZ);
    tr_audio_free(read_response(1, TR_LAYOUT_AUTO));
    save_noise(PATHS[0], 1, frames + 1, TR_MIN_RATE_HZ);
    check_refusal(1, TR_LAYOUT_AUTO, TR_ERR_LIMIT, "the limit is 60 s");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(one_file_keeps_the_channels_that_can_be_played),
        scratch_test(sets_of_files_are_joined_in_order),
        scratch_test(bformat_becomes_a_pair_of_cardioids),
        scratch_test(unfit_responses_are_refused_by_name),
        scratch_test(the_length_limit_is_exact),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
