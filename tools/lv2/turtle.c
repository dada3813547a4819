/*
 * Writes the plug-in's Turtle from the descriptions of the macros and from the preset files.
 *
 *     turtle PRESET_FOLDER MANIFEST PLUGINS PRESETS DEPFILE
 */
#include "api/macros.h"
#include "base/maths.h"
#include "files/preset/preset_file.h"
#include "plugin/interface.h"
#include "plugin/sound_list.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MANIFEST,
    PLUGINS,
    PRESETS,
    DEPFILE,
    OUTPUTS,
    MESSAGE_BYTES = 2 * PATH_MAX,
};

static const char PREFIXES[] = "@prefix atom: <http://lv2plug.in/ns/ext/atom#> .\n"
                               "@prefix bufsz: <http://lv2plug.in/ns/ext/buf-size#> .\n"
                               "@prefix doap: <http://usefulinc.com/ns/doap#> .\n"
                               "@prefix foaf: <http://xmlns.com/foaf/0.1/> .\n"
                               "@prefix log: <http://lv2plug.in/ns/ext/log#> .\n"
                               "@prefix lv2: <http://lv2plug.in/ns/lv2core#> .\n"
                               "@prefix mod: <http://moddevices.com/ns/mod#> .\n"
                               "@prefix opts: <http://lv2plug.in/ns/ext/options#> .\n"
                               "@prefix patch: <http://lv2plug.in/ns/ext/patch#> .\n"
                               "@prefix pg: <http://lv2plug.in/ns/ext/port-groups#> .\n"
                               "@prefix pprops: <http://lv2plug.in/ns/ext/port-props#> .\n"
                               "@prefix pset: <http://lv2plug.in/ns/ext/presets#> .\n"
                               "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .\n"
                               "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
                               "@prefix rsz: <http://lv2plug.in/ns/ext/resize-port#> .\n"
                               "@prefix state: <http://lv2plug.in/ns/ext/state#> .\n"
                               "@prefix time: <http://lv2plug.in/ns/ext/time#> .\n"
                               "@prefix units: <http://lv2plug.in/ns/extensions/units#> .\n"
                               "@prefix urid: <http://lv2plug.in/ns/ext/urid#> .\n"
                               "@prefix work: <http://lv2plug.in/ns/ext/worker#> .\n";

static const struct {
    const char *uri;
    const char *name;
    bool mono;
} VARIANTS[] = {
    {TR_LV2_STEREO, "tailroom", false},
    {TR_LV2_MONO, "tailroom mono to stereo", true},
};

#define CONTROL_IN "lv2:InputPort, lv2:ControlPort"
#define TOGGLE "lv2:portProperty lv2:toggled ; lv2:minimum 0 ; lv2:maximum 1 ; "
#define WHOLE "lv2:portProperty lv2:integer ; lv2:minimum 0 ; "
#define REACHED "units:unit units:s ; lv2:minimum 0 ; lv2:maximum 60 ; rdfs:comment \"0 for none\""
#define MESSAGES                                                                   \
    "atom:bufferType atom:Sequence ; lv2:designation lv2:control ; atom:supports " \
    "patch:Message"

/* A macro's port takes the rest from its description. */
static const struct {
    const char *name;
    const char *symbol;
    const char *classes;
    const char *rest;
} PORTS[TR_PORTS] = {
    [TR_REVERB_RT] = {.name = "RT"},
    [TR_REVERB_EDT] = {.name = "EDT"},
    [TR_REVERB_MIX] = {.name = "Mix"},
    [TR_REVERB_LEVEL_DB] = {.name = "Wet level"},
    [TR_REVERB_PREDELAY_MS] = {.name = "Pre-delay"},
    [TR_REVERB_BASS_DECAY] = {.name = "Bass decay"},
    [TR_REVERB_TREBLE_DECAY] = {.name = "Treble decay"},
    [TR_REVERB_FREEZE] = {.name = "Freeze"},
    /* GStreamer starts every toggle as off, and Audacity can show an enumeration's wrong label. */
    [TR_PORT_ENABLED] = {"Enabled", "enabled", CONTROL_IN,
                         WHOLE "lv2:maximum 1 ; lv2:default 1 ; lv2:designation lv2:enabled"},
    [TR_PORT_FREEWHEEL] = {"Freewheel", "freewheel", CONTROL_IN,
                           TOGGLE "lv2:default 0 ; lv2:designation lv2:freeWheeling ;\n"
                                  "        lv2:portProperty pprops:notOnGUI"},
    [TR_PORT_RT_REACHED] = {"RT reached", "rt_reached", "lv2:OutputPort, lv2:ControlPort", REACHED},
    [TR_PORT_EDT_REACHED] = {"EDT reached", "edt_reached", "lv2:OutputPort, lv2:ControlPort",
                             REACHED},
    [TR_PORT_CONTROL] = {"Control", "control", "lv2:InputPort, atom:AtomPort",
                         MESSAGES ", time:Position"},
    [TR_PORT_NOTIFY] = {"Notify", "notify", "lv2:OutputPort, atom:AtomPort", MESSAGES},
    [TR_PORT_OUT_1] = {"Out 1", "out_1", "lv2:OutputPort, lv2:AudioPort", ""},
    [TR_PORT_OUT_2] = {"Out 2", "out_2", "lv2:OutputPort, lv2:AudioPort", ""},
    [TR_PORT_IN_1] = {"In 1", "in_1", "lv2:InputPort, lv2:AudioPort", ""},
    [TR_PORT_IN_2] = {"In 2", "in_2", "lv2:InputPort, lv2:AudioPort", ""},
    [TR_PORT_SOUND] = {"Sound", "sound", CONTROL_IN,
                       WHOLE "lv2:portProperty lv2:enumeration ; lv2:default 0"},
    [TR_PORT_LOW_CUT] = {.name = "Low cut"},
    [TR_PORT_HIGH_CUT] = {.name = "High cut"},
};

