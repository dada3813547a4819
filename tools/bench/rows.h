/* Each of these prints rows of the table, in a scratch folder and a process of its own. */
#ifndef TR_BENCH_ROWS_H
#define TR_BENCH_ROWS_H

enum {
    SHORT_PERIOD = 64,
    LONG_PERIOD = 256,
};

/* The path of the tailroom program. */
const char *program(void);

/* cost.c */
void live_rows(void);
void mono_row(void);
void dense_rows(void);
void preset_rows(void);
void silence_rows(void);
void growth_rows(void);

/* callback.c */
void callback_row(void);

/* song.c */
void song_row(void);

/* delays.c */
void start_row(void);
void turn_rows(void);

/* offline.c */
void render_rows(void);
void analyze_row(void);
void deconvolve_row(void);

#endif
