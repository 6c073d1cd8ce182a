#include "tiff_stack.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>
#include <pugixml.hpp>

#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "world.hpp"

namespace ndevm::formats {
namespace {

void add_axis(TiffStack& stack, AxisKind kind, std::size_t size) {
  if (size == 0) refuse("its description has an axis of size 0");
  if (size > 1) stack.axes.push_back({kind, size});
}

AxisKind kind_of_letter(char letter) {
  if (letter == 'T') return AxisKind::frames;
  return letter == 'C' || letter == 'S' || letter == 'E' ? AxisKind::channels : AxisKind::space;
}

std::string plain_unit(std::string_view name) {
  if (contains({"pixel", "pixels", "null"}, lower_case(name))) return {};
  // ImageJ escapes what is not ASCII as JSON does, and its early versions wrote Latin-1.
  const auto text = nlohmann::json::parse(fmt::format("\"{}\"", name), nullptr, false);
  if (text.is_string()) return short_unit_name(text.get<std::string>());
  return name == "\xB5m" ? "um" : std::string(name);
}

/// In the stack's unit; 0 if it is no length or cannot be converted.
double stack_spacing(const TiffStack& stack, double length, std::string_view unit_name) {
  length *= unit_ratio(plain_unit(unit_name), stack.unit).value_or(0);
  return std::isnormal(length) ? std::abs(length) : 0;
}

/// libtiff gives a resolution as a float, so a spacing of 0.3 would come back as 0.30000001.
double spacing_of_resolution(double resolution) {
  const double spacing = 1 / resolution;
  for (int digits = 1; digits < 9; ++digits) {
    const double rounded =
        parse_number<double>(fmt::format("{:.{}g}", spacing, digits)).value_or(0);
    if (std::abs(rounded - spacing) <= 1.5e-7 * spacing) return rounded;
  }
  return spacing;
}

/// SCIFIO, which saves for ImageJ2, lists its axes in the order of the pages, with their scales.
void describe_scifio(TiffStack& stack, std::map<std::string_view, std::string_view>& fields,
                     const PageFormat& page) {
  stack.axes.clear();
  for (std::string_view name; !(name = take_word(fields["axes"], ",")).empty();) {
    const auto size = parse_number<std::size_t>(take_word(fields["lengths"], ","));
    const auto scale = parse_number<double>(take_word(fields["scales"], ","));
    const std::string_view unit = take_word(fields["units"], ",");
    if (!size) refuse("its SCIFIO description has no length for the axis {}", excerpt(name));
    if (name == "X") stack.unit = plain_unit(unit);
    const std::size_t axis = name.size() == 1 ? std::string_view("XYZ").find(name) : 3;
    if (axis < 3) stack.spacing[axis] = stack_spacing(stack, scale.value_or(0), unit);
    if (axis < 2 || (name == "Channel" && size == page.samples)) continue;
    add_axis(stack, kind_of_letter(name[0]), *size);
  }
  const auto is_stated = [](double step) { return step != 0 && step != 1; };
  if (stack.unit.empty() && std::ranges::none_of(stack.spacing, is_stated)) stack.spacing = {};
}

TiffStack describe_imagej(const TiffFacts& facts) {
  std::map<std::string_view, std::string_view> fields;
  for (std::string_view rest = facts.description; !rest.empty();) {
    std::string_view line = take_word(rest, "\r\n");
    const std::string_view key = take_word(line, "=");
    if (!line.empty()) fields[key] = trim(line.substr(1));
  }
  const auto number = [&]<class Number>(std::string_view key, Number fallback) {
    if (!fields.contains(key)) return fallback;
    const auto value = parse_number<Number>(fields.at(key));
    if (!value) refuse("its ImageJ description has {} for {}", excerpt(fields.at(key)), key);
    return *value;
  };
  constexpr std::size_t one = 1;
  TiffStack stack{TiffStack::Writer::imagej};
  if (!fields["axes"].empty() && fields.contains("lengths") && fields.contains("scales")) {
    describe_scifio(stack, fields, facts.page);
    return stack;
  }
  // ImageJ counts the samples of 48-bit RGB as channels, though they share a page.
  const std::size_t channels = number("channels", one);
  const std::size_t others = number("slices", one) * number("frames", one);
  const bool in_page = channels == facts.page.samples && others == facts.pages;
  add_axis(stack, AxisKind::channels, in_page ? 1 : channels);
  add_axis(stack, AxisKind::space, number("slices", one));
  add_axis(stack, AxisKind::frames, number("frames", one));
  if (stack.axes.empty() && !(in_page && channels > 1)) {
    const std::size_t images = std::max(number("images", one), facts.pages);
    // ImageJ leaves out "slices=1". ndevm writes it for a volume that is one cell deep.
    if (images > 1 || fields.contains("slices")) stack.axes = {{AxisKind::space, images}};
  }
  // A straight line is ImageJ's function 0, by which it also stores signed 16-bit values.
  if (number("cf", -1) == 0) {
    stack.intercept = number("c0", 0.0);
    stack.slope = number("c1", 1.0);
  }
  const std::string_view unit = fields["unit"];
  stack.unit = plain_unit(unit);
  if (stack.unit.empty() && facts.per_centimetre) {
    // Without a unit in the description, the distance between slices means nothing.
    stack.unit = "cm";
    for (const int axis : {0, 1}) {
      stack.spacing[axis] =
          stack_spacing(stack, spacing_of_resolution(facts.resolution[axis]), "cm");
    }
    return stack;
  }
  if (stack.unit.empty() && !fields.contains("spacing") &&
      facts.resolution == std::array<double, 2>{1, 1}) {
    return stack;
  }
  const auto unit_of = [&](std::string_view key) {
    return fields.contains(key) ? fields.at(key) : unit;
  };
  const auto across = [&](int axis, std::string_view own_unit) {
    const double cm = facts.per_centimetre ? unit_ratio("cm", stack.unit).value_or(0) : 0;
    const double spacing = spacing_of_resolution(facts.resolution[axis] / (cm == 0 ? 1 : cm));
    return stack_spacing(stack, spacing, cm == 0 ? own_unit : unit);
  };
  stack.spacing = {across(0, unit), across(1, unit_of("yunit")),
                   stack_spacing(stack, number("spacing", 1.0), unit_of("zunit"))};
  return stack;
}

/// Whatever prefix their namespace has.
std::vector<pugi::xml_node> ome_children(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : parent.children()) {
    const std::string_view full = child.name();
    if (full.substr(full.find(':') + 1) == name) found.push_back(child);
  }
  return found;
}

/// An OME image may list its planes in any order, and may keep some of them in other files.
std::vector<std::size_t> ome_plane_pages(pugi::xml_node pixels, std::string_view order,
                                         const std::map<char, std::size_t>& sizes,
                                         std::size_t planes, std::size_t pages) {
  const std::vector<pugi::xml_node> runs = ome_children(pixels, "TiffData");
  if (runs.empty() || planes > pages) return {};
  std::vector<std::size_t> plane_pages(planes, pages);
  std::vector<bool> taken(pages);
  for (const pugi::xml_node run : runs) {
    std::size_t plane = 0;
    std::size_t stride = 1;
    for (const char letter : order) {
      plane += stride * run.attribute(fmt::format("First{}", letter).c_str()).as_uint();
      stride *= sizes.at(letter);
    }
    std::size_t page = run.attribute("IFD").as_uint();
    std::size_t count = run.attribute("PlaneCount").as_ullong(run.attribute("IFD") ? 1 : planes);
    for (; count > 0 && plane < planes && page < pages && !taken[page]; --count) {
      taken[page] = true;
      plane_pages[plane++] = page++;
    }
  }
  if (std::ranges::count(plane_pages, pages) != 0) {
    refuse("its OME description has planes that are not in this file");
  }
  return plane_pages;
}

TiffStack describe_ome(const Source& source, const TiffFacts& facts) {
  pugi::xml_document document;
  const auto parsed = document.load_string(facts.description.c_str());
  const std::vector<pugi::xml_node> images = ome_children(document.document_element(), "Image");
  const std::vector<pugi::xml_node> all_pixels =
      images.empty() ? images : ome_children(images[0], "Pixels");
  if (!parsed || all_pixels.empty() || images.size() > 1) {
    source.note_acted("--all-axes");
    if (source.options.all_axes) return {};
    refuse("its OME description {}; --all-axes reads all its pages as slices",
           parsed ? fmt::format("holds {} images, not one", all_pixels.empty() ? 0 : images.size())
                  : "is not well-formed XML");
  }
  const pugi::xml_node pixels = all_pixels[0];
  TiffStack stack{TiffStack::Writer::ome};
  stack.unit = plain_unit(pixels.attribute("PhysicalSizeXUnit").as_string("um"));
  for (int axis = 0; axis < 3; ++axis) {
    const std::string name = fmt::format("PhysicalSize{}", "XYZ"[axis]);
    stack.spacing[axis] = stack_spacing(
        stack, parse_number<double>(pixels.attribute(name.c_str()).value()).value_or(0),
        pixels.attribute((name + "Unit").c_str()).as_string("um"));
  }

  const std::string_view order = pixels.attribute("DimensionOrder").as_string("XYZCT");
  if (!order.starts_with("XY") || !std::ranges::is_permutation(order, std::string_view("XYZCT"))) {
    refuse("its OME description has the dimension order {}", excerpt(order));
  }
  std::map<char, std::size_t> sizes;
  for (const char letter : order.substr(2)) {
    std::size_t size = pixels.attribute(fmt::format("Size{}", letter).c_str()).as_uint(1);
    // SizeC counts the samples of a pixel too.
    if (letter == 'C' && size % facts.page.samples == 0) size /= facts.page.samples;
    sizes[letter] = size;
    add_axis(stack, kind_of_letter(letter), size);
  }
  if (stack.planes() == facts.pages) {
    stack.plane_pages =
        ome_plane_pages(pixels, order.substr(2), sizes, stack.planes(), facts.pages);
  }
  return stack;
}

/// tifffile puts an array's last axes in a page, whatever they stand for, and stores one of size 3
/// or 4 as a colour. `named` are those axes by their letters.
std::vector<GridAxis> tifffile_plane_axes(const PageFormat& page, std::vector<GridAxis> named) {
  std::vector<GridAxis> stored = page.axes();
  GridAxis& samples = page.planar ? stored.back() : stored.front();
  samples.in_pixel = false;
  if (named.empty()) {
    // Planes of colour may as well be three or four slices.
    if (page.planar) samples = {AxisKind::channels, page.samples};
    return stored;
  }
  for (GridAxis& axis : named) {
    if (axis.kind != AxisKind::rgb) continue;
    axis = page.samples > 1 && axis.size == page.samples ? samples
                                                         : GridAxis{AxisKind::channels, axis.size};
  }
  return named;
}

/// tifffile notes the array's shape, slowest axis first, and perhaps a letter for each axis.
TiffStack describe_tifffile(const Source& source, const TiffFacts& facts) {
  const auto noted = nlohmann::json::parse(facts.description, nullptr, /*allow_exceptions=*/false);
  if (!noted.contains("shape") || !noted["shape"].is_array()) return {};
  std::vector<std::size_t> shape;
  for (const nlohmann::json& size : noted["shape"]) {
    if (!size.is_number_unsigned()) return {};
    shape.push_back(size);
  }
  TiffStack stack{TiffStack::Writer::tifffile};
  std::string letters = noted.contains("axes") && noted["axes"].is_string() ? noted["axes"] : "";
  const bool named = letters.size() == shape.size();
  if (!named) letters.assign(shape.size(), 'Q');
  const PageFormat& page = facts.page;
  const std::size_t page_values = std::size_t{page.width} * page.height * page.samples;
  std::size_t values = 1;
  std::vector<GridAxis> in_page;
  for (std::size_t axis = shape.size(); axis-- > 0;) {
    const char letter = letters[axis];
    const std::size_t size = shape[axis];
    if (values >= page_values && size != 1) {
      add_axis(stack, kind_of_letter(letter), size);
    } else if (size > page_values / values || size == 0) {
      return {};
    } else if (size > 1 || (stack.axes.empty() && (letter == 'X' || letter == 'Y'))) {
      values *= size;
      const bool may_be_colour = letter == 'S' || (letter == 'C' && size == 3 && in_page.empty());
      in_page.push_back({may_be_colour ? AxisKind::rgb : kind_of_letter(letter), size});
    }
  }
  if (!named || values != page_values) in_page.clear();
  stack.plane_axes = tifffile_plane_axes(page, in_page);
  // Pages that were added one by one each note their own shape.
  if (stack.axes.empty()) add_axis(stack, AxisKind::space, facts.pages);
  // A fourth axis without a name is kept, as that of any array is.
  if (stack.axes.size() > 1) source.note_acted("--all-axes");
  return stack;
}

}  // namespace

