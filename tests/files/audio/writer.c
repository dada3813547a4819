#include "base/maths.h"
#include "files/audio/whole_file.h"
#include "specimens.h"
#include "support/disk.h"
#include "support/scratch.h"

#include <fcntl.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    FRAMES = 40000
};

static const char *const NAMES[] = {"a.wav",  "a.flac", "a.aiff", "a.caf",  "a.w64",
                                    "a.rf64", "a.au",   "a.ogg",  "a.opus", "a.mp3"};

/* Leaves the writer open. */
static tr_status write_in_blocks(const char *path, const tr_audio *audio, tr_write_options options,
                                 size_t block, tr_audio_writer **writer, tr_error *error)
{
    require_ok(tr_audio_writer_open(path, audio->rate_hz, audio->channels, &options, writer, NULL));
    for (size_t at = 0; at < audio->frames; at += block) {
        const float *const samples[] = {audio->samples[0] + at, audio->samples[1] + at};

        TR_TRY(
            tr_audio_writer_write(*writer, samples, tr_min_size(block, audio->frames - at), error));
    }
    return TR_OK;
}

static void write_stream(const char *path, const tr_audio *audio, tr_write_options options,
                         size_t block)
{
    tr_audio_writer *writer;

    require_ok(write_in_blocks(path, audio, options, block, &writer, NULL));
    require_ok(tr_audio_writer_finish(writer, NULL));
}

static void the_extension_picks_the_container_and_the_nearest_format(void **state)
{
    static const struct {
        const char *name;
        tr_sample_format asked;
        int made;
    } cases[] = {
        {"a.wav", TR_SAMPLES_16, SF_FORMAT_WAV | SF_FORMAT_PCM_16},
        {"a.irs", TR_SAMPLES_FLOAT, SF_FORMAT_WAV | SF_FORMAT_FLOAT},
        {"flac", TR_SAMPLES_32, SF_FORMAT_WAV | SF_FORMAT_PCM_32},
        {"A.FLAC", TR_SAMPLES_FLOAT, SF_FORMAT_FLAC | SF_FORMAT_PCM_24},
        {"a.aif", TR_SAMPLES_24, SF_FORMAT_AIFF | SF_FORMAT_PCM_24},
        {"a.caf", TR_SAMPLES_FLOAT, SF_FORMAT_CAF | SF_FORMAT_FLOAT},
    };
    tr_audio *const audio = new_specimen(3, FRAMES);

    (void)state;
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        SF_INFO info;

        require_ok(tr_audio_write(cases[i].name, audio,
                                  &(tr_write_options){.format = cases[i].asked}, NULL));

        tr_audio *const got = load_specimen(cases[i].name, &info);

        assert_int_equal(info.format, cases[i].made);
        assert_int_equal(got->frames, FRAMES);
        assert_starts_like(got, audio);
        tr_audio_free(got);
    }
    tr_audio_free(audio);
}

static void what_cannot_be_written_is_refused_and_leaves_nothing(void **state)
{
    const tr_write_options exact = {.exact_format = true};
    tr_audio *const audio = new_specimen(4, 100);
    tr_error error;

    (void)state;
    assert_int_equal(tr_audio_writer_check("a.flac", &exact, &error), TR_ERR_VALUE);
    assert_contains(error.message, "16 or 24");
    assert_int_equal(tr_audio_writer_check("a.m4a", &(tr_write_options){0}, NULL), TR_ERR_VALUE);
    assert_int_equal(tr_audio_write("a.mp3", audio, &(tr_write_options){.recording = true}, &error),
                     TR_ERR_VALUE);
    assert_contains(error.message, "4 channels");
    assert_int_equal(count_files(), 0);
    tr_audio_free(audio);
}

