#include "tui/list.h"

#include "tui/event.h"

static int distance_of(const tr_list *list, int key)
{
    const int page = list->rows > 1 ? list->rows - 1 : 1;

    switch (key) {
    case TR_KEY_UP:
    case TR_WHEEL_UP:
    case 'k':
        return -1;
    case TR_KEY_DOWN:
    case TR_WHEEL_DOWN:
    case 'j':
        return 1;
    case TR_KEY_PAGE_UP:
        return -page;
    case TR_KEY_PAGE_DOWN:
        return page;
    case TR_KEY_HOME:
        return -list->count - 1;
    case TR_KEY_END:
        return list->count + 1;
    default:
        return 0;
    }
}

bool tr_list_move(tr_list *list, int key)
{
    const int distance = distance_of(list, key);

    list->chosen = tr_clamp_int(list->chosen + distance, 0, list->count - 1);
    return distance != 0;
}

bool tr_list_scroll(tr_list *list, int key)
{
    const int distance = distance_of(list, key == ' ' ? TR_KEY_PAGE_DOWN : key);

    list->top = tr_clamp_int(list->top + distance, 0, list->count - list->rows);
    return distance != 0;
}

void tr_list_reveal(tr_list *list, int rows)
{
    const int margin = rows > 2;

    list->rows = rows;
    list->top = tr_clamp_int(list->top, list->chosen + margin - rows + 1, list->chosen - margin);
    list->top = tr_clamp_int(list->top, 0, list->count - rows);
}

void tr_list_draw_scroll_bar(tr_page *page, tr_rect box, tr_list *list)
{
    const int hidden = list->count - list->rows;
    tr_rect track = tr_rect_inset(tr_cut_right(&box, 1), 0, 1);

    list->top = tr_clamp_int(list->top, 0, hidden);
    if (hidden > 0) {
        const int length = tr_clamp_int(track.height * list->rows / list->count, 1, track.height);

        tr_cut_top(&track, (track.height - length) * list->top / hidden);
        tr_page_fill(page, tr_cut_top(&track, length), L'┃', TR_STYLE_PLAIN);
    }
}
