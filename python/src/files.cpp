// Reading and writing. Warnings come back with the result, since raising one needs the GIL.
#include "ndevm/support/files.hpp"

#include <functional>
#include <map>
#include <variant>

#include "arguments.hpp"
#include "bindings.hpp"
#include "cells.hpp"
#include "memory.hpp"
#include "message.hpp"
#include "ndevm/formats/draw.hpp"
#include "ndevm/formats/read_options.hpp"
#include "ndevm/formats/write.hpp"
#include "ndevm/support/json.hpp"
#include "units.hpp"

namespace ndevm::python {
namespace {

using Warnings = std::vector<Message>;

auto collector(Warnings& warnings) {
  return [&warnings](const std::string& text) {
    warnings.push_back({formats::with_option_keys(text)});
  };
}

/// `given` is a JSON object.
formats::ReadOptions read_options(const std::string& given, Warnings& warnings) {
  const nlohmann::json object = parse_json(given, "the options");
  return formats::read_options_from(Field(object), {.warn = collector(warnings)});
}

auto read_shape_files(const std::vector<std::tuple<std::string, std::string, int>>& files) {
  Warnings warnings;
  std::vector<formats::Operand> operands;
  operands.reserve(files.size());
  for (const auto& [path, given, threads] : files) {
    formats::ReadOptions options = read_options(given, warnings);
    options.threads = threads;
    // A grid has nothing to round. The package scales it to the steps that were asked for.
    if (!formats::is_list_file(path)) options.decimals.reset();
    operands.push_back({path, std::move(options)});
  }
  std::vector<std::pair<Shape, UnitsFields>> shapes;
  for (formats::ShapeFile& file : formats::read_operands(operands)) {
    shapes.emplace_back(std::move(file.shape), fields_of(file.units));
  }
  return std::pair(std::move(shapes), std::move(warnings));
}

py::dict read_grid_file(const std::string& path, const std::string& given) {
  Warnings warnings;
  const formats::ReadOptions options = read_options(given, warnings);
  formats::Grid grid = [&] {
    const GilReleased released;
    return formats::read_grid(path, options);
  }();
  py::dict fields;
  fields["cells"] = hand_over(std::move(grid.cells));
  fields["palette_indices"] = hand_over(std::move(grid.palette_indices));
  fields["sizes"] = grid.sizes;
  fields["type"] = name_of_type(grid.type);
  fields["order"] = grid.order == CellOrder::first_axis_fastest ? "F" : "C";
  fields["slope"] = grid.slope;
  fields["intercept"] = grid.intercept;
  fields["half_precision"] = grid.half_precision;
  fields["geometry"] = fields_of(grid.geometry);
  fields["is_image"] = grid.axis_order == formats::AxisOrder::image;
  fields["warnings"] = warnings;
  return fields;
}

/// The path, the units, whether an .obj has the world's coordinates, and the most cells to write.
using Destination = std::tuple<std::string, UnitsFields, bool, std::optional<std::uint64_t>>;

/// `make` gives what `write` takes, once the destination is known to be good. Returns the window
/// that a grid file covers, and the warnings.
template <class Write, class Make>
auto write_to(const Destination& destination, formats::Written written, int dimension, Write write,
              Make make) {
  const auto& [path, units, physical, max_cells] = destination;
  Warnings warnings;
  formats::WriteOptions options{
      .units = units_of(units, dimension), .physical = physical, .warn = collector(warnings)};
  if (max_cells) options.limits.max_cells = *max_cells;
  formats::check_output(path, written, dimension, options);
  const formats::Window window = write(path, make(), options);
  return std::pair(window ? std::optional(corners_of(*window, dimension)) : std::nullopt,
                   std::move(warnings));
}

auto write_shape_to(const Destination& to, const Shape& shape) {
  return write_to(to, formats::Written::shapes, shape.dimension(), formats::write_shape,
                  [&] { return std::cref(shape); });
}

auto write_components_to(const Destination& to, const Components& parts,
                         const std::optional<std::vector<std::string>>& labels) {
  const auto write = [&](const std::string& path, const Components& written,
                         formats::WriteOptions options) {
    if (labels) options.labels = *labels;
    return formats::write_components(path, written, options);
  };
  return write_to(to, formats::Written::shapes, parts.dimension(), write,
                  [&] { return std::cref(parts); });
}

/// The cells are packed, in C order.
auto write_values_to(const Destination& to, const Cells& cells, bool half_precision) {
  const GridView& view = cells.grid();
  const int dimension = static_cast<int>(view.sizes.size());
  return write_to(to, formats::Written::values, dimension, formats::write_grid, [&] {
    const formats::Units units = units_of(std::get<1>(to), dimension);
    return formats::Grid{.sizes = view.sizes,
                         .type = view.type,
                         .order = view.order,
                         .cells = {view.cells.begin(), view.cells.end()},
                         .geometry = units.geometry,
                         .half_precision = half_precision,
                         .axis_order = units.axis_order};
  });
}

auto write_boxes_to(const Destination& to, const Shape& shape, const std::string& model,
                    const Axes& order) {
  return write_to(to, formats::Written::shapes, shape.dimension(), formats::write_boxes,
                  [&] { return box_graph(shape, decomposition_named(model, order, 1)); });
}

auto write_boundary_to(const Destination& to, const Shape& shape, const Axes& order,
                       bool all_orders) {
  const auto write = [](const auto&... arguments) {
    formats::write_boundary(arguments...);
    return formats::Window();
  };
  return write_to(to, formats::Written::boundary, shape.dimension(), write,
                  [&] { return tree_of(shape, order, all_orders); });
}

/// Writes to the path or, without one, returns the text of an SVG.
std::string draw_to(std::variant<const Shape*, const Components*> what, const UnitsFields& units,
                    const std::string& show, std::optional<int> axis,
                    std::optional<std::array<double, 2>> view,
                    const std::optional<std::string>& path) {
  formats::DrawOptions options{.show = show, .axis = axis};
  if (path) options.format = formats::picture_format(*path);
  if (view) options.view = formats::Viewpoint{(*view)[0], (*view)[1]};
  const auto file_of = [&](const auto* drawn) {
    options.units = units_of(units, drawn->dimension());
    return formats::draw(*drawn, options).file;
  };
  if (!path) return std::visit(file_of, what);
  write_file(*path, std::visit(file_of, what));
  return {};
}

}  // namespace

void bind_files(py::module_& module) {
  module.def("read_options", [] {
    std::map<std::string, bool> keys;
    for (const auto& option : formats::read_option_table())
      keys[option.key] = option.bears_on_cells;
    return keys;
  });
  define(module, "read_shapes", &read_shape_files);
  module.def("read_grid", &read_grid_file);
  define(module, "physical_measures",
         [](const Shape& shape, const GeometryFields& geometry, int decimals) {
           const formats::PhysicalMeasures found = formats::physical_measures(
               shape, geometry_of(geometry, shape.dimension()), decimals);
           return std::pair(found.content, found.boundary_content);
         });
  module.def("geometry_without_axis", [](const GeometryFields& geometry, int dimension, int axis) {
    return fields_of(formats::without_axis(geometry_of(geometry, dimension), axis));
  });
  define(module, "write_shape", &write_shape_to);
  define(module, "write_components", &write_components_to);
  define(module, "write_values", &write_values_to);
  define(module, "write_boxes", &write_boxes_to);
  define(module, "write_boundary", &write_boundary_to);
  define(module, "draw", &draw_to);
}

}  // namespace ndevm::python
