#include "lv2host/world.h"

#include "base/maths.h"
#include "base/names.h"
#include "base/printable.h"
#include "engine/patch.h"
#include "lv2host/lv2host.h"

#include <lv2/atom/atom.h>
#include <lv2/buf-size/buf-size.h>
#include <lv2/log/log.h>
#include <lv2/options/options.h>
#include <lv2/state/state.h>
#include <lv2/worker/worker.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_TERMS = 64,
    MOST_URIDS = 16384,
};

/* What instance.c gives, lilv adds for a state, or asks nothing of a host. */
static const char *const FEATURES[] = {
    LV2_URID__map,
    LV2_URID__unmap,
    LV2_OPTIONS__options,
    LV2_BUF_SIZE__boundedBlockLength,
    LV2_WORKER__schedule,
    LV2_LOG__log,
    LV2_STATE__loadDefaultState,
    LV2_STATE__mapPath,
    LV2_STATE__freePath,
    LV2_CORE__isLive,
    LV2_CORE__inPlaceBroken,
    LV2_CORE__hardRTCapable,
    NULL,
};

static const struct {
    const char *uri_start;
    const char *advice;
} SOURCES[] = {
    {"http://guitarix.sourceforge.net/", "install the package guitarix-lv2"},
    {TR_LV2_NAM,
     "get Neural Amp Modeler's plug-in from that address, and put its bundle in ~/.lv2"},
    {"", "'tailroom plugins' lists those that are"},
};

static pthread_mutex_t world_lock = PTHREAD_MUTEX_INITIALIZER;
LilvWorld *tr_lv2_world;
static LilvNode *terms[MOST_TERMS];

/* A known URI is found without the lock, since some plug-ins ask as they run. */
static pthread_mutex_t urid_lock = PTHREAD_MUTEX_INITIALIZER;
static char *_Atomic uris[MOST_URIDS];

LV2_URID tr_lv2_urid(const char *uri)
{
    for (LV2_URID urid = 1; uri && urid < MOST_URIDS; ++urid) {
        if (!uris[urid]) {
            pthread_mutex_lock(&urid_lock);
            uris[urid] = uris[urid] ? uris[urid] : strdup(uri);
            pthread_mutex_unlock(&urid_lock);
        }
        if (uris[urid] && strcmp(uris[urid], uri) == 0) {
            return urid;
        }
    }
    return 0;
}

static LV2_URID map(LV2_URID_Map_Handle handle, const char *uri)
{
    (void)handle;
    return tr_lv2_urid(uri);
}

static const char *unmap(LV2_URID_Unmap_Handle handle, LV2_URID urid)
{
    (void)handle;
    return urid < MOST_URIDS ? uris[urid] : NULL;
}

LV2_URID_Map tr_lv2_map = {NULL, map};
LV2_URID_Unmap tr_lv2_unmap = {NULL, unmap};

tr_status tr_lv2_lock(tr_error *error)
{
    pthread_mutex_lock(&world_lock);
    if (!tr_lv2_world && (tr_lv2_world = lilv_world_new())) {
        lilv_world_load_all(tr_lv2_world);
    }
    if (!tr_lv2_world) {
        tr_lv2_unlock();
        return tr_fail_memory(error);
    }
    return TR_OK;
}

void tr_lv2_unlock(void)
{
    pthread_mutex_unlock(&world_lock);
}

const LilvNode *tr_lv2_term(const char *uri)
{
    LilvNode **term = terms;

    while (*term && strcmp(lilv_node_as_uri(*term), uri) != 0) {
        ++term;
    }
    return *term = *term ? *term : lilv_new_uri(tr_lv2_world, uri);
}

bool tr_lv2_plugin_is(const LilvPlugin *plugin, const char *plugin_class)
{
    return lilv_world_ask(tr_lv2_world, lilv_plugin_get_uri(plugin),
                          tr_lv2_term(LILV_NS_RDF "type"), tr_lv2_term(plugin_class));
}

bool tr_lv2_port_is(const LilvPlugin *plugin, const LilvPort *port, const char *port_class)
{
    return lilv_port_is_a(plugin, port, tr_lv2_term(port_class));
}

bool tr_lv2_port_has(const LilvPlugin *plugin, const LilvPort *port, const char *property)
{
    return lilv_port_has_property(plugin, port, tr_lv2_term(property));
}

static const char *uri_of(const LilvPlugin *plugin)
{
    return lilv_node_as_uri(lilv_plugin_get_uri(plugin));
}

static const char *name_of(const LilvPlugin *plugin, char name[TR_NAME_SIZE])
{
    LilvNode *const node = lilv_plugin_get_name(plugin);

    tr_printable(node ? lilv_node_as_string(node) : uri_of(plugin), name, TR_NAME_SIZE);
    lilv_node_free(node);
    return name;
}

