#include "raster.h"

#include "vector.h"

#include <spng.h>
#include <stdlib.h>

enum { SHADES = 96, MOST_PIXELS = 512, ENCODER_BYTES = 1 << 20 };

static void append_base64(pp_buffer *out, const unsigned char *bytes, size_t size) {
  static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  for (size_t at = 0; at < size; at += 3) {
    uint32_t bits = 0;
    char text[4];
    for (size_t k = 0; k < 3; k++) bits = bits << 8 | (at + k < size ? bytes[at + k] : 0U);
    for (size_t k = 0; k < 4; k++)
      text[k] = (char)(at + k <= size ? DIGITS[bits >> (18 - 6 * k) & 63] : '=');
    pp_append(out, text, sizeof text);
  }
}

/* The palette is in the order of the values, so PNG's filters suit its indices too. */
static void append_png(pp_buffer *out, const unsigned char *pixels, size_t width, size_t height) {
  struct spng_ihdr header = {(uint32_t)width, (uint32_t)height, 8,
                             .color_type = SPNG_COLOR_TYPE_INDEXED};
  struct spng_plte palette = {.n_entries = SHADES};
  for (int k = 0; k < SHADES; k++) {
    const unsigned colour = pp_shade((k + 0.5) / (double)SHADES);
    palette.entries[k] = (struct spng_plte_entry){(uint8_t)(colour >> 16), (uint8_t)(colour >> 8),
                                                  (uint8_t)colour, 255};
  }
  if (!pp_reserve(out->context, ENCODER_BYTES)) return;
  spng_ctx *encoder = spng_ctx_new(SPNG_CTX_ENCODER);
  int error =
      !encoder || spng_set_option(encoder, SPNG_ENCODE_TO_BUFFER, 1) ||
      spng_set_option(encoder, SPNG_FILTER_CHOICE, SPNG_FILTER_CHOICE_ALL) ||
      spng_set_ihdr(encoder, &header) || spng_set_plte(encoder, &palette) ||
      spng_encode_image(encoder, pixels, width * height, SPNG_FMT_PNG, SPNG_ENCODE_FINALIZE);
  size_t size = 0;
  unsigned char *png = error ? NULL : spng_get_png_buffer(encoder, &size, &error);
  if (png)
    append_base64(out, png, size);
  else
    pp_context_halt(out->context, PP_HALT_MEMORY);
  free(png);
  spng_ctx_free(encoder);
  pp_unreserve(out->context, ENCODER_BYTES);
}

static size_t nearest(size_t pixel, size_t pixels, size_t count) {
  return pixels > 1 ? (pixel * (count - 1) + (pixels - 1) / 2) / (pixels - 1) : 0;
}

void pp_chart_raster(pp_chart *chart, const pp_raster *raster) {
  pp_axis scale = pp_axis_new(NULL, false);
  pp_axis_include(&scale, raster->values, raster->columns * raster->rows);
  if (scale.min > 0 && scale.min < scale.max / (double)SHADES) scale.min = 0;
  pp_chart_colour_bar(chart, &scale);
  const size_t width = raster->columns < MOST_PIXELS ? raster->columns : MOST_PIXELS;
  const size_t height = raster->rows < MOST_PIXELS ? raster->rows : MOST_PIXELS;
  unsigned char *pixels = pp_alloc(chart->svg.context, width, height);
  if (!pixels || !pp_spend(chart->svg.context, (int64_t)(16 * width * height))) return;
  for (size_t y = 0; y < height; y++) {
    const double *row =
        raster->values + nearest(height - 1 - y, height, raster->rows) * raster->columns;
    for (size_t x = 0; x < width; x++) {
      const double share = pp_axis_share(&scale, row[nearest(x, width, raster->columns)]);
      pixels[y * width + x] = (unsigned char)pp_min(pp_max(share * (double)SHADES, 0), SHADES - 1);
    }
  }
  /* The view runs from the centre of the first pixel to that of the last. */
  pp_appendf(&chart->svg,
             "<svg x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\" viewBox=\"0.5 %s %zu %zu\" "
             "preserveAspectRatio=\"none\"><image width=\"%zu\" height=\"%zu\" "
             "href=\"data:image/png;base64,",
             pp_rounded(chart->left, 5).text, pp_rounded(chart->top, 5).text,
             pp_rounded(chart->right - chart->left, 5).text,
             pp_rounded(chart->bottom - chart->top, 5).text, height > 1 ? "0.5" : "0", width - 1,
             height - (height > 1), width, height);
  append_png(&chart->svg, pixels, width, height);
  pp_append_text(&chart->svg, "\"/></svg>\n");
  pp_free(chart->svg.context, pixels);
}
