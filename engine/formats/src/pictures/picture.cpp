#include "picture.hpp"

#include <cairo.h>
#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <numeric>

#include "ndevm/formats/write.hpp"
#include "ndevm/support/refuse.hpp"

namespace ndevm::formats {

// Each extreme vertex ends one brink on each axis, and sorting pairs them up.
std::vector<Trail> outline_of(const Shape& shape) {
  const std::vector<Coord> xy = shape.vertices().coordinates();
  const std::size_t count = shape.vertex_count();
  std::vector<std::size_t> by_row(count);
  std::iota(by_row.begin(), by_row.end(), 0);
  std::ranges::stable_sort(by_row, {}, [&](std::size_t vertex) { return xy[2 * vertex + 1]; });
  std::vector<std::size_t> across(count);
  for (std::size_t rank = 0; rank < count; ++rank) across[by_row[rank]] = by_row[rank ^ 1];

  std::vector<Trail> loops;
  std::vector<bool> drawn(count);
  for (std::size_t start = 0; start < count; ++start) {
    if (drawn[start]) continue;
    Trail& loop = loops.emplace_back();
    for (std::size_t at = start; !drawn[at]; at = across[at ^ 1]) {
      drawn[at] = drawn[at ^ 1] = true;
      for (const std::size_t end : {at, at ^ 1}) loop.push_back({xy[2 * end], xy[2 * end + 1]});
    }
    loop.push_back(loop.front());
  }
  return loops;
}

std::string svg_of(const Picture& picture) {
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" viewBox="{}">)"
      "\n<g{} fill-rule=\"evenodd\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n",
      picture.pixels[0], picture.pixels[1], fmt::join(picture.frame, " "),
      picture.facing == Facing::second_up    ? " transform=\"scale(1 -1)\""
      : picture.facing == Facing::first_down ? " transform=\"matrix(0 1 1 0 0 0)\""
                                             : "");
  const auto number = [&](Coord value) { return to_decimal(value, picture.decimals); };
  for (const Mark& mark : picture.marks) {
    svg += mark.fill ? fmt::format(R"(<path fill="#{:06x}")", *mark.fill) : R"(<path fill="none")";
    if (mark.stroke) {
      svg += fmt::format(R"( stroke="#{:06x}" stroke-width="{:.3g}")", *mark.stroke, mark.width);
    }
    svg += mark.unites ? R"( fill-rule="nonzero" d=")" : R"( d=")";
    for (const Trail& trail : mark.trails) {
      for (std::size_t at = 0; at < trail.size(); ++at) {
        const auto [x, y] = trail[at];
        svg += at == 0                 ? 'M' + number(x) + ' ' + number(y)
               : x == trail[at - 1][0] ? 'V' + number(y)
               : y == trail[at - 1][1] ? 'H' + number(x)
                                       : 'L' + number(x) + ' ' + number(y);
      }
      if (mark.fill) svg += 'Z';
    }
    svg += "\"/>\n";
  }
  for (const auto& [start, colour, text] : picture.captions) {
    svg += fmt::format(
        "<text x=\"{}\" y=\"{}\" fill=\"#{:06x}\" font-family=\"sans-serif\" "
        "font-size=\"{}\">{}</text>\n",
        start[0], start[1], colour, Picture::caption_size, text);
  }
  return svg + "</g>\n</svg>\n";
}

std::string png_of(const Picture& picture) {
  const std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)> surface(
      cairo_image_surface_create(CAIRO_FORMAT_RGB24, 2 * picture.pixels[0], 2 * picture.pixels[1]),
      cairo_surface_destroy);
  const std::unique_ptr<cairo_t, void (*)(cairo_t*)> owner(cairo_create(surface.get()),
                                                           cairo_destroy);
  cairo_t* const pen = owner.get();
  const auto dip = [&](Colour rgb) {
    cairo_set_source_rgb(pen, (rgb >> 16) / 255.0, (rgb >> 8 & 255) / 255.0, (rgb & 255) / 255.0);
  };
  dip(0xffffff);
  cairo_paint(pen);
  const double scale = 2 * picture.pixels[0] / picture.frame[2];
  cairo_scale(pen, scale, scale);
  cairo_set_line_cap(pen, CAIRO_LINE_CAP_ROUND);
  cairo_set_line_join(pen, CAIRO_LINE_JOIN_ROUND);
  for (const Mark& mark : picture.marks) {
    for (const Trail& trail : mark.trails) {
      cairo_new_sub_path(pen);
      for (const auto& [x, y] : trail) cairo_line_to(pen, x, y);
      if (mark.fill) cairo_close_path(pen);
    }
    if (mark.fill) {
      dip(*mark.fill);
      cairo_set_fill_rule(pen, mark.unites ? CAIRO_FILL_RULE_WINDING : CAIRO_FILL_RULE_EVEN_ODD);
      cairo_fill_preserve(pen);
    }
    if (mark.stroke) {
      dip(*mark.stroke);
      cairo_set_line_width(pen, mark.width);
      cairo_stroke(pen);
    }
    cairo_new_path(pen);
  }
  cairo_set_font_size(pen, Picture::caption_size);
  for (const auto& [start, colour, text] : picture.captions) {
    dip(colour);
    cairo_move_to(pen, start[0], start[1]);
    cairo_show_text(pen, text.c_str());
  }
  std::string png;
  const auto append = [](void* to, const unsigned char* bytes, unsigned count) {
    static_cast<std::string*>(to)->append(bytes, bytes + count);
    return CAIRO_STATUS_SUCCESS;
  };
  for (const cairo_status_t status :
       {cairo_status(pen), cairo_surface_write_to_png_stream(surface.get(), append, &png)}) {
    if (status != CAIRO_STATUS_SUCCESS) refuse("no PNG: {}", cairo_status_to_string(status));
  }
  return png;
}

}  // namespace ndevm::formats
