// A shape seen along one axis. The parts are projected: they have the other axes, in rising order.
// All but `brinks` need two or more dimensions. The empty shape gives empty lists.
//
//   const Shape step = Shape::box(2, {{0, 0}, {2, 1}}) | Shape::box(2, {{0, 0}, {1, 3}});
//   couplets(step).size();                                      // 3: at 0, 1 and 2
//   sections(step)[1].shape == Shape::box(1, {{0}, {1}});       // true
//   differences(step)[1].forward == Shape::box(1, {{1}, {3}});  // true
#pragma once

#include <vector>

#include "ndevm/shape.hpp"

namespace ndevm {

/// Where the shape changes: the XOR of the sections on either side of `position`.
struct Couplet {
  Coord position;
  Shape shape;
};

/// What the shape is between two consecutive couplets. It is empty in a gap.
struct Section {
  Coord from;
  Coord to;
  Shape shape;
};

/// A couplet by direction: `forward` faces the positive side of the axis, `backward` the negative
/// (Pérez-Aguila 2006, Theorem 5.18). Either may be empty.
struct Differences {
  Coord position;
  Shape forward;
  Shape backward;
};

struct SliceOptions {
  int axis = 0;
  int threads = 1;
};

/// All in rising order of position. The couplets hold each vertex once. Sections repeat whatever
/// passes through them, so together they can be quadratically large.
std::vector<Couplet> couplets(const Shape& shape, const SliceOptions& options = {});
std::vector<Section> sections(const Shape& shape, const SliceOptions& options = {});
std::vector<Differences> differences(const Shape& shape, const SliceOptions& options = {});

/// The maximal segments of odd edges parallel to `axis`, each as a box from end to end.
BoxList brinks(const Shape& shape, int axis);

}  // namespace ndevm
