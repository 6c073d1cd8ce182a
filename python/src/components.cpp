// Components, their table, and choosing among them.
#include <cmath>

#include "arguments.hpp"
#include "bindings.hpp"
#include "cells.hpp"
#include "columns.hpp"
#include "ndevm/ndevm.hpp"
#include "units.hpp"

namespace ndevm::python {
namespace {

Columns table_of(const Components& parts, const std::string& connectivity,
                 const std::optional<GeometryFields>& geometry, int decimals, int threads) {
  using Row = ComponentRow;
  const std::vector<Row> rows =
      component_table(parts, {connectivity_named(connectivity, parts.dimension()), threads});
  Columns columns = place_columns(rows);
  const auto add = [&](const char* name, auto field) { columns[name] = column_of(rows, field); };
  add("content", [](const Row& row) { return row.content.limbs(); });
  add("boundary_content", [](const Row& row) { return row.boundary_content.limbs(); });
  add("extreme_vertices", [](const Row& row) { return std::uint64_t{row.extreme_vertices}; });
  add("euler", [](const Row& row) { return row.euler; });
  add("compactness", [](const Row& row) { return row.compactness.value_or(std::nan("")); });
  if (geometry) {
    const formats::Geometry cell = geometry_of(*geometry, parts.dimension());
    std::size_t next = 0;
    add("physical", [&](const Row&) {
      return formats::physical_measures(parts.shape(next++), cell, decimals);
    });
  }
  return columns;
}

}  // namespace

void bind_components(py::module_& module) {
  py::class_<Components> type(module, "Components");
  type.def(py::init([](int dimension, const std::vector<Shape>& shapes) {
    return Components(dimension, shapes);
  }));
  type.def("dimension", &Components::dimension);
  type.def("size", &Components::size);
  type.def("vertex_count", [](const Components& parts) { return parts.vertices().size(); });
  define(type, "shape", &Components::shape);
  define(type, "selected", [](const Components& parts, const std::vector<std::size_t>& positions) {
    return parts.selected(positions);
  });
  define(type, "passing",
         [](const Components& parts, const Measure::Limbs& min_content,
            std::optional<std::size_t> largest,
            const std::optional<std::vector<long double>>& labels) {
           const std::vector<ComponentRow> rows = component_table(parts);
           const ComponentFilter filter{Measure(min_content), largest};
           return labels ? select_in_each_label(rows, *labels, filter)
                         : select_components(rows, filter);
         });
  define(type, "united", &Components::united);
  define(type, "table", &table_of);

  define(module, "components",
         [](const Shape& shape, const std::string& connectivity, const std::string& variant,
            int threads) {
           using enum LabellingVariant;
           const auto chosen = named<LabellingVariant>(
               "variant", variant,
               {{"fast", fast}, {"paper", paper}, {"oudb", oudb}, {"cudb", cudb}});
           const Connectivity joins = connectivity_named(connectivity, shape.dimension());
           return components(shape, {chosen, joins, threads}).sorted();
         });
  define(module, "morph_labels",
         [](const Cells& cells, const std::string& name, const std::vector<Coord>& radius) {
           using enum LabelMorph;
           const auto operation = named<LabelMorph>("operation", name,
                                                    {{"dilate", dilate},
                                                     {"erode", erode},
                                                     {"open", open},
                                                     {"close", close},
                                                     {"fill_holes", fill_holes}});
           return hand_over(morph_each_label(cells.grid(), operation, Radius(std::span(radius)),
                                             cells.threshold()));
         });
  define(module, "label_runs",
         [](const Shape& shape, const std::string& connectivity, int threads) {
           const int dimension = shape.dimension();
           LabelledRuns runs =
               label_runs(shape, {connectivity_named(connectivity, dimension), threads});
           BoxList boxes(dimension);
           boxes.reserve(runs.size());
           for (std::size_t run = 0; run < runs.size(); ++run) boxes.add(runs.box(run));
           return std::pair(
               hand_over(std::move(boxes)),
               hand_over(std::move(runs), [](const LabelledRuns& all) { return all.labels(); }));
         });
}

}  // namespace ndevm::python