static void equal_samples_give_equal_bytes_at_another_time_and_block_size(void **state)
{
    tr_audio *const audio = new_specimen(2, FRAMES / 2);
    char *first[2 * TR_COUNT(NAMES)];
    size_t sizes[TR_COUNT(first)];

    (void)state;
    tr_audio_scale(audio, 0.7);
    for (size_t pass = 0; pass < 2; ++pass) {
        for (size_t i = 0; i < TR_COUNT(first); ++i) {
            const tr_write_options options = {.format = i % 2 ? TR_SAMPLES_16 : TR_SAMPLES_FLOAT,
                                              .force = true};

            write_stream(NAMES[i / 2], audio, options, pass ? 77 : FRAMES);
            if (pass == 0) {
                sizes[i] = size_of_file(NAMES[i / 2]);
                first[i] = bytes_of_file(NAMES[i / 2]);
                continue;
            }

            char *const second = bytes_of_file(NAMES[i / 2]);

            assert_int_equal(size_of_file(NAMES[i / 2]), sizes[i]);
            assert_true(memcmp(second, first[i], sizes[i]) == 0);
            free(second);
            free(first[i]);
        }
        for (const time_t then = time(NULL); pass == 0 && time(NULL) == then;) {
            usleep(20000);
        }
    }
    tr_audio_free(audio);
}

static void every_container_reads_back_as_a_stream_or_a_recording(void **state)
{
    tr_audio *const audio = new_specimen(2, FRAMES / 2);

    (void)state;
    for (size_t i = 0; i < audio->frames; ++i) {
        audio->samples[1][i] = 0.5F * sinf(0.1F * (float)i);
    }
    for (size_t i = 0; i < 2 * TR_COUNT(NAMES); ++i) {
        SF_INFO info;

        write_stream(NAMES[i / 2], audio, (tr_write_options){.force = true, .recording = i % 2},
                     3000);

        tr_audio *const got = load_specimen(NAMES[i / 2], &info);

        assert_int_equal(got->frames, audio->frames);
        assert_at_most(difference_db(got->samples[1], audio->samples[1], got->frames), -10.0);
        tr_audio_free(got);
    }
    assert_int_equal(count_files(), TR_COUNT(NAMES));
    tr_audio_free(audio);
}

static void a_wav_of_unknown_length_keeps_room_to_become_rf64(void **state)
{
    tr_audio *const audio = new_specimen(2, 100);

    (void)state;
    write_stream("a.wav", audio, (tr_write_options){0}, 100);

    char *const bytes = bytes_of_file("a.wav");

    assert_memory_equal(bytes, "RIFF", 4);
    assert_memory_equal(bytes + 8, "WAVEJUNK", 8);
    free(bytes);
    tr_audio_free(audio);
}

static void clipping_is_reported_for_integers_alone(void **state)
{
    tr_write_options options = {.format = TR_SAMPLES_24, .force = true, .notices = &listener};
    tr_audio *const audio = new_specimen(2, 100);

    (void)state;
    audio->samples[0][5] = 1.5F;
    audio->samples[1][9] = -2.0F;
    audio->samples[1][10] = 1.0F;
    require_ok(tr_audio_write("a.wav", audio, &options, NULL));
    assert_contains(heard, "a.wav: 2 samples clipped, by up to 6.0 dB");

    heard[0] = '\0';
    options.format = TR_SAMPLES_FLOAT;
    require_ok(tr_audio_write("a.wav", audio, &options, NULL));
    assert_string_equal(heard, "");
    tr_audio_free(audio);
}

static void check_comment_and_samples(const char *path, const char *comment, const tr_audio *want)
{
    tr_audio_reader *reader;
    tr_audio *got;

    require_ok(tr_audio_reader_open(path, NULL, &reader, NULL));
    assert_string_equal(tr_audio_reader_comment(reader), comment);
    require_ok(tr_audio_read_all(reader, 1.0, &got, NULL));
    assert_int_equal(got->frames, want->frames);
    assert_starts_like(got, want);
    tr_audio_free(got);
    tr_audio_reader_free(reader);
}

