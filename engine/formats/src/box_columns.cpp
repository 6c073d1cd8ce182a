// Which columns of a table hold its boxes.
#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>

#include "box_readings.hpp"
#include "ndevm/support/cell_number.hpp"
#include "ndevm/support/column_names.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::formats {
namespace {

/// The flags that ask for this reading.
std::string as_flags(const TextTable& table, const BoxAxes& axes) {
  std::vector<std::string> names;
  for (const AxisColumns& axis : axes) names.push_back(table.flag_name(axis.first));
  for (const AxisColumns& axis : axes) names.push_back(table.flag_name(axis.second));
  const BoxConvention convention = axes[0].convention;
  return fmt::format("--columns {} --boxes {}", shell_word(fmt::to_string(fmt::join(names, ","))),
                     convention == BoxConvention::corners ? "corners"
                     : convention == BoxConvention::size  ? "size"
                                                          : "centre");
}

[[noreturn]] void refuse_header(const TextTable& table, const std::string& cause,
                                const BoxAxes& example = {}) {
  std::vector<std::string> names;
  for (std::size_t column = 0; column < std::min<std::size_t>(table.columns(), 40); ++column) {
    names.push_back(table.flag_name(column));
  }
  refuse("{}: {}; choose with --columns and --boxes{} (columns: {}{})", table.file(), cause,
         example.empty() ? "" : ", as in " + as_flags(table, example), fmt::join(names, ", "),
         names.size() < table.columns() ? ", ..." : "");
}

BoxAxes halves(const std::vector<std::size_t>& columns) {
  BoxAxes axes;
  const std::size_t dimension = columns.size() / 2;
  for (std::size_t axis = 0; axis < dimension; ++axis) {
    axes.push_back({columns[axis], columns[dimension + axis]});
  }
  return axes;
}

/// NaN for a cell that is no plain number, so that it passes no test.
double value_at(const TextTable& table, std::size_t row, std::size_t column) {
  const std::string_view cell = table.cell(row, column);
  const auto text = plain_number(cell, cell.find('.') == std::string_view::npos ? ',' : '.');
  return parse_number<double>(text.value_or("")).value_or(NAN);
}

template <class Test>
bool all_values(const TextTable& table, std::size_t column, Test test) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!test(value_at(table, row, column))) return false;
  }
  return table.rows() > 0;
}

bool is_whole_value(double value) { return value == std::floor(value); }

/// Above 0 and at most 1, and not all 1: shares of an image's width or height.
bool holds_shares(const TextTable& table, std::size_t column) {
  return all_values(table, column, [](double value) { return value > 0 && value <= 1; }) &&
         !all_values(table, column, is_whole_value);
}

/// By its name, or because most of its cells are not numbers.
bool is_label_column(const TextTable& table, std::size_t column) {
  if (!table.header().empty()) {
    const std::string key = column_key(table.header()[column]);
    if (key.empty() ||
        is_one_of(key, "id index idx no nr number box boxid name label unnamed0 component") ||
        has_word(table.header()[column], "id")) {
      return true;
    }
  }
  std::size_t numbers = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) numbers += table.is_number(row, column);
  return 2 * numbers < table.rows();
}

/// A class and four shares of the image, perhaps with a confidence or further points.
bool looks_like_yolo(const TextTable& table) {
  if (table.columns() < 5) return false;
  for (std::size_t column = 1; column < 5; ++column) {
    if (!holds_shares(table, column)) return false;
  }
  return all_values(table, 0, is_whole_value);
}

BoxReading reading_by_flag(const TextTable& table, const ReadOptions& options) {
  if (options.columns.size() % 2 != 0) {
    refuse("{}: --columns names {} columns, but each axis needs two", table.file(),
           options.columns.size());
  }
  std::vector<std::size_t> columns;
  for (const std::string& name : options.columns) {
    const std::size_t column = table.column(trim(name));
    if (std::ranges::count(columns, column) != 0) {
      refuse("{}: --columns names {} twice", table.file(), table.column_name(column));
    }
    columns.push_back(column);
  }
  BoxReading reading{halves(columns)};
  if (options.boxes || table.header().empty()) return reading;
  const auto has_role = [&](std::size_t column, Role role) {
    const auto meaning = column_meaning(table.header()[column]);
    return meaning && meaning->role == role;
  };
  for (AxisColumns& axis : reading.axes) {
    if (!has_role(axis.second, Role::size)) continue;
    axis.convention =
        has_role(axis.first, Role::centre) ? BoxConvention::centre : BoxConvention::size;
  }
  return reading;
}

/// Whether a header has names, which may mean anything. Numbers say nothing, and a comment without
/// a word of boxes is just a comment.
bool header_has_a_say(const TextTable& table) {
  return std::ranges::any_of(table.header(), [&](const std::string& name) {
    return table.header_is_comment() ? column_meaning(name).has_value()
                                     : !name.empty() && !looks_numeric(name);
  });
}

