#include "engine/events.h"

#include "base/resident.h"
#include "base/ring.h"

enum {
    SPARE_EVENTS = 256 /* the room in a new ring, after its first batch */
};

typedef struct {
    tr_controls *controls;
    tr_control *control;
    double value;
    unsigned serial;
} event;

/*
 * A ring fills when the audio thread stands still, and then holds mostly stale values. So the
 * sender offers a new ring that starts with the latest value of all that has not arrived, and the
 * audio thread leaves the old one unread.
 */
struct tr_events {
    _Atomic(tr_ring *) offered; /* until the audio thread takes it */
    tr_ring *reading;           /* the audio thread's */

    tr_ring *writing;
    tr_ring *older;       /* the audio thread may be reading this one yet */
    tr_controls *targets; /* those with values staged or in flight, each shared */
};

tr_controls *tr_controls_of_zeros(size_t count)
{
    tr_controls *const controls = tr_resident_new(sizeof *controls + count * sizeof(tr_control));

    if (controls) {
        atomic_init(&controls->owners, 1);
        controls->version = 1;
        controls->count = count;
    }
    return controls;
}

tr_controls *tr_controls_new(const tr_patch *patch)
{
    size_t count = TR_PRESET_PARAMS;

    for (size_t node = 0; node < patch->node_count; ++node) {
        count += tr_patch_param_count(patch, node);
    }

    tr_controls *const controls = tr_controls_of_zeros(count + 1);
    tr_param_id id = TR_FIRST_PARAM;

    if (!controls) {
        return NULL;
    }
    for (size_t i = 0; i < count; ++i, tr_patch_next_param(patch, &id)) {
        controls->first[id.node] = i - id.index;
        atomic_init(&controls->all[i].number, tr_patch_value(patch, id)->number);
    }
    atomic_init(&tr_control_of_calibration(controls)->number, 1.0);
    return controls;
}

tr_controls *tr_controls_share(tr_controls *controls)
{
    if (controls) {
        atomic_fetch_add(&controls->owners, 1);
    }
    return controls;
}

void tr_controls_free(tr_controls *controls)
{
    if (controls && atomic_fetch_sub(&controls->owners, 1) == 1) {
        free(controls);
    }
}

double tr_control_latest(const tr_control *control)
{
    return atomic_load(&control->applied) == control->serial ? atomic_load(&control->number)
                                                             : control->staged;
}

tr_events *tr_events_new(void)
{
    tr_events *const events = tr_resident_new(sizeof *events);

    if (!events || !(events->writing = tr_ring_new(sizeof(event), SPARE_EVENTS))) {
        free(events);
        return NULL;
    }
    events->reading = events->writing;
    return events;
}

/* The audio thread does not have it. */
static void discard(tr_ring *ring)
{
    for (event unread; ring && tr_ring_read(ring, &unread, 1);) {
        atomic_fetch_sub(&unread.controls->in_flight, 1);
    }
    tr_ring_free(ring);
}

static void drop_target(tr_controls **link)
{
    tr_controls *const controls = *link;

    *link = controls->next;
    tr_controls_free(controls);
}

void tr_events_free(tr_events *events)
{
    if (!events) {
        return;
    }
    discard(events->writing);
    discard(events->older);
    while (events->targets) {
        drop_target(&events->targets);
    }
    free(events);
}

void tr_events_stage(tr_events *events, tr_controls *controls, tr_control *control, double value)
{
    tr_controls **link = &events->targets;

    while (*link && *link != controls) {
        link = &(*link)->next;
    }
    if (!*link) {
        *link = tr_controls_share(controls);
        controls->next = NULL;
    }
    control->staged = value;
    ++control->serial;
}

/* No graph plays them, and none will. */
static bool is_abandoned(const tr_controls *controls)
{
    return atomic_load(&controls->owners) == 1;
}

/*
 * Counts what is staged, and with `again` all that has not arrived. If there is a `ring`, it is
 * also written there. No later count is higher, until more is staged.
 */
static size_t gather(const tr_events *events, bool again, tr_ring *ring)
{
    size_t count = 0;

    for (tr_controls *controls = events->targets; controls; controls = controls->next) {
        const size_t live = is_abandoned(controls) ? 0 : controls->count;

        for (tr_control *control = controls->all; control < controls->all + live; ++control) {
            if (control->serial == (again ? atomic_load(&control->applied) : control->sent)) {
                continue;
            }
            if (ring) {
                control->sent = control->serial;
                atomic_fetch_add(&controls->in_flight, 1);
                tr_ring_place(ring, count,
                              &(event){controls, control, control->staged, control->serial});
            }
            ++count;
        }
    }
    if (ring) {
        tr_ring_publish(ring, count);
    }
    return count;
}

static tr_status replace_ring(tr_events *events, tr_error *error)
{
    tr_ring *const ring = tr_ring_new(sizeof(event), gather(events, true, NULL) + SPARE_EVENTS);

    if (!ring) {
        return tr_fail_memory(error);
    }
    gather(events, true, ring);
    if (atomic_exchange(&events->offered, ring)) {
        discard(events->writing);
    } else {
        /* The audio thread has taken the last one, so it is done with the one before. */
        discard(events->older);
        events->older = events->writing;
    }
    events->writing = ring;
    return TR_OK;
}

tr_status tr_events_send(tr_events *events, tr_error *error)
{
    if (gather(events, false, NULL) <= tr_ring_space(events->writing)) {
        gather(events, false, events->writing);
    } else {
        TR_TRY(replace_ring(events, error));
    }
    for (tr_controls **link = &events->targets; *link;) {
        if (atomic_load(&(*link)->in_flight) == 0) {
            drop_target(link);
        } else {
            link = &(*link)->next;
        }
    }
    return TR_OK;
}

void tr_events_receive(tr_events *events)
{
    if (atomic_load(&events->offered)) {
        events->reading = atomic_exchange(&events->offered, NULL);
    }
    for (size_t left = tr_ring_waiting(events->reading); left > 0; --left) {
        event next;

        tr_ring_read(events->reading, &next, 1);

        /* One that came by the ring before must not undo a turn that was made since. */
        if (next.serial != atomic_load(&next.control->applied)) {
            tr_controls_set(next.controls, next.control, next.value);
            atomic_store(&next.control->applied, next.serial);
        }
        atomic_fetch_sub(&next.controls->in_flight, 1);
    }
}
