// A table of boxes: from its chosen columns to exact corners.
#include <algorithm>

#include "box_columns.hpp"
#include "decimal.hpp"
#include "ndevm/support/column_names.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/text.hpp"
#include "refuse.hpp"
#include "text_readers.hpp"

namespace ndevm::formats {
namespace {

using BoxAxes = std::vector<AxisColumns>;

/// Each box's low and then its high corner, times 10^decimals.
struct ListedCorners {
  std::vector<Coord> values;
  int decimals = 0;
};

BoxNames name_ends(const TextTable& table, const BoxAxes& axes) {
  BoxNames names{[&table](std::size_t row) { return table.place(row); },
                 std::vector<std::string>(2 * axes.size())};
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    std::string low = table.column_name(axes[axis].first);
    std::string high = table.column_name(axes[axis].second);
    if (axes[axis].convention == BoxConvention::size) high = fmt::format("{} + {}", low, high);
    if (axes[axis].convention == BoxConvention::centre) {
      std::tie(low, high) =
          std::pair(fmt::format("{} - {}/2", low, high), fmt::format("{} + {}/2", low, high));
    }
    names.ends[axis] = low;
    names.ends[axes.size() + axis] = high;
  }
  return names;
}

/// Calls `visit` with the row, the axis and its two numbers.
template <class Visit>
void for_each_side(ListedCorners& corners, std::size_t dimension, Visit visit) {
  for (std::size_t row = 0; 2 * row * dimension < corners.values.size(); ++row) {
    for (std::size_t axis = 0; axis < dimension; ++axis) {
      Coord* first = &corners.values[2 * row * dimension + axis];
      visit(row, axis, *first, first[dimension]);
    }
  }
}

void turn_sizes_into_ends(const TextTable& table, const BoxAxes& axes, ListedCorners& corners) {
  bool halves_need_a_place = false;
  for_each_side(corners, axes.size(), [&](std::size_t, std::size_t axis, Coord, Coord size) {
    if (axes[axis].convention == BoxConvention::centre && size % 2 != 0) halves_need_a_place = true;
  });
  const Coord scale = halves_need_a_place ? 10 : 1;
  corners.decimals += halves_need_a_place ? 1 : 0;
  for_each_side(
      corners, axes.size(), [&](std::size_t row, std::size_t axis, Coord& low, Coord& high) {
        const BoxConvention convention = axes[axis].convention;
        if (__builtin_mul_overflow(low, scale, &low) ||
            __builtin_mul_overflow(high, scale, &high) ||
            (convention == BoxConvention::centre && __builtin_sub_overflow(low, high / 2, &low)) ||
            (convention != BoxConvention::corners && __builtin_add_overflow(low, high, &high))) {
          refuse("{}: {} does not fit 64 bits{}", table.place(row),
                 name_ends(table, axes).ends[axes.size() + axis],
                 corners.decimals == 0 ? "" : "; --decimals N rounds the numbers to N places");
        }
      });
}

using Respelling = std::optional<std::string> (*)(const std::string&);

ListedCorners read_corners(const TextTable& table, const BoxAxes& axes, const ReadOptions& options,
                           Respelling respell) {
  DecimalList numbers(options.decimals);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (const auto half : {&AxisColumns::first, &AxisColumns::second}) {
      for (const AxisColumns& axis : axes) {
        const auto text = table.number_text(row, axis.*half);
        if (!text) refuse("{}: {} has no value", table.place(row), table.column_name(axis.*half));
        try {
          numbers.add(respell == nullptr ? *text : respell(*text).value_or(*text));
        } catch (const InputError& error) {
          refuse("{}: {}", table.place(row), error.what());
        }
      }
    }
  }
  ListedCorners corners{numbers.values(), numbers.decimals()};
  turn_sizes_into_ends(table, axes, corners);
  return corners;
}

/// Exact if that fits, else with each float that is printed in full as its shortest decimal.
ListedCorners read_fitting_corners(const TextTable& table, const BoxAxes& axes,
                                   const ReadOptions& options) {
  const Respelling as_single_or_double = [](const std::string& text) {
    const auto single = shortest_decimal<float>(text);
    return single ? single : shortest_decimal<double>(text);
  };
  for (const Respelling respell : {Respelling{}, Respelling{shortest_decimal<double>}}) {
    try {
      return read_corners(table, axes, options, respell);
    } catch (const InputError&) {
      // The last attempt reports whatever fault remains.
      continue;
    }
  }
  return read_corners(table, axes, options, as_single_or_double);
}

