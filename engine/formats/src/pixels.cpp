#include "pixels.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "layers.hpp"
#include "refuse.hpp"

namespace ndevm::formats {
namespace {

template <class Sample>
void put_luma_first(std::vector<std::byte>& cells, std::size_t samples) {
  for (std::size_t at = 0; at < cells.size(); at += samples * sizeof(Sample)) {
    std::array<Sample, 3> colour{};
    std::memcpy(colour.data(), &cells[at], sizeof colour);
    const auto value = static_cast<Sample>(luma(colour[0], colour[1], colour[2]));
    std::memcpy(&cells[at], &value, sizeof value);
  }
}

std::string palette_disagreement(const std::vector<std::uint16_t>& indices,
                                 const std::vector<std::uint8_t>& brightness, PaletteUse use) {
  const auto odd = std::ranges::find_if(
      indices, [&](std::uint16_t index) { return (index == 0) != (brightness[index] == 0); });
  if (odd == indices.end()) return {};
  return fmt::format(
      "the palette's colours and indices disagree on what is empty: index {} is {}. The {} were "
      "taken; --label fills the indices that it lists",
      *odd, *odd == 0 ? "not black" : "black or transparent",
      use == PaletteUse::colours ? "colours" : "indices");
}

std::string keep_sample(Grid& grid, const PixelLayout& layout, std::optional<std::size_t> channel) {
  const std::size_t samples = layout.samples();
  std::size_t kept = 0;
  if (layout.has_alpha && channel == samples) {
    kept = layout.channels;
  } else if (layout.is_colour && !channel && grid.type == CellType::uint8) {
    put_luma_first<std::uint8_t>(grid.cells, samples);
  } else if (layout.is_colour && !channel && grid.type == CellType::uint16) {
    put_luma_first<std::uint16_t>(grid.cells, samples);
  } else {
    kept = chosen_index("channel", channel, layout.channels);
  }
  const std::size_t width = bytes_per_cell(grid.type);
  const std::size_t pixels = grid.cells.size() / (samples * width);
  std::byte* const cells = grid.cells.data();
  const auto is_zero = [&](const std::byte* sample) {
    return std::all_of(sample, sample + width, [](std::byte part) { return part == std::byte{0}; });
  };
  bool hides_some = false;
  bool shows_black = false;
  for (std::size_t index = 0; index < pixels; ++index) {
    const std::byte* pixel = cells + index * samples * width;
    const bool hidden = layout.has_alpha && is_zero(pixel + layout.channels * width);
    hides_some = hides_some || hidden;
    shows_black = shows_black || (!hidden && is_zero(pixel + kept * width));
    for (std::size_t part = 0; part < width; ++part) {
      cells[index * width + part] = hidden ? std::byte{0} : pixel[kept * width + part];
    }
  }
  grid.cells.resize(pixels * width);
  if (channel || !hides_some || !shows_black) return {};
  return fmt::format(
      "it has black pixels on a transparent ground, and both were read as 0; --channel {} reads "
      "the opacity",
      samples);
}

}  // namespace

std::uint16_t luma(std::uint16_t red, std::uint16_t green, std::uint16_t blue) {
  const int weighted = 299 * red + 587 * green + 114 * blue;
  return weighted == 0 ? 0 : std::max(1, (weighted + 500) / 1000);
}

std::size_t chosen_index(std::string_view what, std::optional<std::size_t> choice,
                         std::size_t count) {
  // A mask of one channel may be the other operand of a scan of several.
  if (count == 1) return 0;
  if (!choice || *choice == 0 || *choice > count) {
    refuse("it holds {1} {0}s, which are not an axis of space; pick one with --{0} 1 to {1}", what,
           count);
  }
  return *choice - 1;
}

std::string keep_one_value(Grid& grid, const PixelLayout& layout,
                           std::optional<std::size_t> channel, const ReadOptions& options) {
  if (layout.samples() == 1) return {};
  if (!options.each_label || !layout.is_colour || channel)
    return keep_sample(grid, layout, channel);
  Grid numbered = grid;
  number_colours(numbered, layout.samples(), 1, options);
  // Only black has a luma of 0, so the same warning holds.
  std::string warning = keep_sample(grid, layout, channel);
  grid = std::move(numbered);
  return warning;
}

std::string apply_palette(Grid& grid, std::vector<std::uint8_t> brightness, PaletteUse use) {
  const std::size_t width = bytes_per_cell(grid.type);
  // An index past the palette's end is black.
  brightness.resize(std::size_t{1} << 8 * width);
  std::vector<std::uint16_t> indices(grid.cells.size() / width);
  if (width == 1) {
    std::ranges::transform(grid.cells, indices.begin(),
                           [](std::byte cell) { return std::to_integer<std::uint16_t>(cell); });
  } else {
    std::ranges::copy(grid.cells, reinterpret_cast<std::byte*>(indices.data()));
  }
  std::string warning = palette_disagreement(indices, brightness, use);
  if (use == PaletteUse::indices) return warning;
  grid.type = CellType::uint8;
  grid.cells.resize(indices.size());
  std::ranges::transform(indices, grid.cells.begin(),
                         [&](std::uint16_t index) { return std::byte{brightness[index]}; });
  grid.palette_indices = std::move(indices);
  return warning;
}

}  // namespace ndevm::formats
