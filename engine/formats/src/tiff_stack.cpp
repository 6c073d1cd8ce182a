#include "tiff_stack.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>
#include <pugixml.hpp>

#include "ndevm/support/text.hpp"
#include "refuse.hpp"
#include "world.hpp"

namespace ndevm::formats {
namespace {

using PageAxisKind = StackAxis::Kind;

void add_axis(TiffStack& stack, PageAxisKind kind, std::size_t size) {
  if (size == 0) refuse("its description has an axis of size 0");
  if (size > 1) stack.axes.push_back({kind, size});
}

PageAxisKind kind_of_letter(char letter) {
  if (letter == 'T') return PageAxisKind::time;
  return letter == 'C' || letter == 'S' || letter == 'E' ? PageAxisKind::channel
                                                         : PageAxisKind::space;
}

std::string plain_unit(std::string_view name) {
  const std::string lower = lower_case(name);
  if (lower == "pixel" || lower == "pixels") return {};
  // ImageJ escapes the micro sign, and its early versions wrote it in Latin-1.
  return lower == "\\u00b5m" || lower == "\xB5m" ? "um" : short_unit_name(name);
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
  add_axis(stack, PageAxisKind::channel, number("channels", one));
  add_axis(stack, PageAxisKind::space, number("slices", one));
  add_axis(stack, PageAxisKind::time, number("frames", one));
  if (stack.axes.empty()) {
    const std::size_t images = std::max(number("images", one), facts.pages);
    // ImageJ leaves out "slices=1". ndevm writes it for a volume that is one cell deep.
    if (images > 1 || fields.contains("slices")) stack.axes = {{PageAxisKind::space, images}};
  }
  // A straight line is ImageJ's function 0, by which it also stores signed 16-bit values.
  if (number("cf", -1) == 0) {
    stack.intercept = number("c0", 0.0);
    stack.slope = number("c1", 1.0);
  }
  const std::string_view unit = fields["unit"];
  stack.unit = plain_unit(unit);
  if (stack.unit.empty() && !fields.contains("spacing") &&
      facts.resolution == std::array<double, 2>{1, 1}) {
    return stack;
  }
  const auto unit_of = [&](std::string_view key) {
    return fields.contains(key) ? fields.at(key) : unit;
  };
  stack.spacing = {
      stack_spacing(stack, spacing_of_resolution(facts.resolution[0]), unit),
      stack_spacing(stack, spacing_of_resolution(facts.resolution[1]), unit_of("yunit")),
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
  if (!parsed || all_pixels.empty()) {
    if (source.options.all_axes) return {};
    refuse("its OME description {}; --all-axes reads its pages as slices",
           parsed ? "holds no image" : "is not well-formed XML");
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
    if (letter == 'C' && size % facts.samples == 0) size /= facts.samples;
    sizes[letter] = size;
    add_axis(stack, kind_of_letter(letter), size);
  }
  if (images.size() > 1) {
    source.warn(fmt::format("it holds {} OME images, and the first was read", images.size()));
  }
  if (images.size() > 1 || stack.planes() == facts.pages) {
    stack.plane_pages =
        ome_plane_pages(pixels, order.substr(2), sizes, stack.planes(), facts.pages);
  }
  return stack;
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
  const std::size_t page_values = facts.width * facts.height * facts.samples;
  std::size_t values = 1;
  for (std::size_t axis = shape.size(); axis-- > 0;) {
    if (values >= page_values) {
      add_axis(stack, kind_of_letter(letters[axis]), shape[axis]);
    } else {
      values *= shape[axis];
    }
  }
  // Pages that were added one by one each note their own shape.
  if (values != page_values || stack.axes.empty()) {
    stack.axes.clear();
    add_axis(stack, PageAxisKind::space, facts.pages);
  }
  const auto is_space = [](const StackAxis& axis) { return axis.kind == PageAxisKind::space; };
  if (std::ranges::count_if(stack.axes, is_space) > 1 && !source.options.all_axes) {
    source.warn(fmt::format(
        "all axes of its array of {} were read as space, as none is named as time or channels",
        fmt::join(shape, " x ")));
  }
  return stack;
}

}  // namespace

std::size_t TiffStack::planes() const {
  std::size_t count = 1;
  for (const StackAxis& axis : axes) {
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
  if (known && !fits && !source.options.all_axes) {
    refuse("its description counts {} pages, but it holds {}; --all-axes reads those as slices",
           stack.planes(), facts.pages);
  }
  if (!known || !fits) {
    stack.axes.clear();
    add_axis(stack, PageAxisKind::space, facts.pages);
  }
  for (StackAxis& axis : stack.axes) {
    if (!source.options.all_axes || axis.kind == PageAxisKind::space) continue;
    axis.kind = PageAxisKind::space;
    stack.spacing[2] = 0;
  }
  return stack;
}

}  // namespace ndevm::formats
