/* The devices, inputs and outputs that a screen offers, each with the command that chooses it. */
#ifndef TR_APP_DEVICE_CHOICES_H
#define TR_APP_DEVICE_CHOICES_H

#include "app/device/link.h"
#include "host/device_list.h"

#include <jansson.h>

/* Rows with a `label`. All but headings also have a `command`, and a device its `name`. */
json_t *tr_device_choices(const tr_device_list *found, const tr_link *link, bool shows_all);

#endif