BoxReading reading_by_position(const TextTable& table, const ReadOptions& options) {
  const auto names_an_axis = [](const std::string& word) {
    const auto meaning = column_meaning(word);
    return meaning && meaning->kind == ColumnMeaning::Kind::named;
  };
  if (std::ranges::count_if(table.title(), names_an_axis) >= 2 && table.header().empty()) {
    refuse(
        "{}: the line above names axes, but does not fit the {} columns; choose with --columns, "
        "or give --header no",
        table.rows() == 0 ? table.file() : table.place(0), table.columns());
  }
  if (looks_like_yolo(table) && !header_has_a_say(table)) {
    const BoxAxes axes = halves({1, 2, 3, 4});
    if (options.boxes == BoxConvention::centre && table.columns() <= 6) return {axes};
    if (!options.boxes) {
      refuse("{}: the rows may be YOLO's labels, which need --columns 2,3,4,5 --boxes centre; {}",
             table.file(), "else give --boxes corners");
    }
  }
  std::size_t first = 0;
  std::size_t end = table.columns();
  while (first < end && is_label_column(table, first)) ++first;
  while (first < end && is_label_column(table, end - 1)) --end;
  std::vector<std::size_t> columns(end - first);
  std::iota(columns.begin(), columns.end(), first);
  const bool has_two_halves = !columns.empty() && columns.size() % 2 == 0;
  if (header_has_a_say(table) && !(has_two_halves && options.boxes)) {
    refuse_header(table, "the header does not name a box, with a column for each of its numbers");
  }
  if (columns.empty()) {
    refuse("{}: there are no boxes: a row needs a low and a high corner, as in 0,0,2,1",
           table.file());
  }
  if (!has_two_halves) {
    // A stray word at the edge of a short table is the likelier fault, and has a better message.
    if (end < table.columns() && table.rows() == 1) (void)table.number_text(0, end);
    refuse(
        "{}: {} columns of numbers cannot be a low and a high corner; choose some with --columns, "
        "or add a header such as id,xmin,ymin,xmax,ymax",
        table.rows() == 0 ? table.file() : table.place(0), columns.size());
  }
  return {halves(columns)};
}

/// The least and greatest of something that was measured inside a box, by its name or because the
/// table has its mean too.
bool is_statistic(const TextTable& table, const AxisColumns& range) {
  if (has_word(range.name, "intensity gray grey")) return true;
  return std::ranges::any_of(table.header(), [&](const std::string& name) {
    std::vector<std::string> words = name_words(name);
    const auto averages = std::erase_if(words, [](const std::string& word) {
      return is_one_of(word, "mean median avg average std stddev");
    });
    return averages != 0 && fmt::to_string(fmt::join(words, "")) == column_key(range.name);
  });
}

std::string pair_name(const TextTable& table, const AxisColumns& axis) {
  return fmt::format("{} and {}", table.column_name(axis.first), table.column_name(axis.second));
}

/// Without an axis of space, the pairs of ends of any quantities are the axes.
BoxReading reading_of_ranges(const TextTable& table, BoxReading reading) {
  std::size_t others = 0;
  for (std::size_t column = 0; column < table.columns(); ++column) {
    if (!uses(reading.axes, column) && !is_label_column(table, column)) ++others;
  }
  const auto is_measured = [&](const AxisColumns& axis) { return is_statistic(table, axis); };
  if (std::ranges::all_of(reading.axes, is_measured)) {
    reading.fault = pair_name(table, reading.axes[0]) + " look like statistics, not a box's ends";
  } else if (std::erase_if(reading.axes, is_measured) != 0 || others >= 2 ||
             (others == 1 && reading.axes.size() == 1 && !reading.axes[0].name.empty())) {
    reading.fault = "the header names no axis of space, and has other numbers too";
  }
  return reading;
}

/// Statistics are no axis, and nor are ImageJ's thresholds. Any other range may be one.
void check_further_ranges(const TextTable& table, const BoxAxes& ranges, BoxReading& reading) {
  for (const AxisColumns& range : ranges) {
    if (uses(reading.axes, range.second) ||
        (reading.axes.size() > 1 && is_statistic(table, range)) ||
        (reading.names_a_box && has_word(range.name, "thr threshold"))) {
      continue;
    }
    reading.fault = pair_name(table, range) + " may or may not be another axis";
  }
}

/// The unit of length in "xmin (mm)" or "width_px"; empty if the name has none.
std::string unit_in_name(std::string_view name) {
  for (const std::string& word : name_words(name)) {
    if (is_one_of(word, "px pix pixel pixels")) return "px";
    if (is_one_of(word, "um \u00B5m \u03BCm micron microns")) return "um";
    if (is_one_of(word, "nm mm cm m km inch inches ft")) return word;
  }
  return "";
}