std::size_t TiffStack::planes() const {
  std::size_t count = 1;
  for (const GridAxis& axis : axes) {
    if (axis.size > UINT32_MAX / count) refuse("its description promises more than 2^32 pages");
    count *= axis.size;
  }
  return count;
}

TiffStack describe_stack(const Source& source, const TiffFacts& facts) {
  const std::string_view text = trim(facts.description);
  TiffStack stack;
  if (text.starts_with("ImageJ=") || text.starts_with("SCIFIO=")) {
    stack = describe_imagej(facts);
  } else if (text.starts_with('<') && (text.find("<OME") != std::string_view::npos ||
                                       text.find(":OME") != std::string_view::npos)) {
    stack = describe_ome(source, facts);
  } else if (text.starts_with('{')) {
    stack = describe_tifffile(source, facts);
  }
  const bool known = stack.writer != TiffStack::Writer::unknown;
  const bool fits =
      stack.planes() == facts.pages || !stack.plane_pages.empty() ||
      (stack.writer != TiffStack::Writer::ome && stack.planes() <= facts.room_for_planes);
  if (known && !fits) {
    if (!source.options.all_axes) {
      refuse("its description counts {} pages, but it holds {}; --all-axes reads those as slices",
             stack.planes(), facts.pages);
    }
    source.note_acted("--all-axes");
  }
  if (!known || !fits) {
    stack.axes.clear();
    add_axis(stack, AxisKind::space, facts.pages);
  }
  if (stack.plane_axes.empty()) stack.plane_axes = facts.page.axes();
  return stack;
}

}  // namespace ndevm::formats
