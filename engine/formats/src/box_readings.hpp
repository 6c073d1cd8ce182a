// Every way in which a header's names make up a box.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "column_meaning.hpp"
#include "ndevm/formats/read.hpp"
#include "ndevm/support/table.hpp"

namespace ndevm::formats {

/// The two columns of an axis, and what they hold.
struct AxisColumns {
  std::size_t first = 0;
  std::size_t second = 0;
  BoxConvention convention = BoxConvention::corners;
  std::string name;
  /// The first column is a bare x, which does not say where in the box it is.
  bool first_is_bare = false;
  /// The name stands for a word such as "row", which has no place in the order x, y, z.
  bool is_synonym = false;

  [[nodiscard]] bool has_size() const {
    return convention == BoxConvention::size || convention == BoxConvention::centre;
  }
};

inline bool uses(const std::vector<AxisColumns>& axes, std::size_t column) {
  return std::ranges::any_of(
      axes, [&](const AxisColumns& axis) { return axis.first == column || axis.second == column; });
}

struct BoxReading {
  std::vector<AxisColumns> axes;
  std::string owner;
  bool names_a_box = false;
  /// Why the names are not enough to go by, so that --columns is needed. Empty if they are.
  std::string fault;
  /// Why they leave open what the two halves are, so that --boxes is needed.
  std::string open_convention;

  [[nodiscard]] bool has_sizes() const { return std::ranges::any_of(axes, &AxisColumns::has_size); }
};

struct HeaderReadings {
  /// On axes of space, one for each owner that has a pair of columns or a fault.
  std::vector<BoxReading> boxes;
  /// Pairs of ends of other quantities.
  BoxReading ranges;
};

HeaderReadings find_readings(const TextTable& table);

/// x, y, z, w, t in that order, and names that end in a digit in the digits' order. Other names
/// keep the order of the header.
void sort_axes(std::vector<AxisColumns>& axes);

}  // namespace ndevm::formats
