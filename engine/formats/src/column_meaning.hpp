// What the name of one column says about a box.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ndevm::formats {

/// `top` and `bottom` are ends whose order depends on the data. `position` is a bare axis name, as
/// in x,y,width,height. `corner0` to `corner3` are x0 to x3, and `item` is one of bbox-0 to bbox-3.
enum class Role {
  low,
  high,
  top,
  bottom,
  size,
  centre,
  centroid,
  position,
  corner0,
  corner1,
  corner2,
  corner3,
  item
};

struct ColumnMeaning {
  enum class Kind {
    /// Along an axis of space that has a name: xmin, left, min_row.
    named,
    /// Along one that has a number: lo1, Bounding Box Minimum_0.
    numbered,
    /// Of any other quantity, whose name is then the axis: price_min, start.
    range
  };
  Kind kind = Kind::named;
  Role role = Role::position;
  /// Synonyms such as "col" and "lon" are given as their letter.
  std::string axis;
  bool is_synonym = false;
  /// The name's other words, which tell one box of a row from another: "bbox", "pred", "image".
  std::string owner;
  /// One of them says that this is a box.
  bool names_a_box = false;
  /// For a size whose axis is only implied: width, height, depth or length.
  std::string side;
};

inline constexpr std::string_view axis_letters = "xyzwtuv";

std::optional<ColumnMeaning> column_meaning(std::string_view name);

}  // namespace ndevm::formats
