#include "base/maths.h"
#include "base/random.h"
#include "files/audio/whole_file.h"
#include "specimens.h"
#include "support/disk.h"
#include "support/scratch.h"

#include <fcntl.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    FRAMES = 70000, /* more than one block, and than the first guess at a pipe's length */
    WAV_16 = SF_FORMAT_WAV | SF_FORMAT_PCM_16,
};

static const int LOSSLESS[] = {
    WAV_16,
    WAV_16 | SF_ENDIAN_BIG,
    SF_FORMAT_WAV | SF_FORMAT_DOUBLE,
    SF_FORMAT_WAVEX | SF_FORMAT_PCM_24,
    SF_FORMAT_RF64 | SF_FORMAT_FLOAT,
    SF_FORMAT_W64 | SF_FORMAT_PCM_32,
    SF_FORMAT_AIFF | SF_FORMAT_PCM_24,
    SF_FORMAT_AU | SF_FORMAT_PCM_16,
    SF_FORMAT_CAF | SF_FORMAT_FLOAT,
    SF_FORMAT_FLAC | SF_FORMAT_PCM_16,
};

static tr_status read_through_pipe(const char *path, tr_audio **audio, tr_error *error)
{
    const size_t size = size_of_file(path);
    char *const bytes = bytes_of_file(path);

    require(mkfifo("pipe", DEFFILEMODE) == 0);
    if (fork() == 0) {
        _exit(write(open("pipe", O_WRONLY), bytes, size) < 0);
    }

    const tr_status status = tr_audio_read("pipe", &listener, audio, error);

    require(wait(NULL) > 0 && unlink("pipe") == 0);
    free(bytes);
    return status;
}

/* From the file and through a pipe, with a notice only if `cut`. `want` may be NULL. */
static void check_reading(const char *path, const tr_audio *want, size_t least, size_t most,
                          bool cut)
{
    for (int piped = 0; piped <= 1; ++piped) {
        tr_audio *got;

        heard[0] = '\0';
        require_ok(piped ? read_through_pipe(path, &got, NULL)
                         : tr_audio_read(path, &listener, &got, NULL));
        assert_between(got->frames, least, most);
        assert_int_equal(strstr(heard, "cut off") != NULL, cut);
        if (want) {
            assert_starts_like(got, want);
        }
        tr_audio_free(got);
    }
}

static void cut_to_two_thirds(const char *path)
{
    require(truncate(path, (off_t)(size_of_file(path) * 2 / 3)) == 0);
}

static void formats_are_told_by_content_and_read_whole_or_cut_off(void **state)
{
    tr_audio *const audio = new_specimen(2, FRAMES);

    (void)state;
    for (size_t i = 0; i < TR_COUNT(LOSSLESS); ++i) {
        save_specimen("Église 1.MP3", audio, LOSSLESS[i]);
        check_reading("Église 1.MP3", audio, FRAMES, FRAMES, false);
        cut_to_two_thirds("Église 1.MP3");
        check_reading("Église 1.MP3", audio, FRAMES * 6 / 10, FRAMES * 7 / 10, true);
    }
    tr_audio_free(audio);
}

static void a_tag_in_front_costs_no_samples(void **state)
{
    static const char tag[10 + 130] = "ID3\3\0\0\0\0\1\2";
    tr_audio *const audio = new_specimen(2, FRAMES);

    (void)state;
    for (size_t i = 0; i < TR_COUNT(LOSSLESS); ++i) {
        save_specimen("sound", audio, LOSSLESS[i]);

        char *const bytes = bytes_of_file("sound");
        FILE *const file = fopen("tagged", "wb");

        require(file);
        fwrite(tag, 1, sizeof tag, file);
        fwrite(bytes, 1, size_of_file("sound"), file);
        fclose(file);
        free(bytes);
        check_reading("tagged", audio, FRAMES, FRAMES, false);
    }
    tr_audio_free(audio);
}

static void compressed_formats_are_read_whole_or_cut_off(void **state)
{
    static const int formats[] = {SF_FORMAT_OGG | SF_FORMAT_VORBIS,
                                  SF_FORMAT_WAV | SF_FORMAT_IMA_ADPCM,
                                  SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III};
    tr_audio *const audio = new_specimen(2, FRAMES);

    (void)state;
    for (size_t i = 0; i < TR_COUNT(formats); ++i) {
        save_specimen("sound", audio, formats[i]);
        check_reading("sound", NULL, FRAMES, FRAMES * 21 / 20, false);
        cut_to_two_thirds("sound");
        check_reading("sound", NULL, FRAMES * 4 / 10, FRAMES * 7 / 10, true);
    }
    tr_audio_free(audio);
}

