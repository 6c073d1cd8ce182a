// Making a shape, and asking about it. Measures cross as decimal digits, which int() reads exactly.
#include "arguments.hpp"
#include "bindings.hpp"
#include "cells.hpp"
#include "memory.hpp"
#include "ndevm/ndevm.hpp"

namespace ndevm::python {

void bind_shapes(py::module_& module) {
  py::class_<Shape> type(module, "Shape");
  type.def("dimension", &Shape::dimension);
  type.def("empty", &Shape::empty);
  define(type, "vertex_count", [](const Shape& shape) { return shape.vertex_count(); });
  define(type, "vertices",
         [](const Shape& shape) { return hand_over(shape.vertices().coordinates()); });
  define(type, "equals", [](const Shape& left, const Shape& right) { return left == right; });

  define(module, "from_boxes", [](int dimension, const Cells& corners, int threads) {
    return Shape::from_boxes(BoxList::from_coordinates(dimension, corners.coordinates()),
                             {threads});
  });
  define(module, "from_vertices", [](int dimension, const Cells& vertices) {
    return Shape::from_vertices(dimension, vertices.coordinates());
  });

  define(module, "content", [](const Shape& shape) { return content(shape).to_string(); });
  define(module, "boundary_content",
         [](const Shape& shape) { return boundary_content(shape).to_string(); });
  define(module, "compactness", [](const Shape& shape) { return compactness(shape); });
  define(module, "centroid", [](const Shape& shape) { return centroid(shape); });
  define(module, "bounds", [](const Shape& shape) {
    const std::optional<Box> box = shape.bounds();
    return box ? std::optional(corners_of(*box, shape.dimension())) : std::nullopt;
  });
  define(module, "euler", [](const Shape& shape, const std::string& connectivity, int threads) {
    return euler_number(shape, {connectivity_named(connectivity, shape.dimension()), threads});
  });
  define(module, "topology", [](const Shape& shape, const std::string& connectivity, int threads) {
    const Topology found =
        topology(shape, {connectivity_named(connectivity, shape.dimension()), threads});
    return std::tuple(found.euler, found.components, found.cavities, found.tunnels);
  });

  define(module, "locate", [](const Shape& shape, const Cells& points, int threads) {
    std::vector<std::int8_t> sides;
    for (const Location location : locate(shape, points.coordinates(), {threads})) {
      sides.push_back(location == Location::outside ? -1 : location == Location::inside ? 1 : 0);
    }
    return hand_over(std::move(sides));
  });
  define(module, "touches", [](const Shape& left, const Shape& right, int threads) {
    return touches(left, right, {threads});
  });
  define(module, "collisions",
         [](const std::vector<Shape>& shapes, const std::string& variant, int threads) {
           const auto chosen = named<CollisionVariant>(
               "variant", variant,
               {{"fast", CollisionVariant::fast}, {"cudb", CollisionVariant::cudb}});
           return collisions(shapes, {chosen, threads});
         });
}

}  // namespace ndevm::python
