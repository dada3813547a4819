#include "tui/terminal.h"

#include "base/maths.h"

#include <curses.h>
#include <langinfo.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <term.h>
#include <unistd.h>

/* xterm's mode 1002 reports the mouse while a button is down; terminfo asks only for clicks. */
#define DRAG_REPORTS_ON "\033[?1002h"
#define DRAG_REPORTS_OFF "\033[?1002l"

enum {
    ESCAPE_WAIT_MS = 25,
    OWN_COLOUR = -1,
    MANY_COLOURS = 256,
};

/* Of 256 colours, these are mid tones, which read on black and on white. */
enum {
    AZURE = 32,
    GREEN = 34,
    AMBER = 172,
    RED = 196,
    GREY = 244,
};

typedef struct {
    attr_t attributes;
    short of_many;
    short of_eight;
} look;

static const look looks[TR_STYLES] = {
    [TR_STYLE_PLAIN] = {A_NORMAL, OWN_COLOUR, OWN_COLOUR},
    [TR_STYLE_STRONG] = {A_BOLD, OWN_COLOUR, OWN_COLOUR},
    [TR_STYLE_FAINT] = {A_DIM, GREY, OWN_COLOUR},
    [TR_STYLE_ACCENT] = {A_NORMAL, AZURE, COLOR_CYAN},
    [TR_STYLE_FOCUS] = {A_BOLD, AZURE, COLOR_CYAN},
    [TR_STYLE_GOOD] = {A_NORMAL, GREEN, COLOR_GREEN},
    [TR_STYLE_WARNING] = {A_NORMAL, AMBER, COLOR_MAGENTA},
    [TR_STYLE_ALARM] = {A_BOLD, RED, COLOR_RED},
    [TR_STYLE_LIT] = {A_REVERSE | A_BOLD, AZURE, COLOR_CYAN},
    [TR_STYLE_LIT_GOOD] = {A_REVERSE | A_BOLD, GREEN, COLOR_GREEN},
    [TR_STYLE_LIT_WARNING] = {A_REVERSE | A_BOLD, AMBER, COLOR_MAGENTA},
    [TR_STYLE_LIT_ALARM] = {A_REVERSE | A_BOLD, RED, COLOR_RED},
};

static const int key_codes[][2] = {
    {KEY_UP, TR_KEY_UP},
    {KEY_DOWN, TR_KEY_DOWN},
    {KEY_LEFT, TR_KEY_LEFT},
    {KEY_RIGHT, TR_KEY_RIGHT},
    {KEY_SLEFT, TR_KEY_SHIFT_LEFT},
    {KEY_SRIGHT, TR_KEY_SHIFT_RIGHT},
    {KEY_PPAGE, TR_KEY_PAGE_UP},
    {KEY_NPAGE, TR_KEY_PAGE_DOWN},
    {KEY_HOME, TR_KEY_HOME},
    {KEY_END, TR_KEY_END},
    {KEY_DC, TR_KEY_DELETE},
    {KEY_BTAB, TR_KEY_BACK_TAB},
    {KEY_BACKSPACE, TR_KEY_BACKSPACE},
    {TR_CTRL('h'), TR_KEY_BACKSPACE},
    {KEY_ENTER, TR_KEY_ENTER},
    {'\r', TR_KEY_ENTER},
    {KEY_F(1), '?'},
    {KEY_RESIZE, TR_KEY_NONE},
};

static struct {
    SCREEN *curses;
    bool ascii;
    bool has_mouse;
    bool button_down;
    bool is_spoilt;               /* by a resize, even back to the same size, or as Ctrl-L says */
    attr_t attributes[TR_STYLES]; /* with their colour pairs */
    struct sigaction suspend_before;
    tr_page shown; /* what curses has been given */
} terminal;

