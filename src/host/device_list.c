#include "host/device_list.h"

#include <stdlib.h>

tr_device *tr_device_list_add(tr_device_list *list)
{
    tr_device *const devices = reallocarray(list->devices, list->device_count + 1, sizeof *devices);

    list->devices = devices ? devices : list->devices;
    return devices ? &devices[list->device_count++] : NULL;
}

tr_port *tr_device_list_add_port(tr_device_list *list)
{
    tr_port *const ports = reallocarray(list->ports, list->port_count + 1, sizeof *ports);

    list->ports = ports ? ports : list->ports;
    return ports ? &ports[list->port_count++] : NULL;
}

void tr_device_list_free(tr_device_list *list)
{
    free(list->devices);
    free(list->ports);
    *list = (tr_device_list){0};
}
