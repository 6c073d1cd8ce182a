// Between the numbers that a user types or reads and the engine's whole coordinates.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ndevm/measure.hpp"

namespace ndevm::formats {

/// The parts of `text` between any of the `separators`, without the blanks around them.
std::vector<std::string> listed_words(std::string_view text, std::string_view separators = ",");

/// Each number is its value / 10^decimals.
struct Decimals {
  std::vector<Coord> values;
  int decimals = 0;
};

/// Exactly, with the fewest decimals that hold them all. Throws InputError.
Decimals parse_decimals(const std::vector<std::string>& words);

/// A number among coordinates of some decimals: it is `floor`, or lies between that and the next.
struct PlacedNumber {
  Coord floor = 0;
  bool is_between = false;
};

/// For a number of any length. A float printed in full that lies between two coordinates stands for
/// its shortest decimal. Throws InputError.
PlacedNumber place_number(const std::string& text, int decimals);

/// The least whole measure that reaches `text` times 10^decimals, or else the largest there is.
/// Throws InputError unless `text` is a number from 0.
Measure measure_reaching(std::string_view text, int decimals);

/// `value` times 10^places, and a shape's coordinates likewise. They throw InputError past 64 bits.
Coord with_more_decimals(Coord value, int places);
Shape with_more_decimals(const Shape& shape, int places);

/// A centroid's coordinate in the user's units.
double user_coordinate(double value, int decimals);

/// Compactness is defined on whole cells, and a cell is the user's unit cube. So it is none for a
/// shape that has a vertex between the cells' corners, as well as for one cell or less.
std::optional<double> user_compactness(const VertexView& vertices, Measure content,
                                       Measure boundary_content, int decimals);

/// Without the last digits, which only show the rounding of a header and of the arithmetic.
double without_noise(double value);

}  // namespace ndevm::formats
