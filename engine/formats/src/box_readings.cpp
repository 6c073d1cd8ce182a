#include "box_readings.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "ndevm/support/column_names.hpp"
#include "ndevm/support/refuse.hpp"

namespace ndevm::formats {
namespace {

struct NamedColumn {
  std::size_t index;
  ColumnMeaning meaning;
};

using NamedColumns = std::vector<NamedColumn>;

template <class Test>
NamedColumns columns_with(NamedColumns columns, Test test) {
  std::erase_if(columns, [&](const NamedColumn& column) { return !test(column.meaning); });
  return columns;
}

NamedColumns in_role(const NamedColumns& columns, Role role) {
  return columns_with(columns, [&](const ColumnMeaning& meaning) { return meaning.role == role; });
}

bool is_end(Role role) { return role <= Role::bottom; }
bool is_corner(Role role) { return role >= Role::corner0 && role <= Role::corner3; }

bool hold_the_same(const TextTable& table, std::size_t first, std::size_t second) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.cell(row, first) != table.cell(row, second)) return false;
  }
  return true;
}

/// "top" is the low end in an image and the high end on a map; the first box with height tells.
void orient_top_and_bottom(const TextTable& table, AxisColumns& axis) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!table.is_number(row, axis.first) || !table.is_number(row, axis.second)) return;
    const auto first = table.number(row, axis.first);
    const auto second = table.number(row, axis.second);
    if (first == second) continue;
    if (first > second) std::swap(axis.first, axis.second);
    return;
  }
}

/// Width, height and depth are x, y and z. With a length, the height is z. Returns what the
/// order of the columns leaves in doubt, if anything.
std::string place_sides(NamedColumns& columns) {
  const auto has_axis = [&](std::string_view axis) {
    return std::ranges::any_of(columns, [&](const NamedColumn& column) {
      return column.meaning.role != Role::size && column.meaning.axis == axis;
    });
  };
  std::string order;
  for (const NamedColumn& column : columns) order += column.meaning.side.substr(0, 1);
  const auto has = [&](char side) { return order.find(side) != std::string::npos; };
  if (has('l') && has('w')) {
    if (!has_axis("y") || (has_axis("z") ? has('h') == has('d') : has('h'))) {
      std::erase_if(columns,
                    [](const NamedColumn& column) { return column.meaning.side == "length"; });
      return "";
    }
    const char along_x = order[order.find_first_of("lw")];
    for (NamedColumn& column : columns) {
      const std::string& side = column.meaning.side;
      if (side.empty()) continue;
      column.meaning.axis = side[0] == along_x ? "x" : is_one_of(side, "length width") ? "y" : "z";
    }
    if (!order.starts_with("lw")) return "the width may lie along another axis";
  } else if (has_axis("z") && order == "wdh") {
    return "the height may lie along z, and the depth along y";
  }
  return "";
}

/// Takes the first pair of roles that an axis has. A table may have both xmin,xmax and width. The
/// ends are used, because the width is often the image's.
bool pair_up(const TextTable& table, const NamedColumns& columns, BoxReading& reading) {
  using enum Role;
  constexpr std::array<std::pair<Role, Role>, 18> pairs{{{low, high},
                                                         {bottom, top},
                                                         {low, top},
                                                         {bottom, high},
                                                         {corner0, corner1},
                                                         {corner1, corner2},
                                                         {position, high},
                                                         {position, corner2},
                                                         {low, size},
                                                         {bottom, size},
                                                         {top, size},
                                                         {position, size},
                                                         {corner0, size},
                                                         {corner1, size},
                                                         {centre, size},
                                                         {position, corner1},
                                                         {position, bottom},
                                                         {centroid, size}}};
  for (const auto& [first_role, second_role] : pairs) {
    const NamedColumns firsts = in_role(columns, first_role);
    const NamedColumns seconds = in_role(columns, second_role);
    if (firsts.empty() || seconds.empty()) continue;
    for (const NamedColumns& rivals : {firsts, seconds}) {
      if (rivals.size() == 1 || hold_the_same(table, rivals[0].index, rivals[1].index)) continue;
      reading.fault =
          fmt::format("columns {} and {} ({}) name the same {} of a box", rivals[0].index + 1,
                      rivals[1].index + 1, table.column_name(rivals[1].index),
                      rivals[0].meaning.role == size ? "side" : "end");
    }
    const ColumnMeaning& meaning = firsts[0].meaning;
    AxisColumns axis{firsts[0].index, seconds[0].index,       BoxConvention::corners,
                     meaning.axis,    first_role == position, meaning.is_synonym};
    if (second_role == size) {
      const bool centred = first_role == centre || first_role == centroid;
      axis.convention = centred ? BoxConvention::centre : BoxConvention::size;
    }
    if (first_role == centroid) reading.open_convention = "a centroid need not be the box's centre";
    if (first_role == bottom && second_role == top) orient_top_and_bottom(table, axis);
    if (is_corner(second_role) && std::ranges::count_if(columns, [](const NamedColumn& column) {
                                    return is_corner(column.meaning.role);
                                  }) > 2) {
      reading.fault = fmt::format("the header numbers more than two corners along {}", axis.name);
    }
    reading.axes.push_back(std::move(axis));
    return true;
  }
  return false;
}

void note_unpaired(const TextTable& table, const NamedColumns& unpaired, BoxReading& reading) {
  for (const auto& [index, meaning] : unpaired) {
    const std::string name = table.column_name(index);
    const bool is_stated =
        is_end(meaning.role) || (is_corner(meaning.role) && !reading.axes.empty());
    if (is_stated && !meaning.is_synonym) {
      reading.fault = fmt::format("the header has {} but not the other end of that axis", name);
    } else if (!reading.axes.empty() && meaning.role != Role::centroid &&
               (is_stated || (meaning.role == Role::size
                                  ? reading.has_sizes()
                                  : !meaning.is_synonym && is_one_of(meaning.axis, "x y z")))) {
      reading.fault = fmt::format("{} has no partner to make an axis with", name);
    }
  }
}

