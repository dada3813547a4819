#include "report/plot/canvas.h"

#include "base/maths.h"
#include "base/names.h"
#include "base/printable.h"
#include "files/text/output_file.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <string.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>

/* Fontconfig holds its settings by offsets, which the leak checker cannot follow. */
const char *__lsan_default_suppressions(void)
{
    return "leak:libfontconfig\n";
}
#endif

enum {
    FORMAT_PNG,
    FORMAT_SVG,
    FORMAT_PDF,
};

static const char *const EXTENSIONS[] = {"png", "svg", "pdf", NULL};
static const char ELLIPSIS[] = "…";
static const double PIXELS_PER_POINT = 3.0;
static const double TALLEST_PIXELS = 32000.0; /* cairo's limit is just over this */
static const double CAPITAL_HEIGHT = 0.73;    /* of the type's size */
static const double MARKER_RADIUS = 2.4;

static tr_status format_of(const char *path, size_t *format, tr_error *error)
{
    if (tr_choice_parse(tr_path_extension(path), EXTENSIONS, format, NULL) != TR_OK) {
        return tr_fail(error, TR_ERR_VALUE,
                       "cannot plot to %s: the name must end in .png, .svg or .pdf", path);
    }
    return TR_OK;
}

tr_status tr_plot_check(const char *path, bool force, tr_error *error)
{
    size_t format = FORMAT_PNG;

    TR_TRY(format_of(path, &format, error));
    return tr_output_check(path, force, error);
}

static cairo_status_t write_bytes(void *context, const unsigned char *bytes, unsigned size)
{
    tr_output *const output = context;

    return output->failure || !tr_output_write(output, bytes, size) ? CAIRO_STATUS_WRITE_ERROR
                                                                    : CAIRO_STATUS_SUCCESS;
}

static cairo_surface_t *new_surface(size_t format, double height, tr_output *to)
{
    if (format == FORMAT_SVG) {
        return cairo_svg_surface_create_for_stream(write_bytes, to, TR_PAGE_WIDTH, height);
    }
    if (format == FORMAT_PDF) {
        return cairo_pdf_surface_create_for_stream(write_bytes, to, TR_PAGE_WIDTH, TR_PAGE_HEIGHT);
    }

    const double scale = fmin(PIXELS_PER_POINT, TALLEST_PIXELS / height);
    cairo_surface_t *const image = cairo_image_surface_create(
        CAIRO_FORMAT_RGB24, (int)(scale * TR_PAGE_WIDTH), (int)(scale * height));

    cairo_surface_set_device_scale(image, scale, scale);
    return image;
}

/* Type is laid out alike in every format, whatever the desktop's settings. */
static cairo_t *new_context(cairo_surface_t *surface)
{
    cairo_t *const cr = cairo_create(surface);
    cairo_font_options_t *const options = cairo_font_options_create();

    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_set_font_options(cr, options);
    cairo_font_options_destroy(options);

    cairo_set_line_join(cr, CAIRO_LINE_JOIN_BEVEL);
    tr_canvas_use(cr, (tr_plot_pen){.colour = TR_PAPER});
    cairo_paint(cr);
    return cr;
}

/* Destroys the surface. With an output, a PNG image is written to it first. */
static tr_status draw_on(cairo_surface_t *surface, tr_paper *paper, tr_drawing *draw,
                         const void *subject, tr_output *output, tr_error *error)
{
    paper->cr = new_context(surface);

    const tr_status status = draw(paper, subject, error);
    cairo_status_t drawn = cairo_status(paper->cr);

    cairo_destroy(paper->cr);
    if (!drawn && output && cairo_surface_get_type(surface) == CAIRO_SURFACE_TYPE_IMAGE) {
        drawn = cairo_surface_write_to_png_stream(surface, write_bytes, output);
    }
    cairo_surface_finish(surface);
    drawn = drawn ? drawn : cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    if (status == TR_OK && drawn && output && !output->failure) {
        return tr_fail(error, TR_ERR_FILE, "cannot draw %s: %s", output->name,
                       cairo_status_to_string(drawn));
    }
    return status;
}

tr_status tr_canvas_write(const char *path, bool force, const char *title, tr_drawing *draw,
                          const void *subject, tr_error *error)
{
    tr_output *output;
    size_t format = FORMAT_PNG;

    TR_TRY(format_of(path, &format, error));

    tr_paper draft = {.title = title, .has_pages = format == FORMAT_PDF, .is_draft = true};

    TR_TRY(draw_on(cairo_image_surface_create(CAIRO_FORMAT_RGB24, 1, 1), &draft, draw, subject,
                   NULL, error));
    TR_TRY(tr_output_open(path, force, &output, error));

    tr_paper paper = {.title = title, .has_pages = draft.has_pages, .pages = draft.page};
    const tr_status status =
        draw_on(new_surface(format, draft.y, output), &paper, draw, subject, output, error);

    if (status != TR_OK) {
        tr_output_abort(output);
        return status;
    }
    return tr_output_finish(output, error);
}

tr_box tr_box_cell(tr_box box, size_t rows, size_t columns, size_t index)
{
    const size_t row = index / columns;
    const double width = box.width / (double)columns;
    const double height = box.height / (double)rows;

    return (tr_box){box.x + (double)(index % columns) * width, box.y + (double)row * height, width,
                    height};
}

