// Shapes from shapes: Booleans, morphology and modelling.
#include "arguments.hpp"
#include "bindings.hpp"
#include "ndevm/ndevm.hpp"

namespace ndevm::python {
namespace {

void bind_booleans(py::module_& module) {
  module.def(
      "combine",
      [](const Shape& left, const std::string& operation, const Shape& right,
         const std::string& variant, int threads) {
        const auto chosen = named<BooleanVariant>(
            "variant", variant, {{"fast", BooleanVariant::fast}, {"paper", BooleanVariant::paper}});
        return combine(left, operation_named(operation), right, {chosen, threads});
      },
      WithoutGil());
  module.def(
      "unite",
      [](const std::vector<Shape>& shapes, int threads) { return unite(shapes, {threads}); },
      WithoutGil());
}

void bind_morphology(py::module_& module) {
  module.def(
      "morph",
      [](const Shape& shape, const std::string& name, const Coordinates& radius, int threads) {
        using Morph = Shape (*)(const Shape&, const Radius&, const RunOptions&);
        const auto morph = named<Morph>(
            "operation", name,
            {{"dilate", dilate}, {"erode", erode}, {"open", opening}, {"close", closing}});
        return morph(shape, Radius(std::span(radius)), {threads});
      },
      WithoutGil());
  module.def(
      "fill_holes", [](const Shape& shape, int threads) { return fill_holes(shape, {threads}); },
      WithoutGil());
  module.def(
      "complement",
      [](const Shape& shape, const Corners& window, int threads) {
        return complement_in(shape, box_of(window, shape.dimension()), {threads});
      },
      WithoutGil());
}

void bind_modelling(py::module_& module) {
  module.def(
      "translate",
      [](const Shape& shape, const Coordinates& offset) {
        return shape.translated(point_of(offset, shape.dimension()));
      },
      WithoutGil());
  module.def(
      "scale",
      [](const Shape& shape, const Coordinates& factors) {
        return scale_axes(shape, point_of(factors, shape.dimension()));
      },
      WithoutGil());
  module.def(
      "reorder",
      [](const Shape& shape, const std::vector<int>& axes) {
        return shape.reordered(AxisOrder(axes));
      },
      WithoutGil());
  module.def(
      "crop",
      [](const Shape& shape, const Corners& window, int threads) {
        return crop(shape, box_of(window, shape.dimension()), {threads});
      },
      WithoutGil());
  module.def(
      "project",
      [](const Shape& shape, int axis, int threads) { return project(shape, axis, {threads}); },
      WithoutGil());
  module.def("reflect", &reflect, WithoutGil());
  module.def("extrude", &extrude, WithoutGil());
  module.def("section_at", &section_at, WithoutGil());
}

}  // namespace

void bind_operations(py::module_& module) {
  bind_booleans(module);
  bind_morphology(module);
  bind_modelling(module);
}

}  // namespace ndevm::python
