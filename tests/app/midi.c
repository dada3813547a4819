/* Pedals and switches as they are sold, through a session. The test gives each message its time. */
#include "app/midi/midi_input.h"

#include "app/session_rig.h"
#include "base/maths.h"
#include "base/monotonic.h"

#include <string.h>

enum {
    NOTE = 0x90,
    CC = 0xb0,
    END = -1,
};

/* Far ahead of the session's own clock, so that only a message can end learning. */
static double time_s;

static void send_after(double pause_s, int status, int number, int value)
{
    time_s = fmax(time_s, tr_monotonic_s() + 1e6) + pause_s;
    tr_midi_receive(
        session,
        &(tr_midi_event){{.bytes = {(uint8_t)status, (uint8_t)number, (uint8_t)value}}, time_s});
    settle();
}

static void send(int number, int value)
{
    send_after(0.1, CC, number, value);
}

/* Bank select is never learnt. */
static void pause_for(double pause_s)
{
    send_after(pause_s, CC, 0, 0);
}

/* As the command does, which needs a MIDI port. */
static void learn(const char *target)
{
    session->learning = (tr_mapping){0};
    require_ok(tr_mapping_parse(target, &session->learning, NULL));
    tr_mapping_suggest(&session->learning, (double)NAN);
    session->midi.learner.count = 0;
}

static void assert_mapped(const char *expected)
{
    command("map");
    assert_string_equal(said, expected);
}

static void each_press_of_each_kind_of_switch_counts_once(void **state)
{
    static const struct {
        const char *kind;
        int status;
        int presses[2][3];
    } switches[] = {
        {"latching", CC, {{127, END}, {0, END}}},
        {"latching", CC, {{0, END}, {127, END}}},
        {"latching", NOTE, {{90, END}, {0, END}}},
        {"momentary", CC, {{127, 0, END}, {127, 0, END}}},
        {"momentary", CC, {{0, 127, END}, {0, 127, END}}},
        {"momentary travel 0 40", CC, {{40, 0, END}, {40, 0, END}}},
        {"momentary", NOTE, {{90, 0, END}, {70, 0, END}}},
        {"one-value", CC, {{100, END}, {100, END}}},
        {"one-value", CC, {{127, END}, {127, END}}},
        {"one-value", CC, {{0, END}, {0, END}}},
        {"one-value", NOTE, {{90, END}, {70, END}}},
    };

    (void)state;
    open_session(false, false);
    command("setlist comb, echo, slapback, chorus, comb");
    for (size_t i = 0; i < TR_COUNT(switches); ++i) {
        command("program 1");
        learn("next");
        for (size_t press = 0; press < 5; ++press) {
            for (const int *sent = switches[i].presses[press % 2]; *sent != END; ++sent) {
                send_after(0.3, switches[i].status, 70 + (int)i, *sent);
            }
            pause_for(press == 0 ? 2.5 : 0.1);
            assert_int_equal(tr_session_place(session), press + 1);
        }
        command("map");
        assert_contains(said, switches[i].kind);
        command("unmap next");
    }
    close_session();
}

static void a_switch_can_be_declared_and_a_stored_one_keeps_its_meaning(void **state)
{
    (void)state;
    open_session(false, false);
    command("map 20 tap latching");
    command("map 21 toggle-bypass");
    command("map 22 mute one-value");
    close_session();

    open_session(false, false);
    for (int i = 0; i < 6; ++i) {
        send_after(0.3, CC, 20, i % 2 == 0 ? 127 : 0);
        send(21, i % 2 == 0 ? 127 : 0);
        send(22, 10);
        assert_string_equal(shown("bypass"), i % 4 < 2 ? "true" : "false");
        assert_string_equal(shown("mute"), i % 2 == 0 ? "true" : "false");
    }
    assert_near(session->rig.values[TR_RIG_TEMPO], 120, 1e-9);
    close_session();
}

