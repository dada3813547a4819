#include "engine/wiring.h"

#include "base/names.h"
#include "base/printable.h"
#include "engine/nodes/nodes.h"
#include "engine/outline.h"

#include <stdio.h>
#include <string.h>

static const char SUM_NAME[] = "sum";

/* These mean something in a preset's file or in a command. */
static const char RESERVED_MARKS[] = "[];#,+=\"'";

static bool is_single(tr_sources sources)
{
    return (sources & (sources - 1)) == 0;
}

/* Each node that reads `source` reads `instead`, but for the node `spared`. */
static void redirect(tr_patch *patch, tr_sources source, tr_sources instead, size_t spared)
{
    for (size_t i = 0; i < patch->node_count; ++i) {
        if (i != spared && patch->nodes[i].sources & source) {
            patch->nodes[i].sources = (patch->nodes[i].sources & ~source) | instead;
        }
    }
}

static tr_sources swapped(tr_sources sources, tr_sources both)
{
    return sources & both && is_single(sources & both) ? sources ^ both : sources;
}

static void swap_with_next(tr_patch *patch, size_t node)
{
    const tr_sources both = TR_SOURCE(node) | TR_SOURCE(node + 1);
    const tr_patch_node moved = patch->nodes[node];

    patch->nodes[node] = patch->nodes[node + 1];
    patch->nodes[node + 1] = moved;
    for (size_t i = 0; i < patch->node_count; ++i) {
        patch->nodes[i].sources = swapped(patch->nodes[i].sources, both);
    }
    patch->dry = swapped(patch->dry, both);
}

/* Changes the order in which the nodes are listed, and nothing about what they read. */
static void move(tr_patch *patch, size_t from, size_t to)
{
    for (; from < to; ++from) {
        swap_with_next(patch, from);
    }
    for (; from > to; --from) {
        swap_with_next(patch, from - 1);
    }
}

static bool is_taken(const tr_patch *patch, const char *name)
{
    size_t node = 0;

    return tr_patch_find_node(patch, name, &node, NULL) == TR_OK;
}

static tr_status check_name(const tr_patch *patch, const char *name, tr_error *error)
{
    char shown[TR_NAME_SIZE];

    if (strcmp(tr_printable(name, shown, sizeof shown), name) != 0 ||
        strpbrk(name, RESERVED_MARKS)) {
        return tr_fail(error, TR_ERR_VALUE,
                       "a node's name is one word of up to %d bytes, with none of %s",
                       TR_NAME_SIZE - 1, RESERVED_MARKS);
    }
    if (tr_names_match(name, "input") || tr_names_match(name, "preset") || is_taken(patch, name)) {
        return tr_fail(error, TR_ERR_VALUE, "the name '%s' is taken; choose another", name);
    }
    return TR_OK;
}

/* If the name is taken, it gets a number. */
static tr_status append(tr_patch *patch, const char *type, const char *name, tr_sources sources,
                        tr_error *error)
{
    char unused[TR_NAME_SIZE];

    TR_TRY(tr_patch_add_node(patch, "", type, error));

    tr_patch_node *const node = &patch->nodes[patch->node_count - 1];
    const char *const stem = *name ? name : node->type->name;

    snprintf(unused, sizeof unused, "%s", stem);
    for (unsigned number = 2; is_taken(patch, unused); ++number) {
        snprintf(unused, sizeof unused, "%s-%u", stem, number);
    }
    memcpy(node->name, unused, sizeof unused);
    node->sources = sources;
    return TR_OK;
}

/* The index after that of the dry node, or 0. */
static size_t first_wet(const tr_patch *patch)
{
    size_t node = 0;

    while (patch->dry >> node) {
        ++node;
    }
    return node;
}

tr_status tr_wiring_add(tr_patch *patch, const char *type, const char *name, tr_place place,
                        size_t *added, tr_error *error)
{
    const size_t fresh = patch->node_count;
    const bool whole = place.node == TR_PRESET;
    const size_t other = whole ? fresh - 1 : place.node;
    const tr_sources dry = patch->dry ? patch->dry : TR_SOURCE_INPUT;
    const tr_sources feed = whole ? dry : patch->nodes[other].sources;

    TR_TRY(*name ? check_name(patch, name, error) : TR_OK);
    TR_TRY(
        append(patch, type, name, place.kind == TR_PLACE_AFTER ? TR_SOURCE(other) : feed, error));
    *added = other + 1;

    if (place.kind == TR_PLACE_AFTER) {
        redirect(patch, TR_SOURCE(other), TR_SOURCE(fresh), fresh);
        patch->dry = !whole && dry == TR_SOURCE(other) ? TR_SOURCE(fresh) : patch->dry;
    } else if (whole && place.kind != TR_PLACE_BESIDE) {
        redirect(patch, dry, TR_SOURCE(fresh), fresh);
        *added = first_wet(patch);
        patch->dry = place.kind == TR_PLACE_INLINE ? TR_SOURCE(fresh) : patch->dry;
    } else if (place.kind == TR_PLACE_BEFORE) {
        patch->nodes[other].sources = TR_SOURCE(fresh);
        *added = other;
    } else {
        const tr_sources both = TR_SOURCE(other) | TR_SOURCE(fresh);

        redirect(patch, TR_SOURCE(other), both, fresh);
        if (other == fresh - 1) {
            TR_TRY(append(patch, tr_filter_node.name, SUM_NAME, both, error));
        }
    }
    move(patch, fresh, *added);
    return TR_OK;
}

