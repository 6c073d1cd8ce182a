#include "layers.hpp"

#include <cmath>
#include <functional>
#include <numeric>

#include "cell_values.hpp"
#include "filling.hpp"
#include "refuse.hpp"

namespace ndevm::formats {
namespace {

std::size_t step_along(const Grid& grid, std::size_t axis) {
  return std::accumulate(grid.sizes.data(), grid.sizes.data() + axis, std::size_t{1},
                         std::multiplies());
}

template <class Sample, class Number>
std::vector<std::byte> colour_numbers(const Grid& grid, std::size_t channels, std::size_t step) {
  std::vector<std::byte> numbers(grid.cells.size() / sizeof(Sample) / channels * sizeof(Number));
  for (std::size_t cell = 0; cell < numbers.size() / sizeof(Number); ++cell) {
    const auto channel = [&](std::size_t at) -> Number {
      return stored_cell<Sample>(grid, (cell / step * channels + at) * step + cell % step);
    };
    if (channels == 4 && channel(3) == 0) continue;
    constexpr std::size_t bits = 8 * sizeof(Sample);
    const Number number = channel(0) << 2 * bits | channel(1) << bits | channel(2);
    std::memcpy(&numbers[cell * sizeof number], &number, sizeof number);
  }
  return numbers;
}

/// `merge` gets the index of a cell's first layer and the step to its next, and returns the cell.
/// A cell is never written past the place of its first layer, so the work is done in place.
template <class Merge>
void merge_along(Grid& grid, std::size_t axis, Merge merge) {
  const std::size_t step = step_along(grid, axis);
  const std::size_t count = cell_count(grid);
  std::size_t written = 0;
  for (std::size_t block = 0; block < count; block += step * grid.sizes[axis]) {
    for (std::size_t first = block; first < block + step; ++first) {
      const auto cell = merge(first, step);
      std::memcpy(&grid.cells[written], &cell, sizeof cell);
      written += sizeof cell;
    }
  }
  grid.cells.resize(written);
  drop_axis(grid, axis);
}

template <class Stored>
Stored luma_of(const std::array<Stored, 3>& channels) {
  const long double luma = (299.0L * channels[0] + 587.0L * channels[1] + 114.0L * channels[2]);
  if constexpr (std::is_floating_point_v<Stored>) return static_cast<Stored>(luma / 1000);
  // Only black may be 0.
  return static_cast<Stored>(luma > 0 ? std::max(std::round(luma / 1000), 1.0L) : luma / 1000);
}

}  // namespace

void drop_axis(Grid& grid, std::size_t axis) {
  const auto erase_from = [&](auto& list) {
    if (!list.empty()) list.erase(list.begin() + static_cast<std::ptrdiff_t>(axis));
  };
  erase_from(grid.sizes);
  if (!grid.geometry) return;
  erase_from(grid.geometry->spacing);
  erase_from(grid.geometry->directions);
}

void unite_layers(Grid& grid, std::size_t axis, const ReadOptions& options) {
  if (grid.sizes[axis] == 1) return drop_axis(grid, axis);
  if (options.each_label) {
    refuse("--each-label needs one layer, and these {} may overlap and use the same labels",
           grid.sizes[axis]);
  }
  const LabelSet labels(grid, options.labels);
  const auto is_preferred = [&](long double value) {
    if (!options.labels.empty()) return labels.contains(value);
    return !std::isnan(value) && (options.threshold || value != 0);
  };
  ndevm::detail::with_cell_type(grid.type, [&]<class Stored>(Stored) {
    const auto rank = [&, scaled = is_scaled(grid)](Stored stored) {
      long double value = stored;
      if (scaled) value = grid.slope * static_cast<double>(stored) + grid.intercept;
      return std::pair(is_preferred(value), value);
    };
    merge_along(grid, axis, [&](std::size_t first, std::size_t step) {
      auto best = stored_cell<Stored>(grid, first);
      for (std::size_t layer = 1; layer < grid.sizes[axis]; ++layer) {
        const auto other = stored_cell<Stored>(grid, first + layer * step);
        if (other != best && rank(other) > rank(best)) best = other;
      }
      return best;
    });
  });
}

void number_colours(Grid& grid, std::size_t channels, std::size_t step,
                    const ReadOptions& options) {
  if (options.threshold) {
    refuse("with --each-label each colour is a label, so it has no threshold; --label picks some");
  }
  if (grid.type == CellType::uint8) {
    grid.cells = colour_numbers<std::uint8_t, std::uint32_t>(grid, channels, step);
    grid.type = CellType::uint32;
  } else if (grid.type == CellType::uint16) {
    grid.cells = colour_numbers<std::uint16_t, std::uint64_t>(grid, channels, step);
    grid.type = CellType::uint64;
  } else {
    refuse("--each-label takes colours whose channels are uint8 or uint16");
  }
}

void merge_colours(Grid& grid, std::size_t axis, ColourModel model, const ReadOptions& options) {
  const std::size_t channels = grid.sizes[axis];
  if (channels != 3 && channels != 4) {
    refuse("axis {} is a colour, which has 3 or 4 channels and not {}", axis + 1, channels);
  }
  if (options.each_label) {
    number_colours(grid, channels, step_along(grid, axis), options);
    return drop_axis(grid, axis);
  }
  ndevm::detail::with_cell_type(grid.type, [&]<class Stored>(Stored) {
    merge_along(grid, axis, [&](std::size_t first, std::size_t step) -> Stored {
      const auto channel = [&](std::size_t at) {
        return stored_cell<Stored>(grid, first + at * step);
      };
      if (channels == 4 && channel(3) == 0) return 0;
      if (model == ColourModel::rgb) return luma_of<Stored>({channel(0), channel(1), channel(2)});
      return channel(model == ColourModel::hsv ? 2 : 1);
    });
  });
}

std::string outside_space_warning(std::size_t axis) {
  return fmt::format(
      "axis {} is time or a series rather than space, and is read as one more axis of the shape; "
      "--all-axes says that this is meant",
      axis + 1);
}

}  // namespace ndevm::formats