static tr_status check_ports(const LilvPlugin *plugin, tr_error *error)
{
    bool has_audio[2] = {false, false}; /* by whether it is an input */

    for (uint32_t i = 0; i < lilv_plugin_get_num_ports(plugin); ++i) {
        const LilvPort *const port = lilv_plugin_get_port_by_index(plugin, i);

        if (tr_lv2_port_is(plugin, port, LV2_CORE__AudioPort)) {
            has_audio[tr_lv2_port_is(plugin, port, LV2_CORE__InputPort)] = true;
        } else if (!tr_lv2_port_is(plugin, port, LV2_CORE__ControlPort) &&
                   !tr_lv2_port_is(plugin, port, LV2_CORE__CVPort) &&
                   !tr_lv2_port_is(plugin, port, LV2_ATOM__AtomPort) &&
                   !tr_lv2_port_has(plugin, port, LV2_CORE__connectionOptional)) {
            return tr_fail(error, TR_ERR_FORMAT, "its port '%s' is of a kind that tailroom lacks",
                           lilv_node_as_string(lilv_port_get_symbol(plugin, port)));
        }
    }
    if (tr_lv2_plugin_is(plugin, LV2_CORE__InstrumentPlugin)) {
        return tr_fail(error, TR_ERR_FORMAT, "it is an instrument, not an effect");
    }
    return has_audio[0] && has_audio[1]
               ? TR_OK
               : tr_fail(error, TR_ERR_FORMAT, "it is no effect, as it has no audio %s",
                         has_audio[1] ? "output" : "input");
}

static tr_status check(const LilvPlugin *plugin, tr_error *error)
{
    LilvNodes *const needed = lilv_plugin_get_required_features(plugin);
    tr_status status = check_ports(plugin, error);
    char name[TR_NAME_SIZE];

    LILV_FOREACH (nodes, i, needed) {
        const char *const feature = lilv_node_as_string(lilv_nodes_get(needed, i));

        if (status == TR_OK && tr_choice_parse(feature, FEATURES, &(size_t){0}, NULL) != TR_OK) {
            status = tr_fail(error, TR_ERR_FORMAT, "it needs %s, which tailroom lacks", feature);
        }
    }
    lilv_nodes_free(needed);
    if (status != TR_OK) {
        tr_error_prefix(error, "cannot play '%s' (%s)", name_of(plugin, name), uri_of(plugin));
    }
    return status;
}

static tr_status refuse_missing(const char *name, tr_error *error)
{
    char shown[2 * TR_NAME_SIZE];
    size_t source = 0;

    while (strncmp(name, SOURCES[source].uri_start, strlen(SOURCES[source].uri_start)) != 0) {
        ++source;
    }
    return tr_fail(error, strchr(name, ':') ? TR_ERR_FILE : TR_ERR_VALUE,
                   "the LV2 plug-in '%s' is not installed; %s",
                   tr_printable(name, shown, sizeof shown), SOURCES[source].advice);
}

/* URIs come first, since a name is known only once its plug-in's description is read. */
tr_status tr_lv2_find(const char *name, const LilvPlugin **plugin, tr_error *error)
{
    const LilvPlugins *const all = lilv_world_get_all_plugins(tr_lv2_world);
    char own[TR_NAME_SIZE];

    *plugin = NULL;
    LILV_FOREACH (plugins, i, all) {
        if (strcmp(name, uri_of(lilv_plugins_get(all, i))) == 0) {
            return check(*plugin = lilv_plugins_get(all, i), error);
        }
    }
    LILV_FOREACH (plugins, i, strstr(name, "://") ? NULL : all) {
        const LilvPlugin *const each = lilv_plugins_get(all, i);

        if (!tr_names_match(name, name_of(each, own))) {
            continue;
        }
        if (*plugin) {
            return tr_fail(error, TR_ERR_FORMAT, "two plug-ins are called '%s'; give %s or %s", own,
                           uri_of(*plugin), uri_of(each));
        }
        *plugin = each;
    }
    return *plugin ? check(*plugin, error) : refuse_missing(name, error);
}

tr_status tr_lv2_list(tr_lv2_visitor *visit, void *context, tr_error *error)
{
    TR_TRY(tr_lv2_lock(error));

    const LilvPlugins *const all = lilv_world_get_all_plugins(tr_lv2_world);
    char name[TR_NAME_SIZE];

    LILV_FOREACH (plugins, i, all) {
        const LilvPlugin *const plugin = lilv_plugins_get(all, i);

        if (check(plugin, NULL) == TR_OK) {
            visit(context, name_of(plugin, name), uri_of(plugin));
        }
    }
    tr_lv2_unlock();
    return TR_OK;
}
