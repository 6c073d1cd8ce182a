// A table of boxes: the low corner and then the high corner, unless the header says otherwise.
#include <algorithm>
#include <numeric>

#include "box_columns.hpp"
#include "decimal.hpp"
#include "refuse.hpp"
#include "table_layout.hpp"
#include "text_readers.hpp"

namespace ndevm::formats {
namespace {

/// By its name, or because most of its cells are not numbers.
bool is_label_column(const Table& table, std::size_t column) {
  if (!table.header().empty()) {
    const std::string key = column_key(table.header()[column]);
    const auto labels = {"",    "id",    "index", "idx",   "no",       "nr",       "number",
                         "box", "boxid", "name",  "label", "unnamed0", "component"};
    if (std::ranges::find(labels, key) != labels.end()) return true;
  }
  std::size_t numbers = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) numbers += table.is_number(row, column);
  return 2 * numbers < table.rows();
}

bool counts_the_rows(const Table& table, std::size_t column) {
  const std::size_t start = table.rows() > 0 && table.cell(0, column) == "1" ? 1 : 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.cell(row, column) != std::to_string(start + row)) return false;
  }
  return table.rows() >= 2;
}

std::vector<AxisColumns> positional_box_columns(const Table& table, const std::string& file,
                                                const ReadOptions& options) {
  std::size_t first = 0;
  std::size_t end = table.columns();
  while (first < end && is_label_column(table, first)) ++first;
  while (first < end && is_label_column(table, end - 1)) --end;
  if (first == end) {
    refuse("{}: there are no boxes: a row needs a low and a high corner, as in 0,0,2,1", file);
  }
  if ((end - first) % 2 != 0 && end - first > 1 && counts_the_rows(table, first)) {
    if (options.warn) {
      options.warn(fmt::format("{}: {} counts the rows, so it was taken as an id", file,
                               table.column_name(first)));
    }
    ++first;
  }
  if ((end - first) % 2 != 0) {
    // A stray word at the edge of a short table is the likelier fault, and has a better message.
    if (end < table.columns() && table.rows() == 1) (void)table.number_text(0, end);
    refuse(
        "{}: {} columns of numbers cannot be a low and a high corner; add a header such as "
        "id,xmin,ymin,xmax,ymax",
        table.rows() == 0 ? file : table.place(0), end - first);
  }
  const std::size_t dimension = (end - first) / 2;
  std::vector<AxisColumns> axes;
  for (std::size_t low = first; low < first + dimension; ++low)
    axes.push_back({low, low + dimension});
  return axes;
}

DecimalList read_box_cells(const Table& table, const std::vector<std::size_t>& columns,
                           const ReadOptions& options) {
  DecimalList numbers(options.decimals);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (const std::size_t column : columns) {
      const auto text = table.number_text(row, column);
      if (!text) refuse("{}: {} has no value", table.place(row), table.column_name(column));
      try {
        numbers.add(*text);
      } catch (const InputError& error) {
        refuse("{}: {}", table.place(row), error.what());
      }
    }
  }
  return numbers;
}

}  // namespace

ShapeFile parse_box_table(std::string_view text, const std::string& file,
                          const ReadOptions& options) {
  const Table table(text, file);
  if (table.total_row() && options.warn) options.warn(*table.total_row() + ": left out as a total");
  std::vector<AxisColumns> axes = at_place(file, [&] { return named_box_columns(table); });
  if (axes.empty()) axes = positional_box_columns(table, file, options);
  const std::size_t dimension = axes.size();
  if (dimension > max_dimension) {
    refuse("{}: the boxes have {} dimensions, and the limit is {}", file, dimension, max_dimension);
  }
  at_place(file, [&] { check_vertex_count(table.rows() << dimension, options.limits); });

  std::vector<std::size_t> columns(2 * dimension);
  BoxNames names{[&](std::size_t row) { return table.place(row); },
                 std::vector<std::string>(2 * dimension)};
  for (std::size_t axis = 0; axis < dimension; ++axis) {
    const auto [low, high, high_is_size] = axes[axis];
    columns[axis] = low;
    columns[dimension + axis] = high;
    names.ends[axis] = table.column_name(low);
    names.ends[dimension + axis] =
        (high_is_size ? names.ends[axis] + " + " : "") + table.column_name(high);
  }
  const DecimalList numbers = read_box_cells(table, columns, options);
  std::vector<Coord> corners = numbers.values();
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (std::size_t axis = 0; axis < dimension; ++axis) {
      Coord* low = &corners[2 * row * dimension + axis];
      if (axes[axis].high_is_size &&
          __builtin_add_overflow(*low, low[dimension], low + dimension)) {
        refuse("{}: {} does not fit 64 bits", table.place(row), names.ends[dimension + axis]);
      }
    }
  }
  if (table.rows() == 0 && options.warn) options.warn(file + ": there is a header but no box");
  return unite_listed_boxes(corners, numbers.decimals(), names, options);
}

}  // namespace ndevm::formats
