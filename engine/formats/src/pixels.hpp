// From the samples of an image's pixels to one value for each cell.
#pragma once

#include <span>

#include "grid_readers.hpp"

namespace ndevm::formats {

/// The samples of a pixel, which lie side by side: the channels, and then perhaps an alpha.
struct PixelLayout {
  std::size_t channels = 1;
  /// The channels are red, green and blue.
  bool is_colour = false;
  bool has_alpha = false;

  [[nodiscard]] std::size_t samples() const { return channels + (has_alpha ? 1 : 0); }
};

/// With the weights of ITU-R BT.601, and zero only for black.
std::uint16_t luma(std::uint16_t red, std::uint16_t green, std::uint16_t blue);

/// Which of `count` channels or frames the user chose, from 0. Throws if a choice is needed.
std::size_t chosen_index(std::string_view what, std::optional<std::size_t> choice,
                         std::size_t count);

/// Leaves the chosen channel, or a colour's luma, and zero where a pixel is fully transparent.
/// A label map's colours are numbered instead. The alpha is the last channel. Returns a warning if
/// something is drawn in black on a transparent ground, and else nothing.
std::string keep_one_value(Grid& grid, const PixelLayout& layout,
                           std::optional<std::size_t> channel, const ReadOptions& options);

enum class PaletteUse { colours, indices };

/// The cells hold indices into `brightness`, as uint8 or uint16. With `colours` they become their
/// brightness. Returns a warning if the two readings differ in what is empty, and else nothing.
std::string apply_palette(Grid& grid, std::vector<std::uint8_t> brightness, PaletteUse use);

}  // namespace ndevm::formats
