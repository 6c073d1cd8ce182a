// The choice of a frame for vertices.
#pragma once

#include <span>

#include "ndevm/detail/frame.hpp"

namespace ndevm::detail {

/// The smallest and coarsest frame that holds points given one after another.
Frame frame_around(int dimension, std::span<const Coord> coordinates);

/// The smallest and coarsest frame that holds two others.
Frame joint_frame(const Frame& first, const Frame& second);

/// Carries offsets on one axis from a frame into one that holds it.
struct OffsetMap {
  OffsetMap(const Frame& from, const Frame& to, int axis)
      : factor(to.spacing[axis].steps_in(from.spacing[axis].step())),
        shift(to.offset(axis, from.low[axis])) {}

  Key operator()(Key offset) const { return offset * factor + shift; }

  Key factor;
  Key shift;
};

}  // namespace ndevm::detail
