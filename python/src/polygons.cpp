// Polygons cross as three flat arrays: coordinates, the ends of rings and the ends of polygons.
#include "ndevm/polygons.hpp"

#include "bindings.hpp"
#include "cells.hpp"
#include "memory.hpp"

namespace ndevm::python {

void bind_polygons(py::module_& module) {
  define(module, "from_polygons",
         [](const Cells& points, const Cells& rings, const Cells& polygons, int threads) {
           const Polygons given{{points.coordinates().begin(), points.coordinates().end()},
                                {rings.coordinates().begin(), rings.coordinates().end()},
                                {polygons.coordinates().begin(), polygons.coordinates().end()}};
           return shape_from_polygons(given, {threads});
         });
  define(module, "polygons", [](const Shape& shape, int threads) {
    Polygons found = polygons(shape, {threads});
    return std::tuple(hand_over(std::move(found.coordinates)),
                      hand_over(std::move(found.ring_ends)),
                      hand_over(std::move(found.polygon_ends)));
  });
}

}  // namespace ndevm::python