static void write_string(FILE *out, const char *text)
{
    fputc('"', out);
    for (; *text; ++text) {
        fprintf(out, "%s%c", strchr("\"\\", *text) ? "\\" : "", *text);
    }
    fputc('"', out);
}

/* The value of a macro's port that plays `patch` as it is. */
static double resting_value(tr_reverb_id macro, const tr_patch *patch)
{
    switch (macro) {
    case TR_REVERB_RT:
    case TR_REVERB_EDT:
        return (double)TR_LV2_OWN_TIME_S;
    case TR_REVERB_PREDELAY_MS:
        return (double)TR_LV2_OWN_PREDELAY_MS;
    case TR_REVERB_MIX:
        return patch->values[TR_PRESET_MIX].number;
    default:
        return tr_macro_params[macro].initial;
    }
}

static void write_macro(FILE *out, tr_reverb_id macro, const tr_patch *first)
{
    const tr_param *const param = &tr_macro_params[macro];
    const double resting = resting_value(macro, first);
    const double least = fmin(param->range.min, resting);
    const char *const units[] = {
        [TR_UNIT_DB] = "db", [TR_UNIT_S] = "s", [TR_UNIT_MS] = "ms", [TR_UNIT_HZ] = "hz"};
    const char *const unit = param->range.unit < TR_COUNT(units) ? units[param->range.unit] : NULL;

    fprintf(out, "lv2:default %g ; lv2:minimum %g ; lv2:maximum %g ;\n        ", resting, least,
            param->range.max);
    if (param->kind == TR_PARAM_SWITCH) {
        fputs("lv2:portProperty lv2:toggled ;", out);
    } else {
        fprintf(out, "units:unit units:%s ;", unit ? unit : "coef");
    }
    if (param->curve == TR_CURVE_LOG && least > 0.0) {
        fputs(" lv2:portProperty pprops:logarithmic ;", out);
    }
    if (isnan(param->initial) && macro != TR_REVERB_MIX) {
        /* To GStreamer, a port whose points are all whole numbers can have no other value. */
        fprintf(out,
                "\n        lv2:scalePoint [ rdfs:label \"Sound's own\" ; rdf:value %g ],\n"
                "            [ rdfs:label \"0.5 %s\" ; rdf:value 0.5 ] ;",
                resting, unit);
    }
    fputs("\n        rdfs:comment ", out);
    write_string(out, param->summary);
}

/* The shipped presets by their numbers. In place of 0 stands the one that the plug-in starts as. */
typedef tr_patch *const sound_list[TR_LV2_SOUND_COUNT];

static void write_choices(FILE *out, sound_list sounds)
{
    fprintf(out, " ; lv2:maximum %d", TR_LV2_SOUND_COUNT - 1);
    for (int i = 0; i < TR_LV2_SOUND_COUNT; ++i) {
        fprintf(out, " ;\n        lv2:scalePoint [ rdf:value %d ; rdfs:label ", i);
        write_string(out, i > 0 ? sounds[i]->name : "Chosen file");
        fputs(" ]", out);
    }
}