/*
 * The node's readers read its sources instead. If it is only ever one branch of a sum, what the
 * other branches come from is left out, or that would take the branch's place.
 */
static void bridge(tr_patch *patch, size_t node)
{
    const tr_sources feed = patch->nodes[node].sources;
    tr_sources bridged[TR_MAX_NODES] = {0};
    bool in_series = false;

    for (size_t i = 0; i < patch->node_count; ++i) {
        in_series |= patch->nodes[i].sources == TR_SOURCE(node);
    }
    for (size_t i = 0; i < patch->node_count; ++i) {
        const tr_sources others = patch->nodes[i].sources & ~TR_SOURCE(node);

        bridged[i] = others;
        if (others != patch->nodes[i].sources) {
            bridged[i] |= in_series ? feed : feed & ~tr_patch_upstream(patch, others);
        }
    }
    for (size_t i = 0; i < patch->node_count; ++i) {
        patch->nodes[i].sources = bridged[i];
    }
}

static void drop(tr_patch *patch, size_t node)
{
    move(patch, node, patch->node_count - 1);
    tr_patch_drop_last_node(patch);
}

/* The last node reads one other, which becomes the output. */
static void drop_last(tr_patch *patch)
{
    const size_t last = patch->node_count - 1;

    for (size_t i = 0; i < last; ++i) {
        if (patch->nodes[last].sources == TR_SOURCE(i)) {
            move(patch, i, last - 1);
            break;
        }
    }
    drop(patch, last);
}

static bool ends_in_idle_sum(const tr_patch *patch)
{
    const size_t last = patch->node_count - 1;
    const tr_patch_node *const node = &patch->nodes[last];
    bool idle = node->type == &tr_filter_node && is_single(node->sources) &&
                patch->dry != TR_SOURCE(last) && node->sources != TR_SOURCE_INPUT &&
                strncmp(node->name, SUM_NAME, strlen(SUM_NAME)) == 0;

    for (tr_param_id id = {last, 0}; idle && id.index < tr_patch_param_count(patch, last);
         ++id.index) {
        idle = tr_patch_value(patch, id)->number == tr_patch_param(patch, id)->initial;
    }
    return idle;
}

tr_status tr_wiring_remove(tr_patch *patch, size_t node, tr_error *error)
{
    const tr_sources feed = patch->nodes[node].sources;
    const bool is_output = node == patch->node_count - 1;
    const bool is_dry = patch->dry == TR_SOURCE(node);

    if (patch->node_count == 1) {
        return tr_fail(error, TR_ERR_VALUE, "'%s' is the only node; add another first",
                       patch->nodes[node].name);
    }
    if ((is_output || is_dry) && !is_single(feed)) {
        return tr_fail(error, TR_ERR_VALUE,
                       "'%s' joins the parallel branches; remove one of those, or bypass it",
                       patch->nodes[node].name);
    }

    bridge(patch, node);
    patch->dry = is_dry ? feed & ~TR_SOURCE_INPUT : patch->dry;
    if (is_output) {
        drop_last(patch);
    } else {
        drop(patch, node);
    }
    if (ends_in_idle_sum(patch)) {
        drop_last(patch);
    }
    return TR_OK;
}

bool tr_wiring_is_branch(const tr_patch *patch, size_t node)
{
    bool is_branch = false;

    for (size_t i = 0; i < patch->node_count; ++i) {
        is_branch |=
            patch->nodes[i].sources & TR_SOURCE(node) && !is_single(patch->nodes[i].sources);
    }
    return is_branch;
}

bool tr_wiring_aligns(const tr_patch *a, const tr_patch *b)
{
    bool aligns = a->node_count == b->node_count;

    for (size_t i = 0; aligns && i < a->node_count; ++i) {
        aligns = a->nodes[i].type == b->nodes[i].type;
    }
    return aligns;
}

const tr_value *tr_wiring_counterpart(const tr_patch *patch, tr_param_id id, const tr_patch *other)
{
    tr_param_id there = id;

    if (id.node != TR_PRESET &&
        (tr_patch_find_node(other, patch->nodes[id.node].name, &there.node, NULL) != TR_OK ||
         other->nodes[there.node].type != patch->nodes[id.node].type)) {
        return NULL;
    }
    return tr_patch_value(other, there);
}
