/* Bars that show an amount: sliders, progress, and peak meters. */
#ifndef TR_TUI_DRAW_GAUGES_H
#define TR_TUI_DRAW_GAUGES_H

#include "tui/draw/page.h"

#define TR_METER_FLOOR_DB (-60.0)

/* `position` is from 0 to 1. tr_slider_position is the inverse, for a click in column `x`. */
void tr_slider_draw(tr_page *page, tr_rect area, double position, tr_style style);
double tr_slider_position(tr_rect area, int x);

void tr_progress_draw(tr_page *page, tr_rect area, double done, tr_style style);

/* It rises at once, falls slowly, and holds its highest level and a clip for a while. */
typedef struct {
    double level_db;
    double hold_db;
    double hold_left_s;
    double clip_left_s;
} tr_peak_meter;

tr_peak_meter tr_peak_meter_at_rest(void);

/* `peak` is the highest sample in the last `elapsed_s`; 1 is full scale. */
void tr_peak_meter_feed(tr_peak_meter *meter, float peak, double elapsed_s);

/* The higher of two, for one bar that stands for both sides. */
tr_peak_meter tr_peak_meter_join(const tr_peak_meter *a, const tr_peak_meter *b);

/* One row: the label, the bar, the held level in figures, and the clip light. */
void tr_peak_meter_draw(tr_page *page, tr_rect area, const char *label, const tr_peak_meter *meter);

#endif