static void a_resting_pedal_is_not_learnt(void **state)
{
    static const int jitter[] = {41, 40, 42, 39, 41};

    (void)state;
    open_session(false, false);
    learn("mix");
    for (size_t i = 0; i < TR_COUNT(jitter); ++i) {
        send_after(3.0, CC, 11, jitter[i]);
    }
    pause_for(3.0);
    assert_mapped("no controller is mapped\n");

    learn("tap");
    send(12, 90);
    send(11, 40);
    send_after(1.0, CC, 80, 127);
    send(11, 41);
    pause_for(3.0);
    assert_mapped("controller 80 ch 1: tap (latching)\n");
    close_session();
}

static void one_number_on_two_channels_is_two_pedals(void **state)
{
    (void)state;
    open_session(false, false);
    for (int channel = 0; channel < 2; ++channel) {
        learn(channel == 0 ? "mix" : "rt 1 4");
        for (int sent = 20; sent < 30; ++sent) {
            send_after(0.01, CC + channel, 11, sent);
        }
    }
    close_session();

    open_session(false, false);
    send_after(0.1, CC, 11, 127);
    send_after(0.1, CC + 1, 11, 0);
    send_after(0.1, CC + 2, 11, 64);
    assert_true(value("mix") == 1 && value("rt") == 1);
    command("unmap 11 channel 2");
    assert_mapped("controller 11 ch 1: mix\n");
    close_session();
}

static void a_14_bit_pedal_is_learnt_whole_in_either_order(void **state)
{
    (void)state;
    for (int fine_first = 0; fine_first < 2; ++fine_first) {
        open_session(false, false);
        learn("mix");
        for (int fine = 10; fine < 127; fine += 30) {
            send(43, fine);
        }
        for (int sent = 5000; sent <= 7000; sent += 100) {
            send_after(0.05, CC, fine_first ? 43 : 11, fine_first ? sent % 128 : sent / 128);
            send_after(0.001, CC, fine_first ? 11 : 43, fine_first ? sent / 128 : sent % 128);
        }
        assert_mapped("controller 11 ch 1: mix (14-bit)\n");
        assert_near(value("mix"), 7000.0 / 16383, 1e-9);
        send(43, 7001 % 128);
        assert_near(value("mix"), 7001.0 / 16383, 1e-9);
        command("unmap 11");
        close_session();
    }
}

static void with_pickup_a_pedal_waits_for_the_value_and_then_keeps_it(void **state)
{
    (void)state;
    open_session(false, false);
    command("pickup on");
    command("map 11 mix 0 0.8");
    close_session();

    open_session(false, false);
    command("set mix 0.3");
    for (int sent = 120; sent >= 0; sent -= 10) {
        send(11, sent);
        assert_near(value("mix"), fmin(0.3, 0.8 * sent / 127), 0.006);
    }
    send(11, 100);
    assert_near(value("mix"), 0.63, 0.006);

    command("set mix 1");
    send(11, 110);
    assert_near(value("mix"), 1, 0);
    send(11, 127);
    assert_near(value("mix"), 0.8, 0);

    command("pickup");
    command("set mix 0.1");
    send(11, 126);
    assert_near(value("mix"), 0.79, 0.006);
    close_session();
}

static void a_learnt_volume_pedal_has_an_audio_taper_over_its_travel(void **state)
{
    const double *volume_db = NULL;

    (void)state;
    open_session(false, false);
    volume_db = &session->rig.values[TR_RIG_VOLUME];
    learn("volume_db travel 10 110");
    send(7, 30);
    send(7, 60);
    assert_near(*volume_db, 40 * log10(0.5), 0.7);
    send(7, 110);
    assert_near(*volume_db, 0, 0);
    send(7, 10);
    assert_near(*volume_db, -60, 0);
    command("map 7 volume_db -60 0");
    send(7, 64);
    assert_near(*volume_db, -30, 0.3);
    close_session();
}

