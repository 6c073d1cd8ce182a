// Making a shape, and asking about it. Measures cross as decimal digits, which int() reads exactly.
#include "arguments.hpp"
#include "bindings.hpp"
#include "cells.hpp"
#include "memory.hpp"
#include "ndevm/ndevm.hpp"

namespace ndevm::python {
namespace {

void bind_makers(py::module_& module) {
  module.def(
      "from_boxes",
      [](int dimension, const Cells& corners, int threads) {
        return Shape::from_boxes(BoxList::from_coordinates(dimension, corners.coordinates()),
                                 {threads});
      },
      WithoutGil());
  module.def(
      "from_vertices",
      [](int dimension, const Cells& vertices) {
        return Shape::from_vertices(dimension, vertices.coordinates());
      },
      WithoutGil());
}

void bind_measures(py::module_& module) {
  module.def(
      "content", [](const Shape& shape) { return content(shape).to_string(); }, WithoutGil());
  module.def(
      "boundary_content", [](const Shape& shape) { return boundary_content(shape).to_string(); },
      WithoutGil());
  module.def(
      "compactness", [](const Shape& shape) { return compactness(shape); }, WithoutGil());
  module.def(
      "centroid", [](const Shape& shape) { return centroid(shape); }, WithoutGil());
  module.def(
      "bounds",
      [](const Shape& shape) {
        const std::optional<Box> box = shape.bounds();
        return box ? std::optional(corners_of(*box, shape.dimension())) : std::nullopt;
      },
      WithoutGil());
  module.def(
      "euler",
      [](const Shape& shape, const std::string& connectivity, int threads) {
        return euler_number(shape, {connectivity_named(connectivity, shape.dimension()), threads});
      },
      WithoutGil());
  module.def(
      "topology",
      [](const Shape& shape, const std::string& connectivity, int threads) {
        const Topology found =
            topology(shape, {connectivity_named(connectivity, shape.dimension()), threads});
        return std::tuple(found.euler, found.components, found.cavities, found.tunnels);
      },
      WithoutGil());
}

void bind_contacts(py::module_& module) {
  module.def(
      "locate",
      [](const Shape& shape, const Cells& points, int threads) {
        std::vector<std::int8_t> sides;
        for (const Location location : locate(shape, points.coordinates(), {threads})) {
          sides.push_back(location == Location::outside  ? -1
                          : location == Location::inside ? 1
                                                         : 0);
        }
        return hand_over(std::move(sides));
      },
      WithoutGil());
  module.def(
      "touches",
      [](const Shape& left, const Shape& right, int threads) {
        return touches(left, right, {threads});
      },
      WithoutGil());
  module.def(
      "collisions",
      [](const std::vector<Shape>& shapes, const std::string& variant, int threads) {
        const auto chosen = named<CollisionVariant>(
            "variant", variant,
            {{"fast", CollisionVariant::fast}, {"cudb", CollisionVariant::cudb}});
        return collisions(shapes, {chosen, threads});
      },
      WithoutGil());
}

}  // namespace

void bind_shapes(py::module_& module) {
  py::class_<Shape>(module, "Shape")
      .def("dimension", &Shape::dimension)
      .def("vertex_count", &Shape::vertex_count)
      .def(
          "vertices", [](const Shape& shape) { return hand_over(shape.vertices().coordinates()); },
          WithoutGil())
      .def(
          "equals", [](const Shape& left, const Shape& right) { return left == right; },
          WithoutGil());
  bind_makers(module);
  bind_measures(module);
  bind_contacts(module);
}

}  // namespace ndevm::python
