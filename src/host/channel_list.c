#include "host/channel_list.h"

#include "base/maths.h"
#include "base/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    HIGHEST_NUMBER = 1024
};

static const char DIGITS[] = "0123456789";
static const char BLANKS[] = " \t";

/* The comma or the end of text that ends the item at `item`. */
static char *item_end(char *item)
{
    char *const comma = item + strcspn(item, ",");
    char *const colon = strchr(item, ':');
    const char *after_number = item + strspn(item, BLANKS);

    after_number += strspn(after_number, DIGITS);
    after_number += strspn(after_number, BLANKS);
    return after_number == comma || !colon ? comma : colon + strcspn(colon, ",");
}

static tr_status parse_channel(const char *item, tr_channel *channel, tr_error *error)
{
    if (item[0] == '\0') {
        return tr_fail(error, TR_ERR_VALUE, "a comma has nothing beside it; write a list as 1,2");
    }
    if (item[strspn(item, DIGITS)] == '\0') {
        channel->number = strtoul(item, NULL, 10);
        if (channel->number < 1 || channel->number > HIGHEST_NUMBER) {
            return tr_fail(error, TR_ERR_VALUE,
                           "there is no channel %.40s; channels are numbered from 1 to %d", item,
                           HIGHEST_NUMBER);
        }
        return TR_OK;
    }
    if (!strchr(item, ':') || strlen(item) >= sizeof channel->port) {
        return tr_fail(error, TR_ERR_VALUE,
                       "'%.200s' is neither a channel number nor a port; write a list as 1,2 "
                       "or as system:capture_1, or write none",
                       item);
    }
    memcpy(channel->port, item, strlen(item) + 1);
    return TR_OK;
}

tr_status tr_channel_list_parse(const char *text, tr_channel_list *list, tr_error *error)
{
    char copy[TR_HOST_LIST_SIZE];

    snprintf(copy, sizeof copy, "%s", text);
    memset(list, 0, sizeof *list);

    char *item = tr_trim(copy);

    if (item[0] == '\0' || tr_names_match(item, "none")) {
        list->kind = item[0] ? TR_LIST_NONE : TR_LIST_DEFAULT;
        return TR_OK;
    }

    list->kind = TR_LIST_GIVEN;
    while (item) {
        char *const end = item_end(item);
        char *const next = *end ? end + 1 : NULL;

        if (list->count == TR_HOST_MAX_CHANNELS) {
            return tr_fail(error, TR_ERR_VALUE, "the list is too long; name at most %d channels",
                           TR_HOST_MAX_CHANNELS);
        }
        *end = '\0';
        TR_TRY(parse_channel(tr_trim(item), &list->channels[list->count++], error));
        item = next;
    }
    return TR_OK;
}

void tr_channel_list_fill(tr_channel_list *list, size_t count)
{
    if (list->kind == TR_LIST_DEFAULT) {
        for (list->count = 0; list->count < count; ++list->count) {
            list->channels[list->count].number = list->count + 1;
        }
    }
}

const char *tr_channel_list_first_port(const tr_channel_list *list)
{
    for (size_t i = 0; i < list->count; ++i) {
        if (list->channels[i].number == 0) {
            return list->channels[i].port;
        }
    }
    return NULL;
}

size_t tr_channel_list_highest(const tr_channel_list *list)
{
    size_t highest = 0;

    for (size_t i = 0; i < list->count; ++i) {
        highest = tr_max_size(highest, list->channels[i].number);
    }
    return highest;
}

bool tr_channel_list_has_repeat(const tr_channel_list *list)
{
    for (size_t i = 0; i < list->count; ++i) {
        for (size_t j = 0; j < i; ++j) {
            if (list->channels[i].number == list->channels[j].number &&
                strcmp(list->channels[i].port, list->channels[j].port) == 0) {
                return true;
            }
        }
    }
    return false;
}

void tr_channel_list_write(const tr_channel_list *list, char text[TR_HOST_LIST_SIZE])
{
    char written[TR_HOST_LIST_SIZE] = "";
    tr_channel_list again;

    for (size_t i = 0; i < list->count; ++i) {
        const size_t used = strlen(written);

        snprintf(written + used, sizeof written - used, "%s%s", i ? "," : "",
                 list->channels[i].port);
    }
    if (tr_channel_list_parse(written, &again, NULL) != TR_OK || again.kind != TR_LIST_GIVEN) {
        return;
    }
    for (size_t i = 0; i < list->count; ++i) {
        if (strcmp(again.channels[i].port, list->channels[i].port) != 0) {
            return;
        }
    }
    memcpy(text, written, sizeof written);
}

void tr_choices_add(char *choices, size_t size, const char *name)
{
    static const char MORE[] = " ...";
    const size_t used = strlen(choices);

    if (used > 0 && choices[used - 1] == '.') {
        return;
    }
    if (used + strlen(", ''") + strlen(name) + sizeof MORE > size) {
        snprintf(choices + used, size - used, "%s", MORE);
    } else {
        snprintf(choices + used, size - used, "%s'%s'", used ? ", " : "", name);
    }
}
