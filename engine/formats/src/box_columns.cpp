#include "box_columns.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "ndevm/support/cell_number.hpp"
#include "ndevm/support/column_names.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/text.hpp"
#include "refuse.hpp"

namespace ndevm::formats {
namespace {

using BoxAxes = std::vector<AxisColumns>;

/// A column as --columns takes it.
std::string flag_name(const TextTable& table, std::size_t column) {
  if (table.header().empty()) return std::to_string(column + 1);
  const std::string& name = table.header()[column];
  const bool is_usable = name == table.column_name(column) && name.find(',') == std::string::npos &&
                         std::ranges::count(table.header(), name) == 1;
  return is_usable ? name : std::to_string(column + 1);
}

/// The flags that ask for this reading.
std::string as_flags(const TextTable& table, const BoxAxes& axes) {
  std::vector<std::string> names;
  for (const AxisColumns& axis : axes) names.push_back(flag_name(table, axis.first));
  for (const AxisColumns& axis : axes) names.push_back(flag_name(table, axis.second));
  const BoxConvention convention = axes[0].convention;
  return fmt::format("--columns {} --boxes {}", shell_word(fmt::to_string(fmt::join(names, ","))),
                     convention == BoxConvention::corners ? "corners"
                     : convention == BoxConvention::size  ? "size"
                                                          : "centre");
}

[[noreturn]] void refuse_header(const TextTable& table, const std::string& cause) {
  std::vector<std::string> names;
  for (std::size_t column = 0; column < std::min<std::size_t>(table.columns(), 40); ++column) {
    names.push_back(flag_name(table, column));
  }
  refuse("{}: {}; choose with --columns and --boxes (columns: {}{})", table.file(), cause,
         fmt::join(names, ", "), names.size() < table.columns() ? ", ..." : "");
}

BoxAxes halves(const std::vector<std::size_t>& columns) {
  BoxAxes axes;
  const std::size_t dimension = columns.size() / 2;
  for (std::size_t axis = 0; axis < dimension; ++axis) {
    axes.push_back({columns[axis], columns[dimension + axis]});
  }
  return axes;
}

bool uses(const BoxAxes& axes, std::size_t column) {
  return std::ranges::any_of(
      axes, [&](const AxisColumns& axis) { return axis.first == column || axis.second == column; });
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
        is_one_of(key, "id index idx no nr number box boxid name label unnamed0 component")) {
      return true;
    }
  }
  std::size_t numbers = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) numbers += table.is_number(row, column);
  return 2 * numbers < table.rows();
}

bool counts_the_rows(const TextTable& table, std::size_t column) {
  const std::size_t start = table.rows() > 0 && table.cell(0, column) == "1" ? 1 : 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.cell(row, column) != std::to_string(start + row)) return false;
  }
  return table.rows() >= 2;
}

/// "0,1,2,3" is a box, and also what pandas writes above columns that have no names.
bool starts_with_column_numbers(const TextTable& table) {
  if (!table.header().empty() || table.rows() < 2 || table.columns() < 4) return false;
  for (std::size_t column = 0; column < table.columns(); ++column) {
    if (table.cell(0, column) != std::to_string(column)) return false;
  }
  return true;
}

/// A class and four shares of the image, perhaps with a confidence.
bool looks_like_yolo(const TextTable& table) {
  if (table.columns() != 5 && table.columns() != 6) return false;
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
    reading.doubts = {"the names are those of sizes, not of a high corner"};
  }
  return reading;
}

/// Names that speak of boxes without making one up are never read by position.
void refuse_half_a_box(const TextTable& table) {
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    const std::string name = table.column_name(column);
    const auto meaning = column_meaning(table.header()[column]);
    if (meaning && meaning->role == Role::size && meaning->axis == "x" &&
        meaning->side != "length") {
      refuse_header(table, fmt::format("the header has {} but no low corner to go with it", name));
    }
    if (meaning && (meaning->role == Role::centre || meaning->role == Role::centroid) &&
        has_word(name, "centre center centroid cx cy")) {
      refuse_header(table, fmt::format("the header has {} but no size to go with it", name));
    }
    if (table.rows() > 0 && has_word(name, "bbox") &&
        table.cell(0, column).find_first_of("[(") == 0) {
      refuse("{}: {} holds a list; save its numbers as columns, and name them with --columns",
             table.file(), name);
    }
  }
}

