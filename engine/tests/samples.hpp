// Seeded shapes for property tests.
#pragma once

#include <limits>
#include <random>
#include <string>

#include "oracle.hpp"

namespace ndevm::testing {

inline BoxList random_boxes(std::mt19937_64& random, int dimension, int count, Coord extent,
                            Coord longest) {
  BoxList boxes(dimension);
  for (int index = 0; index < count; ++index) {
    Box box;
    for (int axis = 0; axis < dimension; ++axis) {
      const auto side = static_cast<Coord>(1 + random() % longest);
      box.low[axis] = static_cast<Coord>(random() % (extent - side + 1));
      box.high[axis] = box.low[axis] + side;
    }
    boxes.add(box);
  }
  return boxes;
}

/// Few enough cells for the oracle, and crowded enough for every kind of contact.
inline BoxList small_boxes(std::mt19937_64& random, int dimension) {
  constexpr std::array<Coord, max_dimension + 1> extents{0, 70, 12, 6, 4, 3, 3, 2, 2};
  constexpr std::array<int, max_dimension + 1> most{0, 30, 30, 30, 25, 14, 8, 4, 3};
  const auto count = static_cast<int>(1 + random() % most[dimension]);
  const auto longest = static_cast<Coord>(1 + random() % (dimension <= 3 ? 4 : 2));
  return random_boxes(random, dimension, count, extents[dimension], longest);
}

/// A rising map of small coordinates. It keeps every topological answer, and puts a shape on a
/// coarse lattice (`scaled`), off the dense path (`spread`), or out of packed storage (`widest`,
/// which reaches both ends of Coord).
enum class Stretch { none, scaled, spread, widest };

inline constexpr std::array stretches{Stretch::none, Stretch::scaled, Stretch::spread,
                                      Stretch::widest};

inline Point stretched(Point point, int dimension, Stretch stretch) {
  for (int axis = 0; axis < dimension && stretch != Stretch::none; ++axis) {
    Coord& value = point[axis];
    if (stretch == Stretch::scaled) {
      value = value * (6 + axis) - 1001;
    } else if (stretch == Stretch::spread) {
      value = value * value + value * (Coord{1} << 24 / dimension) - 50;
    } else if (value == 0) {
      value = std::numeric_limits<Coord>::min();
    } else {
      value = std::numeric_limits<Coord>::max() -
              (dimension == 2 && value == 12 ? 0 : (Coord{1} << 62) / value);
    }
  }
  return point;
}

inline PointList stretched(PointList points, int dimension, Stretch stretch) {
  for (Point& point : points) point = stretched(point, dimension, stretch);
  return points;
}

inline BoxList stretched(const BoxList& boxes, Stretch stretch) {
  BoxList result(boxes.dimension());
  for (std::size_t index = 0; index < boxes.size(); ++index) {
    result.add(stretched(boxes[index].low, boxes.dimension(), stretch),
               stretched(boxes[index].high, boxes.dimension(), stretch));
  }
  return result;
}

/// Rows of '#' and '.', with X1 to the right and X2 down.
inline Shape drawn(const std::vector<std::string>& rows) {
  BoxList cells(2);
  for (Coord y = 0; y < std::ssize(rows); ++y) {
    for (Coord x = 0; x < std::ssize(rows[y]); ++x) {
      if (rows[y][x] == '#') cells.add({{x, y}, {x + 1, y + 1}});
    }
  }
  return Shape::from_boxes(cells);
}

inline Shape unit_cube_at(Coord x, Coord y, Coord z) {
  return Shape::from_boxes(BoxList(3, {{{x, y, z}, {x + 1, y + 1, z + 1}}}));
}

}  // namespace ndevm::testing