static void switches_call_a_song_and_flip_a_node_which_is_no_edit(void **state)
{
    (void)state;
    open_session(false, false);
    command("preset spring");
    command("save mine");
    command("setlist comb, mine");
    command("map 30 program 2");
    command("map 31 toggle-tone.bypass");
    command("map 11 mix");
    command("program 1");
    close_session();

    open_session(true, false);
    send(30, 127);
    for (int press = 1; press <= 3; ++press) {
        send(31, 127);
        send(31, 0);
        assert_near(value("tone.bypass"), press % 2, 0);
    }
    send(11, 127);
    assert_null(tr_history_unsaved(&session->history));
    close_session();

    open_session(true, false);
    command("resume");
    assert_true(value("mix") == 1 && !tr_sound_is_edited(now()));
    command("set level_db -3");
    send(11, 20);
    assert_non_null(tr_history_unsaved(&session->history));
    command("undo");
    command("undo");
    assert_null(tr_history_unsaved(&session->history));
    close_session();
}

static void a_folder_is_stepped_through_past_what_cannot_be_played(void **state)
{
    static const char *const names[] = {"2.txt", "9.txt", "10.txt"};

    (void)state;
    for (size_t i = 0; i < TR_COUNT(names); ++i) {
        write_text(names[i], "1.0\n0.5\n0.25\n0.125\n0.06\n0.03\n0.01\n0.005\n");
    }
    write_text("3 notes.txt", "The second one is the brightest.\n");
    write_text("4 silence.txt", "0.0\n0.0\n0.0\n0.0\n0.0\n0.0\n0.0\n0.0\n");
    open_session(false, false);
    assert_int_equal(after(1.0, "next-cab"), TR_ERR_VALUE);
    command("cab 2.txt");
    command("next-cab");
    assert_contains(shown("cab"), "/9.txt");
    by_foot("next-cab");
    by_foot("next-cab");
    settle();
    assert_contains(shown("cab"), "/2.txt");
    command("previous-cab");
    assert_contains(shown("cab"), "/10.txt");

    command("ir 9.txt");
    command("set mix 0.4");
    command("previous-ir");
    assert_string_equal(now()->patch->name, "2");
    assert_contains(shown("file"), "/2.txt");
    assert_near(value("mix"), 0.4, 0);
    close_session();
}

static void a_bad_mapping_names_its_fault(void **state)
{
    static const char *const cases[][2] = {
        {"map 1 nxet", "did you mean 'next'"},        {"map 1 toggle-bypas", "did you mean"},
        {"map 1 wahwah", "'learn' lists them"},       {"map 1 program", "from 1 to 128"},
        {"map 1 channel 17 mix", "from 1 to 16"},     {"map 1 mix travel 90 10", "travel 4 118"},
        {"map 1 mix audio-taper", "in dB"},           {"map 64 mix 14-bit", "0 to 31"},
        {"map 1 toggle-nonesuch.bypass", "nonesuch"},
    };

    (void)state;
    open_session(false, false);
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        assert_int_equal(after(1.0, cases[i][0]), TR_ERR_VALUE);
        assert_contains(said, cases[i][1]);
    }
    command("learn");
    assert_contains(said, "next-cab");
    close_session();
}

static void a_freeze_during_a_load_is_for_the_new_song(void **state)
{
    (void)state;
    open_session(false, false);
    command("map 20 toggle-freeze");
    by_foot("preset plate");
    send(20, 127);
    assert_string_equal(now()->origin.name, "plate");
    assert_string_equal(shown("freeze"), "true");
    close_session();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(each_press_of_each_kind_of_switch_counts_once),
        scratch_test(a_switch_can_be_declared_and_a_stored_one_keeps_its_meaning),
        scratch_test(a_resting_pedal_is_not_learnt),
        scratch_test(one_number_on_two_channels_is_two_pedals),
        scratch_test(a_14_bit_pedal_is_learnt_whole_in_either_order),
        scratch_test(with_pickup_a_pedal_waits_for_the_value_and_then_keeps_it),
        scratch_test(a_learnt_volume_pedal_has_an_audio_taper_over_its_travel),
        scratch_test(switches_call_a_song_and_flip_a_node_which_is_no_edit),
        scratch_test(a_folder_is_stepped_through_past_what_cannot_be_played),
        scratch_test(a_bad_mapping_names_its_fault),
        scratch_test(a_freeze_during_a_load_is_for_the_new_song),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