/* Overwrites `size` bytes that start `offset` after the first `mark`. */
static void overwrite(const char *path, const char *mark, size_t offset, uint64_t little_endian,
                      size_t size)
{
    const size_t length = size_of_file(path);
    char *const bytes = bytes_of_file(path);
    char *const found = memmem(bytes, length, mark, strlen(mark));

    require(found);
    for (size_t i = 0; i < size; ++i) {
        found[offset + i] = (char)(little_endian >> (8 * i));
    }
    write_bytes(path, bytes, length);
    free(bytes);
}

/* Its large first frames make a guess from the file's size fall far short. */
static void an_mp3_without_an_index_is_read_to_its_end(void **state)
{
    tr_audio *const audio = new_specimen(1, FRAMES);

    (void)state;
    memset(audio->samples[0] + FRAMES / 10, 0, FRAMES * 9 / 10 * sizeof(float));
    save_specimen("sound", audio, SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III);
    overwrite("sound", "Xing", 0, 0, 4);
    check_reading("sound", NULL, FRAMES, FRAMES * 11 / 10, false);
    tr_audio_free(audio);
}

static void unset_sizes_mean_all_that_follows(void **state)
{
    static const uint32_t placeholders[] = {0, UINT32_MAX, 0x7ffff000, 0x80000000};
    tr_audio *const audio = new_specimen(2, FRAMES);

    (void)state;
    for (size_t i = 0; i < TR_COUNT(placeholders); ++i) {
        save_specimen("sound", audio, WAV_16);
        overwrite("sound", "data", 4, placeholders[i], 4);
        check_reading("sound", audio, FRAMES, FRAMES, false);
        overwrite("sound", "RIFF", 4, placeholders[i], 4);
        check_reading("sound", audio, FRAMES, FRAMES, false);
    }

    save_specimen("sound", audio, SF_FORMAT_RF64 | SF_FORMAT_PCM_24);
    overwrite("sound", "ds64", 16, 0, 8);
    check_reading("sound", audio, FRAMES, FRAMES, false);

    save_specimen("sound", audio, SF_FORMAT_CAF | SF_FORMAT_PCM_16);
    overwrite("sound", "data", 4, UINT64_MAX, 8);
    check_reading("sound", audio, FRAMES, FRAMES, false);
    tr_audio_free(audio);
}

static void append_a_chunk(const char *path)
{
    static const char chunk[] = "note\4\0\0\0text";
    FILE *const file = fopen(path, "ab");

    require(file);
    fwrite(chunk, 1, sizeof chunk - 1, file);
    fclose(file);
}

static void a_chunk_after_the_samples_is_not_sound(void **state)
{
    tr_audio *const audio = new_specimen(2, 100);
    tr_audio *got;

    (void)state;
    save_specimen("sound", audio, WAV_16);
    append_a_chunk("sound");
    check_reading("sound", audio, 100, 100, false);

    audio->frames = 0;
    save_specimen("sound", audio, WAV_16);
    append_a_chunk("sound");
    assert_int_equal(tr_audio_read("sound", NULL, &got, NULL), TR_ERR_SIGNAL);
    tr_audio_free(audio);
}

static void check_refusal(const char *path, tr_status status, const char *cause)
{
    tr_audio *audio;
    tr_error error;

    assert_int_equal(tr_audio_read(path, NULL, &audio, &error), status);
    assert_null(audio);
    assert_contains(error.message, path);
    assert_contains(error.message, cause);
}