void check_units(const TextTable& table, BoxReading& reading) {
  for (const AxisColumns& axis : reading.axes) {
    const std::string first = unit_in_name(table.heading(axis.first));
    const std::string second = unit_in_name(table.heading(axis.second));
    if (first.empty() || second.empty() || first == second) continue;
    reading.fault = fmt::format("{} are in {} and {}; convert one, or take the bare numbers",
                                pair_name(table, axis), first, second);
  }
}

/// Beside Major, ImageJ's Angle is that of a fitted ellipse.
void check_upright(const TextTable& table, BoxReading& reading) {
  if (reading.axes.size() < 2 || contains(table.header(), "Major")) return;
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    const std::string& name = table.header()[column];
    if (uses(reading.axes, column) || has_word(name, "feret") ||
        !has_word(name, "angle theta rotation rot yaw heading") ||
        all_values(table, column, [](double turn) { return !(std::abs(turn) > 0); })) {
      continue;
    }
    reading.fault =
        table.column_name(column) + " may turn the boxes, and only upright ones are read";
  }
}

/// Two readings may share their sizes. In X,Y,BX,BY,Width,Height they go with BX and BY, which are
/// named as a box; in left,top,width,height,click_x,click_y with the corner that has no other
/// owner.
bool takes_sizes_from(const BoxReading& box, const BoxReading& rival) {
  return !box.axes.empty() && !rival.axes.empty() && uses(box.axes, rival.axes[0].second) &&
         !rival.names_a_box &&
         (box.names_a_box ||
          (box.owner.empty() && !rival.owner.empty() && !box.axes[0].first_is_bare));
}

BoxReading reading_by_names(const TextTable& table, const ReadOptions& options) {
  auto [boxes, ranges] = find_readings(table);
  // A stray name such as top_speed is no part of a box.
  std::erase_if(boxes, [](const BoxReading& box) {
    return box.axes.empty() && !box.owner.empty() && !box.names_a_box;
  });
  if (boxes.empty()) {
    return ranges.axes.empty() ? reading_by_position(table, options)
                               : reading_of_ranges(table, ranges);
  }
  std::vector<BoxReading> readings;
  std::ranges::copy_if(boxes, std::back_inserter(readings), [&all = boxes](const BoxReading& box) {
    return std::ranges::none_of(all,
                                [&](const auto& other) { return takes_sizes_from(other, box); });
  });
  for (const BoxReading& reading : readings) {
    if (!reading.fault.empty()) return reading;
  }
  if (readings.size() > 1) {
    refuse("{}: a row has more than one box; choose {} or {}", table.file(),
           as_flags(table, readings[0].axes), as_flags(table, readings[1].axes));
  }
  BoxReading best = readings.at(0);
  check_further_ranges(table, ranges.axes, best);
  check_units(table, best);
  check_upright(table, best);
  if (std::ranges::all_of(best.axes, [&](const AxisColumns& axis) {
        return axis.first_is_bare && axis.convention == BoxConvention::size &&
               holds_shares(table, axis.first) && holds_shares(table, axis.second);
      })) {
    best.open_convention =
        "positions between 0 and 1 may be corners, or centres as YOLO writes them";
  }
  return best;
}

}  // namespace

BoxAxes choose_box_columns(const TextTable& table, const ReadOptions& options) {
  BoxReading reading =
      options.columns.empty() ? reading_by_names(table, options) : reading_by_flag(table, options);
  if (!reading.fault.empty()) refuse_header(table, reading.fault, reading.axes);
  if (!reading.open_convention.empty() && !options.boxes) {
    refuse("{}: {}; give --boxes corners, size or centre", table.file(), reading.open_convention);
  }
  if (options.boxes == BoxConvention::inclusive && reading.has_sizes()) {
    refuse("{}: --boxes inclusive is for high ends, and the header names sizes", table.file());
  }
  for (AxisColumns& axis : reading.axes) axis.convention = options.boxes.value_or(axis.convention);
  return reading.axes;
}

bool are_axes_of_an_array(const TextTable& table, const BoxAxes& axes) {
  if (axes.size() < 2 || table.header().empty()) return false;
  const auto is_named = [&](const AxisColumns& axis, std::string_view words) {
    return has_word(table.header()[axis.first], words);
  };
  return table.header()[axes[0].first] == "bbox-0" ||
         (is_named(axes[axes.size() - 2], "r row minr minrow rmin rowmin") &&
          is_named(axes.back(), "c col column minc mincol cmin colmin"));
}

}  // namespace ndevm::formats
