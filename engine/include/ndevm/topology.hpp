// What stays the same when a shape is stretched: its pieces, tunnels and cavities.
//
// The Euler number is pieces - holes in two dimensions, and pieces - tunnels + cavities in three.
// It depends on whether cells that only touch count as joined. With `full` it is that of the closed
// cells. With `face` it is the alternating sum, over k, of the filled blocks that are two cells
// wide on k axes. The empty space has the other connectivity, so that it cannot leak where the
// shape is joined. `edge` has no such partner, and is refused from three dimensions up.
//
//   const Shape plate = Shape::box(3, {{0, 0, 0}, {3, 3, 1}});
//   const Shape ring = plate - Shape::box(3, {{1, 1, 0}, {2, 2, 1}});
//   euler_number(ring);       // 0
//   topology(ring).cavities;  // 0
//   *topology(ring).tunnels;  // 1
#pragma once

#include <cstdint>
#include <optional>

#include "ndevm/shape.hpp"

namespace ndevm {

struct Topology {
  std::int64_t euler = 0;
  std::uint64_t components = 0;
  /// The bounded parts of the complement: holes in two dimensions, and gaps in one.
  std::uint64_t cavities = 0;
  /// The genus, summed over the components. In three dimensions only.
  std::optional<std::uint64_t> tunnels;

  friend bool operator==(const Topology&, const Topology&) = default;
};

/// Needs no labelling, so it is much quicker than `topology`.
std::int64_t euler_number(const Shape& shape, const ConnectivityOptions& options = {});

/// Labels both the shape and its complement. All counts are zero for the empty shape.
Topology topology(const Shape& shape, const ConnectivityOptions& options = {});

}  // namespace ndevm
