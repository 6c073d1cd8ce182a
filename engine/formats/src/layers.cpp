#include "layers.hpp"

#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "cell_values.hpp"
#include "filling.hpp"
#include "ndevm/support/refuse.hpp"

namespace ndevm::formats {
namespace {

std::size_t step_along(const Grid& grid, std::size_t axis) {
  return std::accumulate(grid.sizes.data(), grid.sizes.data() + axis, std::size_t{1},
                         std::multiplies());
}

/// Different colours may be equally bright, so a label map's cells become numbers such as 0xRRGGBB,
/// or 0 if transparent.
template <class Sample, class Number>
std::vector<std::byte> colour_numbers(const Grid& grid, std::size_t axis) {
  const std::size_t channels = grid.sizes[axis];
  const std::size_t step = step_along(grid, axis);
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
Stored luma_of(Stored red, Stored green, Stored blue) {
  if constexpr (std::is_unsigned_v<Stored> && sizeof(Stored) <= 2) return luma(red, green, blue);
  const long double mean = (299.0L * red + 587.0L * green + 114.0L * blue) / 1000;
  if constexpr (std::is_floating_point_v<Stored>) return static_cast<Stored>(mean);
  return static_cast<Stored>(mean > 0 ? std::max(std::round(mean), 1.0L) : mean);
}

/// Each cell keeps the value of a layer that the options fill, if there is one.
void unite_layers(Grid& grid, std::size_t axis, const ReadOptions& options) {
  if (options.value_use != ValueUse::filling) {
    refuse("its {} layers may overlap and use the same labels, so {} needs a --channel",
           grid.sizes[axis],
           options.value_use == ValueUse::labels ? "--each-label" : "--keep-values");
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

/// Each cell keeps the entry `kept`, or without one its luma. Returns whether some cells are black
/// and others transparent, which both give 0.
bool keep_one_value(Grid& grid, std::size_t axis, bool has_alpha, std::optional<std::size_t> kept) {
  bool shows_black = false;
  bool hides_some = false;
  const std::size_t last = grid.sizes[axis] - 1;
  ndevm::detail::with_cell_type(grid.type, [&]<class Stored>(Stored) {
    merge_along(grid, axis, [&](std::size_t first, std::size_t step) -> Stored {
      const auto at = [&](std::size_t index) {
        return stored_cell<Stored>(grid, first + index * step);
      };
      if (has_alpha && at(last) == 0) {
        hides_some = true;
        return 0;
      }
      const Stored value = kept ? at(*kept) : luma_of(at(0), at(1), at(2));
      shows_black |= value == 0;
      return value;
    });
  });
  return shows_black && hides_some;
}

void merge_colours(Grid& grid, std::size_t at, const GridAxis& axis, const ReadOptions& options) {
  const bool is_colour = axis.kind >= AxisKind::rgb;
  if (is_colour && axis.size != 3 && axis.size != 4) {
    refuse("axis {} is a colour, which has 3 or 4 channels and not {}", at + 1, axis.size);
  }
  if (is_colour && options.value_use == ValueUse::kept) {
    refuse(
        "--keep-values needs one value a cell; --channel picks one of its colours, and "
        "--each-label makes each colour a label");
  }
  std::vector<std::byte> numbers;
  const bool is_deep = grid.type == CellType::uint16;
  if (is_colour && options.value_use == ValueUse::labels) {
    if (options.threshold) {
      refuse(
          "with --each-label each colour is a label, so it has no threshold; --label picks some");
    }
    if (!is_deep && grid.type != CellType::uint8) {
      refuse("--each-label takes colours whose channels are uint8 or uint16");
    }
    numbers = is_deep ? colour_numbers<std::uint16_t, std::uint64_t>(grid, at)
                      : colour_numbers<std::uint8_t, std::uint32_t>(grid, at);
  }
  // The brightness is the V of HSV, the Y of XYZ, and the grey that comes with an opacity.
  std::optional<std::size_t> kept;
  if (axis.kind != AxisKind::rgb) kept = !is_colour ? 0 : axis.kind == AxisKind::hsv ? 2 : 1;
  if (keep_one_value(grid, at, axis.has_alpha, kept)) {
    const std::string cause = fmt::format(
        "it has black pixels on a transparent ground; --channel {} reads the opacity", axis.size);
    if (std::ranges::max(grid.cells) == std::byte{0}) throw InputError(cause);
    grid.needs_choice = cause + ", and --threshold goes by brightness";
  }
  if (numbers.empty()) return;
  grid.cells = std::move(numbers);
  grid.type = is_deep ? CellType::uint64 : CellType::uint32;
}

}  // namespace

bool AxisChoices::keeps(const GridAxis& axis) const {
  return axis.kind <= AxisKind::series || (source_.options.all_axes && !axis.in_pixel);
}

std::optional<std::size_t> AxisChoices::take(const GridAxis& axis) {
  using enum AxisKind;
  if (axis.kind == space) return std::nullopt;
  const bool is_time = axis.kind == time || axis.kind == frames || (axis.kind == layers && frame_);
  const std::string_view flag = is_time ? "--frame" : "--channel";
  const auto choice = std::exchange(is_time ? frame_ : channel_, std::nullopt);
  if (choice) {
    source_.note_acted(flag);
    if (*choice >= 1 && *choice <= axis.size) return *choice - 1;
  } else {
    if (!axis.in_pixel) source_.note_acted("--all-axes");
    if (keeps(axis)) return std::nullopt;
    if (axis.size == 1) return 0;
    if (axis.kind >= layers || (axis.has_alpha && axis.size == 2)) return std::nullopt;
  }
  refuse("it holds {0} {1}{2}; pick one with {3} 1 to {0}{4}", axis.size, flag.substr(2),
         axis.size == 1 ? "" : "s", flag,
         choice || axis.in_pixel ? "" : ", or keep them as an axis with --all-axes");
}

void AxisChoices::settle(Grid& grid, const std::vector<GridAxis>& axes) {
  for (std::size_t at = axes.size(); at-- > 0 && grid.sizes.size() > 1;) {
    if (const std::optional<std::size_t> index = take(axes[at])) {
      keep_one_value(grid, at, axes[at].has_alpha, index);
    } else if (keeps(axes[at])) {
      continue;
    } else if (axes[at].kind == AxisKind::layers) {
      unite_layers(grid, at, source_.options);
    } else {
      merge_colours(grid, at, axes[at], source_.options);
    }
  }
}

void merge_samples(Grid& grid, GridAxis samples, const Source& source) {
  if (samples.size == 1) return;
  samples.in_pixel = true;
  grid.sizes.insert(grid.sizes.begin(), samples.size);
  AxisChoices(source).settle(grid, {samples});
}

void settle_scan_axes(Grid& grid, AxisKind fifth, const Source& source) {
  std::vector<GridAxis> axes;
  for (const std::size_t size : grid.sizes) axes.push_back({AxisKind::space, size});
  if (axes.size() > 3) axes[3].kind = AxisKind::time;
  if (axes.size() > 4) axes[4] = {fifth, axes[4].size, fifth == AxisKind::rgb && axes[4].size == 4};
  AxisChoices(source).settle(grid, axes);
  while (!source.options.all_axes && grid.sizes.size() > 3 && grid.sizes.back() == 1) {
    drop_axis(grid, grid.sizes.size() - 1);
  }
}

bool keeps_scan_axes(const std::vector<std::size_t>& sizes, const ReadOptions& options) {
  return sizes.size() <= 3 || (sizes.size() == 4 && sizes[3] > 1 && !options.frame);
}

void drop_axis(Grid& grid, std::size_t axis) {
  const auto erase_from = [&](auto& list) {
    if (!list.empty()) list.erase(list.begin() + static_cast<std::ptrdiff_t>(axis));
  };
  erase_from(grid.sizes);
  if (!grid.geometry) return;
  erase_from(grid.geometry->spacing);
  erase_from(grid.geometry->directions);
}

void append_slice(Grid& stack, const Grid& slice) {
  stack.cells.insert(stack.cells.end(), slice.cells.begin(), slice.cells.end());
  stack.palette_indices.insert(stack.palette_indices.end(), slice.palette_indices.begin(),
                               slice.palette_indices.end());
  Legend::Palette& palette = stack.legend.palette;
  const Legend::Palette& next = slice.legend.palette;
  if (palette.empty()) return;
  const auto [own, other] = std::ranges::mismatch(palette, next);
  if (own == palette.end()) {
    palette = next;
  } else if (other != next.end() || next.empty()) {
    palette.clear();
  }
}

std::uint16_t luma(std::uint16_t red, std::uint16_t green, std::uint16_t blue) {
  const int weighted = 299 * red + 587 * green + 114 * blue;
  return weighted == 0 ? 0 : std::max(1, (weighted + 500) / 1000);
}

void apply_palette(Grid& grid, const ReadOptions& options) {
  std::vector<std::uint8_t> brightness;
  for (const auto [red, green, blue, opacity] : grid.legend.palette) {
    brightness.push_back(opacity == 0 ? 0 : luma(red, green, blue));
  }
  // An index past the palette's end is black.
  brightness.resize(std::size_t{1} << 8 * bytes_per_cell(grid.type));
  std::vector<std::uint16_t>& indices = grid.palette_indices;
  indices.resize(cell_count(grid));
  for (std::size_t at = 0; at < indices.size(); ++at) {
    indices[at] = grid.type == CellType::uint8 ? stored_cell<std::uint8_t>(grid, at)
                                               : stored_cell<std::uint16_t>(grid, at);
    grid.cells[at] = std::byte{brightness[indices[at]]};
  }
  grid.type = CellType::uint8;
  grid.cells.resize(indices.size());
  const auto odd = std::ranges::find_if(
      indices, [&](std::uint16_t index) { return (index == 0) != (brightness[index] == 0); });
  if (odd == indices.end() || options.value_use == ValueUse::labels) return;
  grid.needs_choice = fmt::format(
      "its palette's colours and indices disagree on what is empty, as index {} is {}; --label "
      "lists the indices to fill, and --threshold goes by brightness",
      *odd, *odd == 0 ? "not black" : "black or transparent");
}

}  // namespace ndevm::formats
