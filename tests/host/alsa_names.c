#include "host/alsa_names.h"

#include "base/maths.h"
#include "support/check.h"

static void every_usual_spelling_of_a_card_is_read(void **state)
{
    static const struct {
        const char *typed;
        const char *written;
        const char *label;
    } cases[] = {
        {"hw:1,0", "hw:CARD=1,DEV=0", ""},
        {"hw:Intel", "hw:CARD=Intel,DEV=0", ""},
        {"hw:CARD=USB,DEV=3", "hw:CARD=USB,DEV=3", ""},
        {"hw:DEV=3,CARD=\"USB_1\"", "hw:CARD=USB_1,DEV=3", ""},
        {"plughw:1,0", "plughw:CARD=1,DEV=0", ""},
        {" HW:Loopback, 1, 7 ", "hw:CARD=Loopback,DEV=1,SUBDEV=7", ""},
        {"HDA Intel: ALC (rev. 2) Analog (hw:2,1)", "hw:CARD=2,DEV=1", "HDA Intel"},
        {"Box (USB): - (plughw:CARD=Box,DEV=0)", "plughw:CARD=Box,DEV=0", "Box (USB)"},
    };

    (void)state;
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        tr_alsa_address address;
        char written[TR_ALSA_NAME_SIZE];

        assert_true(tr_alsa_address_parse(cases[i].typed, &address));
        tr_alsa_address_write(&address, written);
        assert_string_equal(written, cases[i].written);
        assert_string_equal(address.label, cases[i].label);
    }
}

static void other_text_is_no_address(void **state)
{
    static const char *const cases[] = {
        "",           "hw",
        "hw:",        "hw:1,",
        "hw:1,x",     "hw:1,-1",
        "hw:1,0,0,0", "hw:RATE=1",
        "default",    "dmix:1",
        "USB: (x)",   "hw:1,99999999999999999999",
        "A: B ()",    "hw:an-id-that-is-longer-than-any-card-has",
    };

    (void)state;
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        tr_alsa_address address;

        assert_false(tr_alsa_address_parse(cases[i], &address));
    }
}

static void only_stock_plug_ins_are_hidden(void **state)
{
    (void)state;
    assert_true(tr_alsa_is_stock_plug_in("surround41"));
    assert_false(tr_alsa_is_stock_plug_in("default"));
    assert_false(tr_alsa_is_stock_plug_in("front room"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_usual_spelling_of_a_card_is_read),
        cmocka_unit_test(other_text_is_no_address),
        cmocka_unit_test(only_stock_plug_ins_are_hidden),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