static void files_and_pipes_carry_the_comment(void **state)
{
    static const char *const comments[] = {"odd", "even", "sweep 20 Hz, église", "x"};
    tr_audio *const audio = new_specimen(2, 200);
    char bytes[4096];

    (void)state;
    require(mkfifo("pipe", DEFFILEMODE) == 0);
    for (tr_sample_format format = 0; format <= TR_SAMPLES_32; ++format) {
        const tr_write_options options = {
            .format = format, .force = true, .comment = comments[format]};
        const int pipe = open("pipe", O_RDONLY | O_NONBLOCK);

        require_ok(tr_audio_write("pipe", audio, &options, NULL));
        write_bytes("piped.wav", bytes, (size_t)read(pipe, bytes, sizeof bytes));
        close(pipe);
        check_comment_and_samples("piped.wav", options.comment, audio);

        for (size_t i = 0; i < 2; ++i) {
            write_stream(NAMES[i], audio, options, 50);
            check_comment_and_samples(NAMES[i], options.comment, audio);
        }
    }
    tr_audio_free(audio);
}

static void record_and_be_killed(const char *path, const tr_audio *audio)
{
    int ending;

    if (fork() == 0) {
        tr_audio_writer *writer;

        write_in_blocks(path, audio, (tr_write_options){.recording = true, .force = true}, 1000,
                        &writer, NULL);
        raise(SIGKILL);
    }
    require(wait(&ending) > 0 && WIFSIGNALED(ending));
}

static void check_holds_the_start(const char *path, const tr_audio *audio, size_t least_frames)
{
    SF_INFO info;
    tr_audio *const got = load_specimen(path, &info);

    assert_at_least(got->frames, least_frames);
    assert_starts_like(got, audio);
    tr_audio_free(got);
}

static void a_killed_recording_opens_and_spares_the_old_file(void **state)
{
    tr_audio *const audio = new_specimen(2, FRAMES);
    tr_audio *got;

    (void)state;
    record_and_be_killed("new.wav", audio);
    check_holds_the_start("new.wav", audio, FRAMES);

    write_text("old.wav", "old");
    record_and_be_killed("old.wav", audio);
    assert_file_holds("old.wav", "old");
    check_holds_the_start("old.partial.wav", audio, FRAMES);

    record_and_be_killed("new.flac", audio);
    require_ok(tr_audio_read("new.flac", NULL, &got, NULL));
    assert_at_least(got->frames, 0.8 * FRAMES);
    assert_starts_like(got, audio);
    tr_audio_free(got);
    tr_audio_free(audio);
}

static void write_to_a_small_disk(const char *path, const tr_audio *audio, bool recording,
                                  tr_error *error)
{
    const tr_write_options options = {.recording = recording, .force = true};
    const rlim_t before = limit_file_size(recording ? 100001 : 2001);
    tr_audio_writer *writer;
    tr_status status = write_in_blocks(path, audio, options, 1000, &writer, error);

    if (status == TR_OK) {
        status = tr_audio_writer_finish(writer, error);
    } else {
        tr_audio_writer_abort(writer);
    }
    limit_file_size(before);
    assert_int_equal(status, TR_ERR_FILE);
    assert_file_holds(path, "old");
}

static void a_full_disk_spares_the_old_file_and_keeps_a_recording(void **state)
{
    static const char *const names[] = {"a.wav", "a.flac", "a.ogg", "a.mp3"};
    tr_audio *const audio = new_specimen(2, FRAMES);
    tr_error error;

    (void)state;
    for (size_t i = 0; i < TR_COUNT(names); ++i) {
        write_text(names[i], "old");
        write_to_a_small_disk(names[i], audio, false, &error);
    }
    assert_int_equal(count_files(), TR_COUNT(names));

    write_to_a_small_disk("a.wav", audio, true, &error);
    assert_contains(error.message, "kept in a.partial.wav");
    check_holds_the_start("a.partial.wav", audio, 12000);
    tr_audio_free(audio);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(the_extension_picks_the_container_and_the_nearest_format),
        scratch_test(what_cannot_be_written_is_refused_and_leaves_nothing),
        scratch_test(equal_samples_give_equal_bytes_at_another_time_and_block_size),
        scratch_test(every_container_reads_back_as_a_stream_or_a_recording),
        scratch_test(a_wav_of_unknown_length_keeps_room_to_become_rf64),
        scratch_test(clipping_is_reported_for_integers_alone),
        scratch_test(files_and_pipes_carry_the_comment),
        scratch_test(a_killed_recording_opens_and_spares_the_old_file),
        scratch_test(a_full_disk_spares_the_old_file_and_keeps_a_recording),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