static double primary(uint32_t colour, unsigned byte)
{
    return (double)(colour >> (CHAR_BIT * byte) & UINT8_MAX) / UINT8_MAX;
}

void tr_canvas_use(cairo_t *cr, tr_plot_pen pen)
{
    static const double dashes[][2] = {
        [TR_DASH_LONG] = {7.0, 2.5}, [TR_DASH_SHORT] = {3.2, 2.0}, [TR_DASH_DOTS] = {1.0, 1.6}};

    cairo_set_source_rgba(cr, primary(pen.colour, 2), primary(pen.colour, 1),
                          primary(pen.colour, 0), 1.0 - pen.transparency);
    cairo_set_line_width(cr, pen.width);
    cairo_set_dash(cr, dashes[pen.dash], pen.dash == TR_DASH_NONE ? 0 : 2, 0.0);
}

void tr_canvas_line(cairo_t *cr, tr_plot_pen pen, double x0, double y0, double x1, double y1)
{
    tr_canvas_use(cr, pen);
    cairo_move_to(cr, x0, y0);
    cairo_line_to(cr, x1, y1);
    cairo_stroke(cr);
}

void tr_canvas_marker(cairo_t *cr, tr_plot_pen pen, double x, double y)
{
    const double r = MARKER_RADIUS;

    switch (pen.marker) {
    case TR_MARKER_NONE:
        return;
    case TR_MARKER_CIRCLE:
        cairo_arc(cr, x, y, r, 0.0, 2.0 * M_PI);
        break;
    case TR_MARKER_SQUARE:
        cairo_rectangle(cr, x - 0.85 * r, y - 0.85 * r, 1.7 * r, 1.7 * r);
        break;
    case TR_MARKER_TRIANGLE:
        cairo_move_to(cr, x, y - 1.2 * r);
        cairo_line_to(cr, x + 1.1 * r, y + 0.7 * r);
        cairo_line_to(cr, x - 1.1 * r, y + 0.7 * r);
        break;
    }
    cairo_close_path(cr);
    tr_canvas_use(cr, (tr_plot_pen){.colour = pen.hollow ? TR_PAPER : pen.colour});
    cairo_fill_preserve(cr);
    tr_canvas_use(cr, (tr_plot_pen){.colour = pen.colour, .width = 0.9});
    cairo_stroke(cr);
}

/* cairo gives up on the whole page at U+FDD0 to U+FDEF, and at the last two of any plane. */
static void hide_noncharacters(char *text)
{
    for (size_t length; (length = tr_utf8_length(text)) > 0; text += length) {
        const unsigned char *const bytes = (const unsigned char *)text;
        const bool in_gap =
            bytes[0] == 0xef && bytes[1] == 0xb7 && bytes[2] >= 0x90 && bytes[2] <= 0xaf;
        const bool ends_plane = length >= 3 && (bytes[length - 3] & 0x0f) == 0x0f &&
                                bytes[length - 2] == 0xbf && bytes[length - 1] >= 0xbe;

        if (in_gap || ends_plane) {
            memset(text, '?', length);
        }
    }
}

static double width_of(cairo_t *cr, const char *text)
{
    cairo_text_extents_t extents;

    cairo_text_extents(cr, text, &extents);
    return extents.x_advance;
}

/* `text` has room before it for the ellipsis. */
static const char *shortened(cairo_t *cr, char *text, double most_width)
{
    if (most_width <= 0.0 || width_of(cr, text) <= most_width) {
        return text;
    }

    const double text_width = most_width - width_of(cr, ELLIPSIS);

    while (*text && width_of(cr, text) > text_width) {
        text += tr_utf8_length(text);
    }
    return memcpy(text - strlen(ELLIPSIS), ELLIPSIS, sizeof ELLIPSIS - 1);
}

static double set_text(cairo_t *cr, tr_type type, double x, double y, const char *text, bool seen)
{
    char storage[sizeof ELLIPSIS + PATH_MAX];
    char *const safe = storage + sizeof ELLIPSIS;

    tr_printable(text, safe, PATH_MAX);
    hide_noncharacters(safe);

    cairo_save(cr);
    cairo_select_font_face(cr, "sans-serif", CAIRO_FONT_SLANT_NORMAL,
                           type.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cr, type.size);

    const char *const shown = shortened(cr, safe, type.most_width);
    const double width = width_of(cr, shown);

    tr_canvas_use(cr, (tr_plot_pen){.colour = type.colour});
    cairo_translate(cr, x, y);
    cairo_rotate(cr, type.upright ? -M_PI_2 : 0.0);
    cairo_move_to(cr, -type.anchor * width, 0.5 * CAPITAL_HEIGHT * type.size);
    cairo_show_text(cr, seen ? shown : "");
    cairo_new_path(cr);
    cairo_restore(cr);
    return width;
}

double tr_canvas_text(cairo_t *cr, tr_type type, double x, double y, const char *text)
{
    return set_text(cr, type, x, y, text, true);
}

double tr_canvas_width(cairo_t *cr, tr_type type, const char *text)
{
    return set_text(cr, type, 0.0, 0.0, text, false);
}
