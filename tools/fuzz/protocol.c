/* Bytes on the control socket, both ways. A | in an input stands for the zero that ends a record.
 */
#include "app/session/session_state.h"
#include "session.h"
#include "target.h"
#include "tui/panels.h"

static const char GREETING[] = "attach " TR_PROTOCOL_VERSION "\n";

static void add_input(tr_channel *channel, const char *bytes, size_t size)
{
    for (size_t i = 0; i < size; ++i) {
        tr_channel_add(channel, bytes[i] == '|' ? "" : bytes + i, 1);
    }
}

static void try_instance(const char *bytes, size_t size, bool as_screen)
{
    int ends[2];

    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) != 0) {
        abort();
    }

    tr_channel client = {.fd = ends[1]};

    tr_clients_add(&session->queue.clients, ends[0], TR_ROLE_UNKNOWN);
    tr_channel_add(&client, GREETING, as_screen ? strlen(GREETING) : 0);
    add_input(&client, bytes, size);
    tr_channel_send(&client);
    serve(0.0);
    tr_channel_close(&client);
    while (session->queue.clients.count > 1 ||
           tr_queue_is_busy(&session->queue, TR_LANE_SOUND, TR_LANE_READY)) {
        serve(0.001);
    }
}

static void try_screen(const char *bytes, size_t size)
{
    static const tr_rect area = {0, 0, 120, 30};
    static tr_page page;
    tr_channel instance = {.fd = -1};
    tr_snapshot now = {.controls.all_keys = true};
    tr_record record;

    add_input(&instance, bytes, size);
    instance.in = instance.out;
    instance.out = (tr_backlog){0};
    while (tr_channel_take(&instance, &record)) {
        tr_snapshot_take(&now, &record);
    }
    if (now.state && tr_page_start(&page, area.width, area.height, NULL) == TR_OK) {
        tr_draw_header(&page, area, &now, NULL);
        tr_draw_banner(&page, area, &now, true);
        tr_draw_meters(&page, area, &now);
        tr_draw_status(&page, area, &now);
        tr_draw_dials(&page, area, &now, 0);
        tr_draw_nodes(&page, area, &now, 0, 0, &(tr_list){0});
        tr_draw_measuring(&page, area, &now, &(tr_list){0});
    }
    tr_snapshot_free(&now);
    tr_channel_close(&instance);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    open_session();
    try_screen((const char *)bytes, size);
    if (stays_inside((const char *)bytes, size)) {
        try_instance((const char *)bytes, size, false);
        try_instance((const char *)bytes, size, true);
    }
    return 0;
}