static void bad_files_are_refused_by_name(void **state)
{
    tr_audio *const audio = new_specimen(2, RATE_HZ);

    (void)state;
    write_text("text.wav", "This is no sound, though it is long enough to have a header.\n");
    write_text("empty.wav", "");
    check_refusal("text.wav", TR_ERR_FORMAT, "not audio");
    check_refusal("empty.wav", TR_ERR_FORMAT, "empty");
    check_refusal("absent.wav", TR_ERR_FILE, "no such file");
    check_refusal(".", TR_ERR_FILE, "folder");
    check_refusal("/dev/zero", TR_ERR_FORMAT, "not audio");

    audio->samples[1][RATE_HZ / 2] = NAN;
    save_specimen("nan.wav", audio, SF_FORMAT_WAV | SF_FORMAT_FLOAT);
    check_refusal("nan.wav", TR_ERR_SIGNAL, "channel 2 holds NaN at 0.500 s");
    audio->samples[0][0] = -INFINITY;
    save_specimen("inf.wav", audio, SF_FORMAT_WAV | SF_FORMAT_FLOAT);
    check_refusal("inf.wav", TR_ERR_SIGNAL, "infinity");

    audio->rate_hz = 4000;
    save_specimen("slow.wav", audio, WAV_16);
    check_refusal("slow.wav", TR_ERR_LIMIT, "4000 Hz");
    tr_audio_free(audio);
}

static void a_damaged_header_gives_sound_or_a_named_error(void **state)
{
    static const int formats[] = {WAV_16, SF_FORMAT_RF64 | SF_FORMAT_PCM_24,
                                  SF_FORMAT_CAF | SF_FORMAT_PCM_16};
    static const uint64_t values[] = {0, 1, 0x7f, 0x80000000, INT64_MAX, UINT64_MAX};
    tr_audio *const audio = new_specimen(2, 100);
    tr_random random = tr_random_seeded(1);
    size_t read = 0;

    (void)state;
    for (size_t round = 0; round < 600; ++round) {
        const uint64_t bits = tr_random_bits(&random);
        tr_audio *got;
        tr_error error;

        save_specimen("sound", audio, formats[round % TR_COUNT(formats)]);
        overwrite("sound", "", bits % 100, values[(bits >> 16) % TR_COUNT(values)],
                  1 + (bits >> 32) % 8);
        if ((round % 7 ? tr_audio_read("sound", NULL, &got, &error)
                       : read_through_pipe("sound", &got, &error)) == TR_OK) {
            assert_between(got->frames, 1, size_of_file("sound"));
            ++read;
        } else {
            assert_contains(error.message, round % 7 ? "sound: " : "pipe: ");
        }
        tr_audio_free(got);
    }
    assert_between(read, 100, 590);
    tr_audio_free(audio);
}

static void a_streamed_file_past_4_gib_is_measured_but_not_loaded(void **state)
{
    const size_t frames = (size_t)5 << 28;
    tr_audio *const audio = new_specimen(2, 0);
    tr_audio_info info;

    (void)state;
    save_specimen("huge.wav", audio, WAV_16);
    overwrite("huge.wav", "data", 4, UINT32_MAX, 4);
    require(truncate("huge.wav", (off_t)(size_of_file("huge.wav") + 4 * frames)) == 0);

    require_ok(tr_audio_probe("huge.wav", &info, NULL));
    assert_int_equal(info.frames, frames);
    check_refusal("huge.wav", TR_ERR_LIMIT, "27962.0 s long");
    tr_audio_free(audio);
}

static void a_probe_describes_a_file_and_never_waits(void **state)
{
    tr_audio *const audio = new_specimen(3, 500);
    tr_audio_info info;

    (void)state;
    save_specimen("sound", audio, SF_FORMAT_FLAC | SF_FORMAT_PCM_24);
    require_ok(tr_audio_probe("sound", &info, NULL));
    assert_near(info.rate_hz, RATE_HZ, 0.0);
    assert_int_equal(info.channels, 3);
    assert_int_equal(info.frames, 500);
    assert_int_equal(info.format, TR_SAMPLES_24);
    assert_false(info.ambisonic);

    require(mkfifo("pipe", DEFFILEMODE) == 0);
    assert_int_equal(tr_audio_probe("pipe", &info, NULL), TR_ERR_FILE);
    tr_audio_free(audio);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(formats_are_told_by_content_and_read_whole_or_cut_off),
        scratch_test(a_tag_in_front_costs_no_samples),
        scratch_test(compressed_formats_are_read_whole_or_cut_off),
        scratch_test(an_mp3_without_an_index_is_read_to_its_end),
        scratch_test(unset_sizes_mean_all_that_follows),
        scratch_test(a_chunk_after_the_samples_is_not_sound),
        scratch_test(bad_files_are_refused_by_name),
        scratch_test(a_damaged_header_gives_sound_or_a_named_error),
        scratch_test(a_streamed_file_past_4_gib_is_measured_but_not_loaded),
        scratch_test(a_probe_describes_a_file_and_never_waits),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
