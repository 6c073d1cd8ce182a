// Every way in which a header's names make up a box, and the choice among them.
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

using BoxAxes = std::vector<AxisColumns>;

inline bool uses(const BoxAxes& axes, std::size_t column) {
  return std::ranges::any_of(
      axes, [&](const AxisColumns& axis) { return axis.first == column || axis.second == column; });
}

struct BoxReading {
  BoxAxes axes;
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

/// By the options, else by the header's names, else by position. If that leaves several readings,
/// it throws and names the flags that choose.
BoxAxes choose_box_columns(const TextTable& table, const ReadOptions& options);

/// Whether the axes are named as an array's are, with the row before the column.
bool are_axes_of_an_array(const TextTable& table, const BoxAxes& axes);

}  // namespace ndevm::formats
