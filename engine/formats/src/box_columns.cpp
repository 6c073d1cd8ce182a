#include "box_columns.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "ndevm/support/text.hpp"
#include "refuse.hpp"
#include "table_layout.hpp"

namespace ndevm::formats {
namespace {

/// `position` is a bare axis name, as in x,y,width,height. `corner0` to `corner2` are x0 to x2.
enum class Role { low, high, size, position, corner0, corner1, corner2 };

struct ColumnMeaning {
  std::string axis;
  Role role;
};

constexpr std::string_view axis_letters = "xyzwtuv";

bool is_axis_letter(std::string_view name) {
  return name.size() == 1 && axis_letters.find(name[0]) != std::string_view::npos;
}

/// What is left of `key` without `word` at its start or end.
std::optional<std::string> without_word(const std::string& key, std::string_view word) {
  if (key.starts_with(word)) return key.substr(word.size());
  if (key.ends_with(word)) return key.substr(0, key.size() - word.size());
  return std::nullopt;
}

std::optional<ColumnMeaning> column_meaning(const std::string& name) {
  using enum Role;
  const std::string key = column_key(name.substr(0, name.find_first_of("([", 1)));
  static const std::map<std::string, ColumnMeaning> words{
      {"left", {"x", low}},    {"right", {"x", high}}, {"bottom", {"y", low}},
      {"top", {"y", high}},    {"west", {"x", low}},   {"east", {"x", high}},
      {"south", {"y", low}},   {"north", {"y", high}}, {"width", {"x", size}},
      {"height", {"y", size}}, {"depth", {"z", size}}, {"w", {"x", size}},
      {"h", {"y", size}},      {"d", {"z", size}}};
  if (words.contains(key)) return words.at(key);
  if (is_axis_letter(key)) return ColumnMeaning{key, position};
  if (key.size() == 2 && is_axis_letter(key.substr(0, 1)) && key[1] >= '0' && key[1] <= '2') {
    return ColumnMeaning{key.substr(0, 1), std::array{corner0, corner1, corner2}[key[1] - '0']};
  }
  if (key.size() == 2 && key[0] == 'd' && is_axis_letter(key.substr(1))) {
    return ColumnMeaning{key.substr(1), size};
  }
  // Longer words first, so that "lower" is not taken for "lo" on an axis "wer".
  static const std::vector<std::pair<std::string_view, Role>> ends{
      {"minimum", low}, {"maximum", high}, {"lower", low}, {"upper", high}, {"start", low},
      {"begin", low},   {"from", low},     {"stop", high}, {"high", high},  {"size", size},
      {"low", low},     {"min", low},      {"max", high},  {"end", high},   {"lo", low},
      {"hi", high},     {"to", high}};
  for (const auto& [word, role] : ends) {
    if (const auto axis = without_word(key, word)) return ColumnMeaning{*axis, role};
  }
  return std::nullopt;
}

/// "top" is the low end in an image and the high end on a map; the first box with height tells.
void orient_top_and_bottom(const Table& table, AxisColumns& axis) {
  if (!column_key(table.header()[axis.high]).starts_with("top")) return;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!table.is_number(row, axis.low) || !table.is_number(row, axis.high)) return;
    if (table.cell(row, axis.low) == table.cell(row, axis.high)) continue;
    if (table.number(row, axis.low) > table.number(row, axis.high)) std::swap(axis.low, axis.high);
    return;
  }
}

using RoleColumns = std::map<Role, std::size_t>;

std::optional<AxisColumns> pair_up(const RoleColumns& columns) {
  using enum Role;
  constexpr std::array<std::pair<Role, Role>, 9> pairs{{{low, high},
                                                        {corner0, corner1},
                                                        {corner1, corner2},
                                                        {position, high},
                                                        {position, corner2},
                                                        {low, size},
                                                        {position, size},
                                                        {corner0, size},
                                                        {corner1, size}}};
  for (const auto& [first, second] : pairs) {
    if (columns.contains(first) && columns.contains(second)) {
      return AxisColumns{columns.at(first), columns.at(second), second == size};
    }
  }
  return std::nullopt;
}

/// x, y, z, w, t in that order, and names that differ by a last digit in the digits' order. Other
/// names keep the order of the header.
void sort_axes(std::vector<std::pair<std::string, AxisColumns>>& axes) {
  const auto all = [&](auto test) {
    return std::ranges::all_of(axes, [&](const auto& axis) { return test(axis.first); });
  };
  const bool lettered = all(is_axis_letter);
  const bool numbered = all([](const std::string& name) {
    return !name.empty() && name.back() >= '0' && name.back() <= '9';
  });
  std::ranges::stable_sort(axes, {}, [&](const auto& axis) -> std::size_t {
    if (lettered) return axis_letters.find(axis.first[0]);
    return numbered ? axis.first.back() : std::min(axis.second.low, axis.second.high);
  });
}

}  // namespace

std::vector<AxisColumns> named_box_columns(const Table& table) {
  std::map<std::string, RoleColumns> by_axis;
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    const auto meaning = column_meaning(table.header()[column]);
    if (!meaning) continue;
    const auto [earlier, added] = by_axis[meaning->axis].emplace(meaning->role, column);
    if (!added && (meaning->role == Role::low || meaning->role == Role::high)) {
      refuse("columns {} and {} ({}) name the same end of a box", earlier->second + 1, column + 1,
             table.column_name(column));
    }
  }
  // In left,top,width,height the top is where a box starts.
  if (RoleColumns& y = by_axis["y"]; y.size() == 2 && y.contains(Role::high) &&
                                     y.contains(Role::size) &&
                                     column_key(table.header()[y[Role::high]]).starts_with("top")) {
    y = {{Role::low, y[Role::high]}, {Role::size, y[Role::size]}};
  }
  std::vector<std::pair<std::string, AxisColumns>> axes;
  std::optional<std::size_t> unpaired;
  bool names_an_end = false;
  for (const auto& [name, columns] : by_axis) {
    if (auto axis = pair_up(columns)) {
      orient_top_and_bottom(table, *axis);
      axes.emplace_back(name, *axis);
    } else if (!columns.empty() && (is_axis_letter(name) || (name.size() == 2 && name[0] == 'x'))) {
      const auto [role, column] = *columns.begin();
      const bool is_end = role == Role::low || role == Role::high;
      if (is_end || role >= Role::corner0) unpaired = column;
      names_an_end = names_an_end || is_end;
    }
  }
  if (unpaired && (names_an_end || !axes.empty())) {
    refuse("the header has {} but not the other end of that axis", table.column_name(*unpaired));
  }
  // In x1,x2,x3,x4 the digits number the columns, not the corners.
  if (axes.size() == 1 && table.find_column(axes[0].first + "3")) return {};
  if (axes.empty() && by_axis["x"].contains(Role::size)) {
    refuse("the header has {} but no low corner; name its columns x, y and so on",
           table.column_name(by_axis["x"][Role::size]));
  }
  sort_axes(axes);
  std::vector<AxisColumns> columns(axes.size());
  std::ranges::transform(axes, columns.begin(), [](const auto& axis) { return axis.second; });
  return columns;
}

}  // namespace ndevm::formats