tr_status tr_terminal_check(tr_error *error)
{
    int found = 0;

    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO)) {
        return tr_fail(error, TR_ERR_VALUE,
                       "the screen needs a terminal, and standard %s is not one; add --headless "
                       "to play without the screen",
                       isatty(STDIN_FILENO) ? "output" : "input");
    }

    const bool known = setupterm(NULL, STDOUT_FILENO, &found) == OK;
    const bool capable = known && cursor_address;

    if (known) {
        del_curterm(cur_term);
    }
    if (!capable) {
        return tr_fail(error, TR_ERR_VALUE,
                       "the screen cannot be drawn on a terminal of type '%s'; try TERM=xterm, or "
                       "add --headless to play without the screen",
                       getenv("TERM") ? getenv("TERM") : "");
    }
    return TR_OK;
}

/* Only the foreground is ever set, so the user's own background stays. */
static void choose_looks(void)
{
    const char *const no_colour = getenv("NO_COLOR");
    const bool coloured = !(no_colour && *no_colour) && has_colors() && start_color() == OK &&
                          use_default_colors() == OK;

    for (int style = 0; style < TR_STYLES; ++style) {
        const look *const wanted = &looks[style];
        const short *const colour = COLORS == MANY_COLOURS ? &wanted->of_many : &wanted->of_eight;
        const bool painted =
            coloured && *colour != OWN_COLOUR && init_pair((short)style, *colour, OWN_COLOUR) == OK;

        terminal.attributes[style] =
            painted ? (wanted->attributes & ~A_DIM) | COLOR_PAIR(style) : wanted->attributes;
    }
}

/* Not through stdout, whose error flag would make a closed terminal look like a failed result. */
static void send_to_mouse(const char *request)
{
    if (terminal.has_mouse) {
        dprintf(STDOUT_FILENO, "%s", request);
    }
}

tr_status tr_terminal_open(tr_error *error)
{
    TR_TRY(tr_terminal_check(error));

    /* A stopped client stalls the sound server, and so every other program on it. */
    sigaction(SIGTSTP, &(const struct sigaction){.sa_handler = SIG_IGN}, &terminal.suspend_before);

    /* The stream stdout may be left to plug-ins. */
    static FILE *output;

    output = output ? output : fdopen(STDOUT_FILENO, "w");
    terminal.curses = output ? newterm(NULL, output, stdin) : NULL;
    if (!terminal.curses) {
        sigaction(SIGTSTP, &terminal.suspend_before, NULL);
        return tr_fail(error, TR_ERR_DEVICE, "the terminal cannot be set up; try --headless");
    }

    /* The Linux console speaks UTF-8, but its usual fonts have no Braille. */
    terminal.ascii = strcmp(nl_langinfo(CODESET), "UTF-8") != 0 || strcmp(termname(), "linux") == 0;
    raw();
    noecho();
    nonl();
    keypad(stdscr, TRUE);
    nodelay(stdscr, TRUE);
    typeahead(-1);
    if (!getenv("ESCDELAY")) {
        set_escdelay(ESCAPE_WAIT_MS);
    }
    choose_looks();
    mouseinterval(0);
    terminal.has_mouse = mousemask(ALL_MOUSE_EVENTS | REPORT_MOUSE_POSITION, NULL) != 0;
    refresh();
    send_to_mouse(DRAG_REPORTS_ON);
    return TR_OK;
}

void tr_terminal_close(void)
{
    send_to_mouse(DRAG_REPORTS_OFF);
    flushinp();
    endwin();
    delscreen(terminal.curses);
    tr_page_free(&terminal.shown);
    sigaction(SIGTSTP, &terminal.suspend_before, NULL);
}

tr_status tr_terminal_start_page(tr_page *page, tr_error *error)
{
    if (terminal.is_spoilt || !terminal.shown.cells || terminal.shown.width != COLS ||
        terminal.shown.height != LINES) {
        TR_TRY(tr_page_start(&terminal.shown, COLS, LINES, error));
        clear();
        terminal.is_spoilt = false;
    }
    page->ascii = terminal.ascii;
    return tr_page_start(page, COLS, LINES, error);
}

