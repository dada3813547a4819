/* Each of these prints rows of the table. They run in a scratch folder, in a process of their own.
 */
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
void dense_rows(void);
void hall_row(void);
void silence_rows(void);
void growth_rows(void);

/* callback.c */
void callback_row(void);

/* delays.c */
void start_row(void);
void key_row(void);

/* offline.c */
void render_rows(void);
void analyze_row(void);
void deconvolve_row(void);

#endif