BoxReading reading_by_position(const TextTable& table, const ReadOptions& options) {
  if (!options.boxes) refuse_half_a_box(table);
  std::size_t first = 0;
  std::size_t end = table.columns();
  while (first < end && is_label_column(table, first)) ++first;
  while (first < end && is_label_column(table, end - 1)) --end;
  if (first == end) {
    refuse("{}: there are no boxes: a row needs a low and a high corner, as in 0,0,2,1",
           table.file());
  }
  const bool is_yolo = first == 0 && looks_like_yolo(table);
  if (is_yolo && options.boxes == BoxConvention::centre) return {halves({1, 2, 3, 4})};
  const std::string yolo = "YOLO's labels need --columns 2,3,4,5 --boxes centre";
  BoxReading reading;
  if (is_yolo) reading.doubts.push_back(yolo);
  if ((end - first) % 2 != 0 && end - first > 1 && counts_the_rows(table, first)) {
    reading.doubts.push_back(
        fmt::format("{} counts the rows, so it was taken as an id", table.column_name(first)));
    ++first;
  }
  if ((end - first) % 2 != 0) {
    // A stray word at the edge of a short table is the likelier fault, and has a better message.
    if (end < table.columns() && table.rows() == 1) (void)table.number_text(0, end);
    refuse("{}: {} columns of numbers cannot be a low and a high corner; {}",
           table.rows() == 0 ? table.file() : table.place(0), end - first,
           is_yolo ? yolo
                   : "choose some with --columns, or add a header such as id,xmin,ymin,xmax,ymax");
  }
  std::vector<std::size_t> columns(end - first);
  std::iota(columns.begin(), columns.end(), first);
  reading.axes = halves(columns);
  if (!table.header().empty() && !looks_numeric(table.header()[first]) && !options.boxes) {
    reading.doubts.emplace_back("the header does not name the ends of a box, so its order decided");
  }
  return reading;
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
  const auto statistic = std::ranges::find_if(reading.axes, is_measured);
  if (statistic != reading.axes.end()) {
    const std::string doubt =
        pair_name(table, *statistic) + " look like statistics, not a box's ends";
    if (!std::ranges::all_of(reading.axes, is_measured)) {
      std::erase_if(reading.axes, is_measured);
    } else if (others > 0) {
      refuse_header(table, doubt);
    }
    reading.doubts.push_back(doubt);
  } else if (others >= 2 ||
             (others == 1 && reading.axes.size() == 1 && !reading.axes[0].name.empty())) {
    reading.doubts.emplace_back("the header names no axis of space, and has other numbers too");
  }
  return reading;
}

