// A table of boxes: from its chosen columns to exact corners.
#include <algorithm>

#include "box_readings.hpp"
#include "bytes.hpp"
#include "decimal.hpp"
#include "ndevm/support/column_names.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "text_readers.hpp"

namespace ndevm::formats {
namespace {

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
void for_each_side(Decimals& corners, std::size_t dimension, Visit visit) {
  for (std::size_t row = 0; 2 * row * dimension < corners.values.size(); ++row) {
    for (std::size_t axis = 0; axis < dimension; ++axis) {
      Coord* first = &corners.values[2 * row * dimension + axis];
      visit(row, axis, *first, first[dimension]);
    }
  }
}

void turn_sizes_into_ends(const TextTable& table, const BoxAxes& axes, Decimals& corners) {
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
            (axes[axis].has_size() && __builtin_add_overflow(low, high, &high))) {
          refuse("{}: {} does not fit 64 bits{}", table.place(row),
                 name_ends(table, axes).ends[axes.size() + axis],
                 corners.decimals == 0 ? "" : "; --decimals N rounds the numbers to N places");
        }
      });
}

/// Each box's low and then its high corner.
Decimals read_corners(const TextTable& table, const BoxAxes& axes, const ReadOptions& options) {
  CoordinateList numbers(options.decimals);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (const auto half : {&AxisColumns::first, &AxisColumns::second}) {
      for (const AxisColumns& axis : axes) {
        const auto text = table.number_text(row, axis.*half);
        if (!text) refuse("{}: {} has no value", table.place(row), table.column_name(axis.*half));
        try {
          numbers.add(*text);
        } catch (const InputError& error) {
          refuse("{}: {}", table.place(row), error.what());
        }
      }
    }
  }
  std::vector<bool> is_size(axes.size());
  for (const AxisColumns& axis : axes) is_size.push_back(axis.has_size());
  const auto corners_with_room = [&](Coord room) {
    Decimals corners = at_place(table.file(), [&] { return numbers.fitted(is_size, room); });
    turn_sizes_into_ends(table, axes, corners);
    return corners;
  };
  try {
    return corners_with_room(1);
  } catch (const InputError&) {
    if (!BoxReading{axes}.has_sizes()) throw;
    // A sum may be twice as large as its parts, and half a size takes another place.
    return corners_with_room(20);
  }
}

/// Whether a column of areas fits the boxes only if their high ends are cells of the box.
bool shows_inclusive_ends(const TextTable& table, std::size_t column, const Decimals& corners,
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

/// A count of pixels that is too large for the boxes proves that their ends are inclusive. An area
/// leaves it open, since it may have a unit.
bool has_inclusive_ends(const TextTable& table, const Decimals& corners, std::size_t dimension) {
  std::optional<std::size_t> area;
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    const std::string key = column_key(table.header()[column]);
    const bool is_count = is_one_of(
        key,
        "sizeinpixels numpixels npixels pixelcount pixels numvoxels nvoxels voxelcount voxels "
        "volpix volumepix areapix areapx areapixels volumevoxels");
    if ((is_count || is_one_of(key, "area volume")) &&
        shows_inclusive_ends(table, column, corners, dimension)) {
      if (is_count) return true;
      area = column;
    }
  }
  if (!area) return false;
  refuse(
      "{}: {} fits the boxes only if their high ends are inclusive; give --boxes inclusive or "
      "corners",
      table.file(), table.column_name(*area));
}

void include_high_ends(const TextTable& table, Decimals& corners, std::size_t dimension) {
  if (corners.decimals != 0) {
    refuse("{}: --boxes inclusive counts cells, and the coordinates are not whole", table.file());
  }
  for_each_side(corners, dimension, [&](std::size_t row, std::size_t, Coord, Coord& high) {
    if (__builtin_add_overflow(high, 1, &high)) {
      refuse("{}: an end does not fit 64 bits", table.place(row));
    }
  });
}

/// Whether a column says which image a row belongs to, by a name such as image_id or by cells such
/// as cat.jpg. Tesseract's level is like that too: the page's own row covers those of its words.
bool names_images(const TextTable& table, std::size_t column) {
  const std::string ending = format_ending(table.cell(0, column));
  if (is_one_of(ending, ".jpg .jpeg .png .tif .tiff .bmp .gif .webp .dcm .nii .nrrd .mha"))
    return true;
  // scikit-image's "slice" is a region's own bounds, in brackets.
  if (table.header().empty() || table.cell(0, column).starts_with('(')) return false;
  const std::string key = column_key(table.header()[column]);
  if (key == "level") return contains(table.header(), "text");
  for (const std::string_view thing :
       {"imagefile", "image", "img", "file", "frame", "page", "slice", "video"}) {
    if (!key.starts_with(thing)) continue;
    const std::string_view rest = std::string_view(key).substr(thing.size());
    return rest.empty() || is_one_of(rest, "id name filename path url no nr num number idx index");
  }
  return false;
}

void refuse_several_images(const TextTable& table, const BoxAxes& axes) {
  for (std::size_t column = 0; column < table.columns() && table.rows() > 1; ++column) {
    if (uses(axes, column) || !names_images(table, column)) continue;
    for (std::size_t row = 1; row < table.rows(); ++row) {
      if (table.cell(row, column) == table.cell(0, column)) continue;
      refuse(
          "{}: {} is {}, but {} in the first row; choose rows, as with --where {}, or unite them "
          "with --all-rows",
          table.place(row), table.column_name(column), excerpt(table.cell(row, column)),
          excerpt(table.cell(0, column)), shell_word(table.flag_name(column) + "=VALUE"));
    }
  }
}

}  // namespace

ShapeFile parse_box_table(std::string_view text, const std::string& file,
                          const ReadOptions& options) {
  TextTable table(text, file, options.header);
  table.require_plain_first_row();
  for (const std::string& typed : options.where) {
    const auto condition = table.condition(typed);
    table.keep_rows(
        [&](std::size_t row) { return table.holds(row, condition.first, condition.second); });
    if (table.rows() == 0) refuse("{}: --where {} leaves no row", file, excerpt(typed));
  }
  const BoxAxes axes = choose_box_columns(table, options);
  if (axes.size() > max_dimension) {
    refuse("{}: the boxes have {} dimensions, and the limit is {}; --columns chooses fewer", file,
           axes.size(), max_dimension);
  }
  if (!options.all_rows) refuse_several_images(table, axes);
  at_place(file, [&] { check_vertex_count(table.rows() << axes.size(), options.limits); });
  Decimals corners = read_corners(table, axes, options);
  const bool is_left_to_the_table = options.columns.empty() && !options.boxes &&
                                    corners.decimals == 0 && !BoxReading{axes}.has_sizes();
  if (options.boxes == BoxConvention::inclusive ||
      (is_left_to_the_table && has_inclusive_ends(table, corners, axes.size()))) {
    include_high_ends(table, corners, axes.size());
  }
  try {
    ShapeFile read =
        unite_listed_boxes(corners.values, corners.decimals, name_ends(table, axes), options);
    if (are_axes_of_an_array(table, axes)) read.units.axis_order = AxisOrder::array;
    return read;
  } catch (const InputError& error) {
    if (!table.header().empty() || options.boxes) throw;
    refuse("{}; --columns and --boxes read other layouts", error.what());
  }
}

}  // namespace ndevm::formats