static void send_row(const tr_cell *cells, int count, int y)
{
    for (int x = 0; x < count; ++x) {
        const tr_cell *const cell = &cells[x];
        const wchar_t code = terminal.ascii ? tr_ascii_stand_in(cell) : cell->code;
        const wchar_t codes[] = {wcwidth(code) < 0 ? L'?' : code, cell->mark, 0};
        const attr_t shown = terminal.attributes[cell->style];
        cchar_t glyph;

        if (code != 0 && setcchar(&glyph, codes, shown, (short)PAIR_NUMBER(shown), NULL) == OK) {
            mvadd_wch(y, x, &glyph);
        }
    }
}

void tr_terminal_show(const tr_page *page)
{
    const size_t row_size = (size_t)page->width * sizeof(tr_cell);

    for (int y = 0; y < page->height && page->width > 0; ++y) {
        const tr_cell *const wanted = tr_page_cell(page, 0, y);
        tr_cell *const shown = tr_page_cell(&terminal.shown, 0, y);

        if (memcmp(wanted, shown, row_size) != 0) {
            send_row(wanted, page->width, y);
            memcpy(shown, wanted, row_size);
        }
    }
    curs_set(!tr_rect_empty(page->cursor));
    move(page->cursor.y, page->cursor.x);
    refresh();
}

static tr_event read_mouse(const tr_page *page)
{
    MEVENT mouse;
    int key = TR_KEY_NONE;

    if (getmouse(&mouse) != OK) {
        return (tr_event){.key = key};
    }

    if (mouse.bstate & (BUTTON4_PRESSED | BUTTON5_PRESSED)) {
        key = mouse.bstate & BUTTON4_PRESSED ? TR_WHEEL_UP : TR_WHEEL_DOWN;
    } else if (mouse.bstate & BUTTON1_PRESSED) {
        key = TR_MOUSE_PRESS;
        terminal.button_down = true;
    } else if (mouse.bstate & BUTTON1_RELEASED) {
        key = TR_MOUSE_RELEASE;
        terminal.button_down = false;
    } else if (terminal.button_down) {
        key = TR_MOUSE_DRAG;
    }
    return (tr_event){key, mouse.x, tr_page_spot_at(page, mouse.x, mouse.y)};
}

static int key_of(int code)
{
    for (size_t i = 0; i < TR_COUNT(key_codes); ++i) {
        if (key_codes[i][0] == code) {
            return key_codes[i][1];
        }
    }
    return code < KEY_MIN ? code : TR_KEY_OTHER;
}

static int next_code(void)
{
    const int code = getch();

    terminal.is_spoilt |= code == KEY_RESIZE || code == TR_CTRL('l');
    return code;
}

/* Swallows the rest of a key that terminfo does not know, whose letters would act as keys. */
static int read_after_escape(void)
{
    int code = next_code();

    if (code != '[' && code != 'O') {
        if (code != ERR) {
            ungetch(code);
        }
        return TR_KEY_ESCAPE;
    }
    do {
        code = next_code();
    } while (code >= ' ' && code < '@');

    /* Arrows, from a terminal that is not in the mode that terminfo expects. */
    static const int arrows[] = {TR_KEY_UP, TR_KEY_DOWN, TR_KEY_RIGHT, TR_KEY_LEFT};

    return code >= 'A' && code <= 'D' ? arrows[code - 'A'] : TR_KEY_OTHER;
}

bool tr_terminal_read(const tr_page *page, tr_event *event)
{
    const int code = next_code();

    if (code == KEY_MOUSE) {
        *event = read_mouse(page);
    } else {
        *event = (tr_event){.key = code == TR_KEY_ESCAPE ? read_after_escape() : key_of(code)};
    }
    return code != ERR;
}

bool tr_terminal_takes_output(void)
{
    return poll(&(struct pollfd){STDOUT_FILENO, POLLOUT, 0}, 1, 0) > 0;
}