/* GStreamer takes only a plug-in whose audio ports form one group each way. */
static void write_groups(FILE *out, size_t variant)
{
    fprintf(out,
            "\n<%s#in> a pg:InputGroup, pg:%sGroup ; lv2:symbol \"in\" ; lv2:name \"In\" .\n"
            "<%s#out> a pg:OutputGroup, pg:StereoGroup ; lv2:symbol \"out\" ; lv2:name \"Out\" .\n",
            VARIANTS[variant].uri, VARIANTS[variant].mono ? "Mono" : "Stereo",
            VARIANTS[variant].uri);
}

static void write_channel(FILE *out, size_t variant, tr_lv2_port port)
{
    const char *const side = port == TR_PORT_IN_1 || port == TR_PORT_OUT_1 ? "left" : "right";
    const bool is_input = port >= TR_PORT_IN_1;

    fprintf(out, "pg:group <%s#%s> ; lv2:designation pg:%s", VARIANTS[variant].uri,
            is_input ? "in" : "out", is_input && VARIANTS[variant].mono ? "center" : side);
}

static void write_port(FILE *out, size_t variant, uint32_t index, sound_list sounds)
{
    const tr_lv2_port port = tr_lv2_port_at(index, VARIANTS[variant].mono);
    const bool has_messages = port == TR_PORT_CONTROL || port == TR_PORT_NOTIFY;
    tr_reverb_id macro = 0;
    const bool is_macro = tr_lv2_macro_of(port, &macro) && !PORTS[port].symbol;

    fprintf(out, "%s [\n        a %s ; lv2:index %u ;\n", index > 0 ? "," : "",
            is_macro ? CONTROL_IN : PORTS[port].classes, index);
    fprintf(out, "        lv2:symbol \"%s\" ; lv2:name \"%s\" ;\n        ",
            is_macro ? tr_macro_params[macro].key : PORTS[port].symbol, PORTS[port].name);
    if (is_macro) {
        write_macro(out, macro, sounds[0]);
    } else if (port >= TR_PORT_OUT_1 && port <= TR_PORT_IN_2) {
        write_channel(out, variant, port);
    } else {
        fputs(PORTS[port].rest, out);
    }
    if (port == TR_PORT_SOUND) {
        write_choices(out, sounds);
    }
    if (has_messages) {
        fprintf(out, " ;\n        rsz:minimumSize %d", MESSAGE_BYTES);
    }
    if (has_messages || port >= TR_PORT_SOUND) {
        fputs(" ;\n        lv2:portProperty lv2:connectionOptional", out);
    }
    fputs("\n    ]", out);
}

static void write_plugin(FILE *const out[OUTPUTS], size_t variant, sound_list sounds)
{
    FILE *const plugins = out[PLUGINS];
    char *micro = NULL;
    const long minor = strtol(strchr(TR_VERSION, '.') + 1, &micro, 10);

    fprintf(out[MANIFEST],
            "\n<%s> a lv2:Plugin ; lv2:binary <tailroom.so> ; rdfs:seeAlso <tailroom.ttl> .\n",
            VARIANTS[variant].uri);

    /* LV2 has no major version, and takes an odd or zero minor one for an unstable plug-in. */
    fprintf(plugins,
            "\n<%s> a lv2:Plugin, lv2:ReverbPlugin ;\n"
            "    doap:name \"%s\" ;\n"
            "    doap:license <https://spdx.org/licenses/GPL-2.0-or-later> ;\n"
            "    lv2:project <urn:tailroom> ;\n"
            "    rdfs:comment \"Reverbs, delays and impulse responses with no added latency\" ;\n"
            "    lv2:minorVersion %ld ; lv2:microVersion %ld ;\n"
            "    lv2:optionalFeature lv2:hardRTCapable, log:log, opts:options, state:mapPath,\n"
            "        state:threadSafeRestore, urid:map, work:schedule ;\n"
            "    opts:supportedOption bufsz:nominalBlockLength, bufsz:maxBlockLength ;\n"
            "    lv2:extensionData state:interface, work:interface ;\n"
            "    patch:writable <" TR_LV2_FILE "> ;\n"
            "    lv2:port",
            VARIANTS[variant].uri, VARIANTS[variant].name,
            2 * (100 * strtol(TR_VERSION, NULL, 10) + minor + TR_LV2_PORT_REVISION),
            2 * strtol(micro + 1, NULL, 10));
    for (uint32_t index = 0; index < (uint32_t)TR_PORTS - VARIANTS[variant].mono; ++index) {
        write_port(plugins, variant, index, sounds);
    }
    fputs(" .\n", plugins);
    write_groups(plugins, variant);
}

