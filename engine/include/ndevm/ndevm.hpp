// The whole engine. Start with shape.hpp, which explains the model.
//
//   const Shape slab = Shape::box(3, {{0, 0, 0}, {5, 4, 1}});
//   const Shape halves = slab - Shape::box(3, {{2, 0, 0}, {3, 4, 9}});
//   content(halves).to_string();  // "16"
//   components(halves).size();    // 2
#pragma once

#include "ndevm/boolean.hpp"
#include "ndevm/boundary.hpp"
#include "ndevm/collision.hpp"
#include "ndevm/component_table.hpp"
#include "ndevm/components.hpp"
#include "ndevm/decomposition.hpp"
#include "ndevm/grid.hpp"
#include "ndevm/interrupt.hpp"
#include "ndevm/label_maps.hpp"
#include "ndevm/measure.hpp"
#include "ndevm/memory_limit.hpp"
#include "ndevm/modelling.hpp"
#include "ndevm/morphology.hpp"
#include "ndevm/paper_work.hpp"
#include "ndevm/path.hpp"
#include "ndevm/polygons.hpp"
#include "ndevm/shape.hpp"
#include "ndevm/slab_builder.hpp"
#include "ndevm/slices.hpp"
#include "ndevm/topology.hpp"
#include "ndevm/vector_path.hpp"