/// bbox-0 to bbox-3: the low corner and then the high one, as scikit-image has it.
void pair_items(const TextTable& table, NamedColumns items, BoxReading& reading) {
  std::ranges::stable_sort(items, {}, [](const NamedColumn& item) {
    return std::pair(item.meaning.axis.size(), item.meaning.axis);
  });
  const std::size_t start = items[0].meaning.axis == "0" ? 0 : 1;
  for (std::size_t at = 0; at < items.size(); ++at) {
    if (items.size() % 2 == 0 && items[at].meaning.axis == std::to_string(start + at)) continue;
    reading.fault = fmt::format("the {} columns from {} on are not two whole corners", items.size(),
                                table.column_name(items[0].index));
    return;
  }
  const std::size_t dimension = items.size() / 2;
  for (std::size_t axis = 0; axis < dimension; ++axis) {
    reading.axes.push_back({items[axis].index, items[dimension + axis].index});
  }
  if (table.header()[items[0].index] != "bbox-0") {
    reading.open_convention = "the second half may be a corner or a size";
  }
}

/// x, y, z, w, t in that order, and names that end in a digit in the digits' order. Other names
/// keep the order of the header.
void sort_axes(BoxAxes& axes) {
  const bool lettered = std::ranges::all_of(axes, [](const AxisColumns& axis) {
    return !axis.is_synonym && axis.name.size() == 1 &&
           axis_letters.find(axis.name[0]) != std::string_view::npos;
  });
  const bool numbered = std::ranges::all_of(axes, [](const AxisColumns& axis) {
    return !axis.name.empty() && axis.name.back() >= '0' && axis.name.back() <= '9';
  });
  std::ranges::stable_sort(axes, {}, [&](const AxisColumns& axis) -> std::size_t {
    if (lettered) return axis_letters.find(axis.name[0]);
    return numbered ? axis.name.back() : std::min(axis.first, axis.second);
  });
}

BoxReading read_owner(const TextTable& table, NamedColumns columns) {
  const ColumnMeaning some = columns[0].meaning;
  BoxReading reading{.owner = some.owner, .names_a_box = some.names_a_box};
  if (const NamedColumns items = in_role(columns, Role::item); !items.empty()) {
    pair_items(table, items, reading);
    return reading;
  }
  const std::string doubt_of_sides = place_sides(columns);
  std::map<std::string, NamedColumns> by_axis;
  for (const NamedColumn& column : columns) by_axis[column.meaning.axis].push_back(column);
  NamedColumns unpaired;
  for (const auto& [axis, own] : by_axis) {
    if (!pair_up(table, own, reading)) unpaired.insert(unpaired.end(), own.begin(), own.end());
  }
  // In x1,x2,x3,x4 the digits number the columns, not the corners.
  if (by_axis.size() == 1 && columns.size() > 2 &&
      std::ranges::all_of(
          columns, [](const NamedColumn& column) { return is_corner(column.meaning.role); })) {
    return {};
  }
  if (some.kind != ColumnMeaning::Kind::range) note_unpaired(table, unpaired, reading);
  if (reading.has_sizes() && !doubt_of_sides.empty()) reading.fault = doubt_of_sides;
  sort_axes(reading.axes);
  return reading;
}

/// In BX,BY,Width,Height and x,y,box_w,box_h only one half of the box bears the owner's name.
BoxReading read_with_plain_half(const TextTable& table, NamedColumns own,
                                const NamedColumns& plain) {
  const bool has_sizes = !in_role(own, Role::size).empty();
  if (has_sizes && !own[0].meaning.names_a_box) return {};
  for (const NamedColumn& column : plain) {
    if ((column.meaning.role == Role::size) != has_sizes) own.push_back(column);
  }
  return read_owner(table, own);
}

bool holds_text(const TextTable& table, std::size_t column) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.is_number(row, column)) return false;
  }
  return table.rows() > 0;
}

}  // namespace

HeaderReadings find_readings(const TextTable& table) {
  std::map<std::pair<ColumnMeaning::Kind, std::string>, NamedColumns> owners;
  NamedColumns ranges;
  for (std::size_t index = 0; index < table.header().size(); ++index) {
    const auto meaning = column_meaning(table.header()[index]);
    if (!meaning) continue;
    if (meaning->kind != ColumnMeaning::Kind::range) {
      owners[{meaning->kind, meaning->owner}].push_back({index, *meaning});
    } else if (!holds_text(table, index)) {
      ranges.push_back({index, *meaning});
    }
    // The length of start,length.
    if (meaning->owner.empty() && is_one_of(meaning->side, "length width")) {
      ranges.push_back({index, {.kind = ColumnMeaning::Kind::range, .role = Role::size}});
    }
  }
  HeaderReadings readings;
  const auto plain = owners.find({ColumnMeaning::Kind::named, ""});
  for (const auto& [key, columns] : owners) {
    BoxReading reading = read_owner(table, columns);
    if (reading.axes.empty() && key.first == ColumnMeaning::Kind::named && !key.second.empty() &&
        plain != owners.end()) {
      BoxReading completed = read_with_plain_half(table, columns, plain->second);
      if (!completed.axes.empty()) reading = std::move(completed);
    }
    if (!reading.axes.empty() || !reading.fault.empty())
      readings.boxes.push_back(std::move(reading));
  }
  if (!ranges.empty()) readings.ranges = read_owner(table, ranges);
  return readings;
}

}  // namespace ndevm::formats