/// Whether a column of areas fits the boxes only if their high ends are cells of the box.
bool shows_inclusive_ends(const TextTable& table, std::size_t column, const ListedCorners& corners,
                          std::size_t dimension) {
  bool overflows = false;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto area = parse_number<double>(table.cell(row, column));
    double without = 1;
    double with = 1;
    for (std::size_t at = 2 * row * dimension; at < (2 * row + 1) * dimension; ++at) {
      const double side = static_cast<double>(corners.values[at + dimension]) -
                          static_cast<double>(corners.values[at]);
      without *= side;
      with *= side + 1;
    }
    if (!area || *area > with) return false;
    overflows = overflows || *area > without;
  }
  return overflows;
}

/// A count of pixels proves that ends are inclusive. An area only hints at it: it may have a unit.
void mend_inclusive_ends(const TextTable& table, const BoxAxes& axes, const ReadOptions& options,
                         ListedCorners& corners) {
  if (corners.decimals != 0 || BoxReading{axes}.has_sizes()) return;
  std::string finding;
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    const std::string key = column_key(table.header()[column]);
    const bool is_count = is_one_of(
        key,
        "sizeinpixels numpixels npixels pixelcount pixels numvoxels nvoxels voxelcount voxels "
        "volpix volumepix areapix areapx areapixels volumevoxels");
    if (!(is_count || is_one_of(key, "area volume")) ||
        !shows_inclusive_ends(table, column, corners, axes.size())) {
      continue;
    }
    finding = fmt::format("{}: {} fits the boxes only if their high ends are inclusive, {}",
                          table.file(), table.column_name(column),
                          is_count ? "so 1 was added to those; --columns reads them as they stand"
                                   : "but they were read as they stand");
    if (!is_count) continue;
    for_each_side(corners, axes.size(), [&](std::size_t row, std::size_t, Coord, Coord& high) {
      if (__builtin_add_overflow(high, 1, &high))
        refuse("{}: an end does not fit 64 bits", table.place(row));
    });
    break;
  }
  if (!finding.empty() && options.warn) options.warn(finding);
}

/// Tesseract lists the page, its blocks and its lines among the words.
void warn_of_nested_levels(const TextTable& table, const ReadOptions& options) {
  const auto& names = table.header();
  if (!options.warn || !contains(names, "level") || !contains(names, "text")) return;
  const std::size_t level = std::ranges::find(names, "level") - names.begin();
  for (std::size_t row = 1; row < table.rows(); ++row) {
    if (table.cell(row, level) == table.cell(0, level)) continue;
    options.warn(table.file() +
                 ": the rows are of several levels, and all were united; in Tesseract's "
                 "table the page covers the rest, and the words are the rows of level 5");
    return;
  }
}

}  // namespace

ShapeFile parse_box_table(std::string_view text, const std::string& file,
                          const ReadOptions& options) {
  const TextTable table(text, file);
  if (options.warn) std::ranges::for_each(table.warnings(), options.warn);
  const BoxAxes axes = choose_box_columns(table, options);
  if (axes.size() > max_dimension) {
    refuse("{}: the boxes have {} dimensions, and the limit is {}; --columns chooses fewer", file,
           axes.size(), max_dimension);
  }
  at_place(file, [&] { check_vertex_count(table.rows() << axes.size(), options.limits); });
  ListedCorners corners = read_fitting_corners(table, axes, options);
  if (options.columns.empty()) mend_inclusive_ends(table, axes, options, corners);
  warn_of_nested_levels(table, options);
  if (table.rows() == 0 && options.warn) options.warn(file + ": there is a header but no box");
  try {
    return unite_listed_boxes(corners.values, corners.decimals, name_ends(table, axes), options);
  } catch (const InputError& error) {
    if (!table.header().empty() || options.boxes) throw;
    refuse("{}; --columns and --boxes read other layouts", error.what());
  }
}

}  // namespace ndevm::formats
