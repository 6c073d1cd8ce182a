// Shapes from shapes: Booleans, morphology and modelling.
#include "arguments.hpp"
#include "bindings.hpp"
#include "ndevm/ndevm.hpp"

namespace ndevm::python {

void bind_operations(py::module_& module) {
  define(module, "combine",
         [](const Shape& left, const std::string& operation, const Shape& right,
            const std::string& variant, int threads) {
           const auto chosen = named<BooleanVariant>(
               "variant", variant,
               {{"fast", BooleanVariant::fast}, {"paper", BooleanVariant::paper}});
           return combine(left, operation_named(operation), right, {chosen, threads});
         });
  define(module, "unite",
         [](const std::vector<Shape>& shapes, int threads) { return unite(shapes, {threads}); });

  define(module, "morph",
         [](const Shape& shape, const std::string& name, const Coordinates& radius, int threads) {
           using Morph = Shape (*)(const Shape&, const Radius&, const RunOptions&);
           const auto morph = named<Morph>(
               "operation", name,
               {{"dilate", dilate}, {"erode", erode}, {"open", opening}, {"close", closing}});
           return morph(shape, Radius(std::span(radius)), {threads});
         });
  define(module, "fill_holes",
         [](const Shape& shape, int threads) { return fill_holes(shape, {threads}); });
  define(module, "complement", [](const Shape& shape, const Corners& window, int threads) {
    return complement_in(shape, box_of(window, shape.dimension()), {threads});
  });

  define(module, "translate", [](const Shape& shape, const Coordinates& offset) {
    return shape.translated(point_of(offset, shape.dimension()));
  });
  define(module, "scale", [](const Shape& shape, const Coordinates& factors) {
    return scale_axes(shape, point_of(factors, shape.dimension()));
  });
  define(module, "reorder", [](const Shape& shape, const std::vector<int>& axes) {
    return shape.reordered(AxisOrder(axes));
  });
  define(module, "crop", [](const Shape& shape, const Corners& window, int threads) {
    return crop(shape, box_of(window, shape.dimension()), {threads});
  });
  define(module, "project",
         [](const Shape& shape, int axis, int threads) { return project(shape, axis, {threads}); });
  define(module, "reflect", &reflect);
  define(module, "extrude", &extrude);
  define(module, "section_at", &section_at);
}

}  // namespace ndevm::python