/// Beside a plane or a space, a range is a further axis only if its name is like an axis's.
void weigh_ranges(const TextTable& table, const BoxAxes& ranges, BoxReading& reading) {
  const bool is_lone_axis = reading.axes.size() == 1;
  for (const AxisColumns& range : ranges) {
    const bool is_measured = is_statistic(table, range);
    if (uses(reading.axes, range.second) || (is_measured && !is_lone_axis)) continue;
    const bool is_like_axis =
        is_lone_axis || range.name.size() == 1 ||
        has_word(range.name, "time frame depth height level layer band channel");
    if (reading.owner.empty() && is_like_axis && !is_measured) {
      reading.axes.push_back(range);
      sort_axes(reading.axes);
      reading.doubts.push_back(pair_name(table, range) + " may not be an axis");
    } else if (!reading.names_a_box || !has_word(range.name, "thr threshold")) {
      reading.doubts.push_back(pair_name(table, range) + " could be another axis");
    }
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

void doubt_mixed_units(const TextTable& table, BoxReading& reading) {
  for (const AxisColumns& axis : reading.axes) {
    const std::string first = unit_in_name(table.header()[axis.first]);
    const std::string second = unit_in_name(table.header()[axis.second]);
    if (first.empty() || second.empty() || first == second) continue;
    reading.doubts.push_back(pair_name(table, axis) +
                             " have different units, and neither was converted");
  }
}

/// Beside Major, ImageJ's Angle is that of a fitted ellipse.
void doubt_turned_boxes(const TextTable& table, BoxReading& reading) {
  if (reading.axes.size() < 2 || contains(table.header(), "Major")) return;
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    const std::string& name = table.header()[column];
    if (uses(reading.axes, column) || has_word(name, "feret") ||
        !has_word(name, "angle theta rotation rot yaw heading") ||
        all_values(table, column, [](double turn) { return !(std::abs(turn) > 0); })) {
      continue;
    }
    reading.doubts.push_back(table.column_name(column) + " may turn the boxes, and was ignored");
    return;
  }
}

/// Several axes beat one. Then come plain ends, names that say "box", other plain names, the rest.
auto plausibility(const BoxReading& reading) {
  const bool is_plain = reading.owner.empty();
  const bool is_paired = !reading.axes.empty();
  return std::tuple(std::min<std::size_t>(reading.axes.size(), 2),
                    is_plain && is_paired && !reading.has_sizes(), reading.names_a_box, is_plain);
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
  std::ranges::stable_sort(boxes, std::greater(), plausibility);
  BoxReading best = boxes[0];
  if (!best.fault.empty()) return best;
  for (std::size_t at = 1; at < boxes.size(); ++at) {
    const BoxReading& rival = boxes[at];
    if (rival.axes.empty()) {
      best.doubts.push_back(rival.fault);
      continue;
    }
    if (plausibility(rival) == plausibility(best)) {
      refuse("{}: a row has more than one box; choose {} or {}", table.file(),
             as_flags(table, best.axes), as_flags(table, rival.axes));
    }
    // With the same sizes, a bare X beside BX is the object's centroid.
    const bool is_settled =
        uses(best.axes, rival.axes[0].second) && (best.names_a_box || !best.axes[0].first_is_bare);
    if (!is_settled) best.doubts.push_back("it could also be " + as_flags(table, rival.axes));
  }
  weigh_ranges(table, ranges.axes, best);
  doubt_mixed_units(table, best);
  doubt_turned_boxes(table, best);
  if (!options.boxes && std::ranges::all_of(best.axes, [&](const AxisColumns& axis) {
        return axis.first_is_bare && axis.convention == BoxConvention::size &&
               holds_shares(table, axis.first) && holds_shares(table, axis.second);
      })) {
    best.doubts.emplace_back("positions between 0 and 1 are often centres, as YOLO writes them");
  }
  return best;
}

}  // namespace

std::vector<AxisColumns> choose_box_columns(const TextTable& table, const ReadOptions& options) {
  BoxReading reading =
      options.columns.empty() ? reading_by_names(table, options) : reading_by_flag(table, options);
  if (!reading.fault.empty()) refuse_header(table, reading.fault);
  for (AxisColumns& axis : reading.axes) axis.convention = options.boxes.value_or(axis.convention);
  reading.doubts.erase(std::unique(reading.doubts.begin(), reading.doubts.end()),
                       reading.doubts.end());
  if (!reading.doubts.empty() && options.warn) {
    options.warn(fmt::format("{}: read as {}: {}. Such flags settle it", table.file(),
                             as_flags(table, reading.axes), fmt::join(reading.doubts, "; ")));
  }
  if (options.warn && starts_with_column_numbers(table)) {
    options.warn(table.place(0) +
                 ": read as a box, though it may number the columns, as pandas does; if so, save "
                 "the table with header=False");
  }
  return reading.axes;
}

}  // namespace ndevm::formats