static void write_preset(FILE *const out[OUTPUTS], const char *plugin, int number,
                         const tr_patch *patch)
{
    for (size_t i = MANIFEST; i <= PRESETS; i += PRESETS - MANIFEST) {
        fprintf(out[i], "\n<%s#preset-%s> a pset:Preset ; lv2:appliesTo <%s> ;\n    rdfs:label ",
                plugin, TR_LV2_SOUNDS[number], plugin);
        write_string(out[i], patch->name);
    }
    fputs(" ; rdfs:seeAlso <presets.ttl> .\n", out[MANIFEST]);

    fputs(" ;\n    rdfs:comment ", out[PRESETS]);
    write_string(out[PRESETS], patch->description);
    for (tr_lv2_port port = 0; port < TR_PORTS; ++port) {
        tr_reverb_id macro = 0;

        if (tr_lv2_macro_of(port, &macro) && port != TR_PORT_ENABLED) {
            fprintf(out[PRESETS], " ;\n    lv2:port [ lv2:symbol \"%s\" ; pset:value %#g ]",
                    tr_macro_params[macro].key, resting_value(macro, patch));
        }
    }
    fprintf(out[PRESETS],
            " ;\n    lv2:port [ lv2:symbol \"sound\" ; pset:value %d.0 ] ;\n"
            "    state:state [ <" TR_LV2_FILE "> <" TR_LV2_PRESETS "/%s.ini> ;\n"
            "        <" TR_LV2_CHOSEN_AT "> %d ] .\n",
            number, TR_LV2_SOUNDS[number], number);
}

static tr_patch *read_preset(const char *folder, const char *name, FILE *depfile)
{
    char path[PATH_MAX];
    tr_patch *patch = NULL;
    tr_error error;

    snprintf(path, sizeof path, "%s/%s.ini", folder, name);
    if (tr_preset_read(path, &patch, &error) != TR_OK) {
        fprintf(stderr, "%s\n", error.message);
        exit(EXIT_FAILURE);
    }
    fputc(' ', depfile);
    for (const char *at = path; *at; ++at) {
        fprintf(depfile, "%s%c", *at == ' ' ? "\\" : "", *at);
    }
    return patch;
}

static void write_all(const char *folder, FILE *const out[OUTPUTS])
{
    tr_patch *sounds[TR_LV2_SOUND_COUNT];

    for (int i = 0; i < TR_LV2_SOUND_COUNT; ++i) {
        sounds[i] =
            read_preset(folder, i > 0 ? TR_LV2_SOUNDS[i] : TR_LV2_FIRST_SOUND, out[DEPFILE]);
    }
    fputs("\n<urn:tailroom> a doap:Project ; doap:name \"tailroom\" ;\n"
          "    doap:maintainer [ foaf:name \"The tailroom maintainers\" ] .\n"
          "\n<" TR_LV2_FILE "> a lv2:Parameter ; rdfs:label \"Response or preset\" ;\n"
          "    rdfs:range atom:Path ; mod:fileTypes \"ir,cabsim,wav,flac,aiff,ini\" .\n"
          "\n<" TR_LV2_CHOSEN_AT "> a rdf:Property ; rdfs:label \"sound port at the choice\" .\n"
          "\nmod:fileTypes a rdf:Property ; rdfs:label \"file types\" .\n",
          out[PLUGINS]);
    for (size_t variant = 0; variant < sizeof VARIANTS / sizeof *VARIANTS; ++variant) {
        write_plugin(out, variant, sounds);
        for (int i = 1; i < TR_LV2_SOUND_COUNT; ++i) {
            write_preset(out, VARIANTS[variant].uri, i, sounds[i]);
        }
    }
    for (int i = 0; i < TR_LV2_SOUND_COUNT; ++i) {
        tr_patch_free(sounds[i]);
    }
}

int main(int argc, char **argv)
{
    FILE *out[OUTPUTS];
    bool failed = false;

    if (argc != 2 + OUTPUTS) {
        fputs("usage: turtle PRESET_FOLDER MANIFEST PLUGINS PRESETS DEPFILE\n", stderr);
        return EXIT_FAILURE;
    }
    for (size_t i = 0; i < OUTPUTS; ++i) {
        if (!(out[i] = fopen(argv[2 + i], "w"))) {
            perror(argv[2 + i]);
            exit(EXIT_FAILURE);
        }
        fprintf(out[i], i == DEPFILE ? "%s:" : "%s", i == DEPFILE ? argv[2] : PREFIXES);
    }
    write_all(argv[1], out);

    for (size_t i = 0; i < OUTPUTS; ++i) {
        failed |= fclose(out[i]) != 0;
    }
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
