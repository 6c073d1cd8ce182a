#include "filling.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "cell_values.hpp"
#include "ndevm/support/refuse.hpp"
#include "text_readers.hpp"

namespace ndevm::formats {
namespace {

/// The nearest number that the grid's cells can hold, but never zero for one that is not.
long double rounded_like_cells(const Grid& grid, long double value) {
  const bool is_double = is_scaled(grid) || grid.type == CellType::float64;
  if (!std::isfinite(value) || value == 0 || !(is_double || grid.type == CellType::float32)) {
    return value;
  }
  const int digits = is_double ? 53 : grid.half_precision ? 11 : 24;
  const int finest = is_double ? -1074 : grid.half_precision ? -24 : -149;
  const int last_place = std::max(std::ilogb(value) + 1 - digits, finest);
  const long double rounded =
      std::ldexp(std::nearbyint(std::ldexp(value, -last_place)), last_place);
  return rounded == 0 ? value : rounded;
}

/// Says what was asked and what the grid holds; empty if a plain reading would fill nothing either.
std::string emptied_warning(const Grid& grid, const ReadOptions& options) {
  long double least = std::numeric_limits<long double>::infinity();
  long double most = -least;
  const auto note = [&](long double value) {
    least = std::min(least, value);
    most = std::max(most, value);
  };
  const bool by_index = !options.labels.empty() && !grid.palette_indices.empty();
  if (by_index) {
    std::ranges::for_each(grid.palette_indices, note);
  } else {
    with_cell_values(grid, [&, count = cell_count(grid)](auto value) {
      for (std::size_t index = 0; index < count; ++index) note(value(index));
    });
  }
  if (least >= 0 && most <= 0) return {};
  const std::string asked =
      options.threshold ? fmt::format("reaches the threshold {:g}", *options.threshold)
                        : fmt::format("has the label {:g}", fmt::join(options.labels, " or "));
  return fmt::format("no cell {}, so the shape is empty; its {} run from {:g} to {:g}", asked,
                     by_index ? "palette indices" : "values", least, most);
}

}  // namespace

Threshold threshold_for(const Grid& grid, Threshold threshold) {
  if (!threshold) return threshold;
  // A header's slope is a float, so the level that stands for 7 may come out as 6.9999999.
  const bool is_level = is_scaled(grid) && grid.type < CellType::float32;
  if (is_level && std::isfinite(*threshold)) *threshold -= std::abs(*threshold) * 0x1p-23L;
  return rounded_like_cells(grid, *threshold);
}

void GreyScanCheck::add(const Grid& part) {
  with_cell_values(part, [&, count = cell_count(part)](auto value_at) {
    for (std::size_t index = 0; index < count && is_open(); ++index) {
      const long double value = value_at(index);
      if (value == 0 || std::isnan(value)) {
        ++empty_;
        continue;
      }
      if (first_ == 0) first_ = value;
      if (value < 0) ++negative_;
      varies_ = varies_ || value != first_;
    }
  });
}

void GreyScanCheck::finish() const {
  if (!is_open() || !varies_ || (empty_ != 0 && 2 * negative_ <= cells_)) return;
  refuse("its cells hold several values and {} would be filled; give --threshold or --label",
         empty_ == 0 ? "none is 0, so all of them" : "few are 0, so even the negative background");
}

void check_filling(const Grid& grid, const std::string& file, const ReadOptions& options) {
  at_place(file, [&] {
    if (options.threshold && !options.labels.empty())
      refuse("give a threshold or labels, not both");
    if (options.threshold || !options.labels.empty()) return;
    if (!grid.needs_choice.empty()) throw InputError(grid.needs_choice);
    if (options.values_as_axis || options.value_use == ValueUse::labels) return;
    GreyScanCheck grey(cell_count(grid));
    grey.add(grid);
    grey.finish();
  });
}

LabelSet::LabelSet(const Grid& grid, const std::vector<long double>& labels)
    : tolerance_(scaling_error(grid)) {
  for (const long double label : labels) labels_.push_back(rounded_like_cells(grid, label));
  std::ranges::sort(labels_);
}

bool LabelSet::contains(long double value) const {
  const auto next = std::ranges::lower_bound(labels_, value - tolerance_);
  return next != labels_.end() && *next <= value + tolerance_;
}

std::vector<std::uint8_t> labelled_cells(const Grid& grid, const std::vector<long double>& labels) {
  std::vector<std::uint8_t> flags(cell_count(grid));
  const auto flag_each = [&, set = LabelSet(grid, labels)](auto value) {
    // Label maps are mostly long runs of one value.
    for (std::size_t index = 0; index < flags.size(); ++index) {
      const bool repeats = index > 0 && value(index) == value(index - 1);
      flags[index] = repeats ? flags[index - 1] : set.contains(value(index)) ? 1 : 0;
    }
  };
  if (grid.palette_indices.empty()) {
    with_cell_values(grid, flag_each);
  } else {
    flag_each([&](std::size_t index) { return grid.palette_indices.at(index); });
  }
  return flags;
}

ShapeFile fill_grid(const Grid& grid, const std::string& file, const ReadOptions& options) {
  const bool by_label = !options.labels.empty();
  const Threshold threshold = threshold_for(grid, options.threshold);
  std::vector<std::uint8_t> flags;
  if (by_label) flags = labelled_cells(grid, options.labels);
  ShapeFile result = convert_to_shape(grid.units(), [&] {
    if (options.values_as_axis) return height_field(grid, threshold, flags, options.limits);
    const GridView cells = by_label ? GridView{grid.sizes, CellType::uint8, grid.order,
                                               std::as_bytes(std::span(flags))}
                                    : grid.view();
    Shape shape = shape_from_grid(cells, by_label ? Threshold() : threshold, {options.threads});
    // The limit on vertices needs them, and finding them is part of the time to convert.
    static_cast<void>(shape.vertices());
    return shape;
  });
  if (options.values_as_axis) {
    const Box bounds = result.shape.bounds().value_or(Box{});
    result.units.grid_sizes.push_back(std::max<Coord>(bounds.high[grid.sizes.size()], 1));
  }
  if (result.shape.empty() && (by_label || threshold) && options.warn) {
    const std::string warning = emptied_warning(grid, options);
    if (!warning.empty()) options.warn(file + ": " + warning);
  }
  return result;
}

}  // namespace ndevm::formats
