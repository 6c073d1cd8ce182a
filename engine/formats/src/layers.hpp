// The axes of a grid that are not space: time, channels, colours and layers. Every format says what
// its axes are, and they are all picked from or merged here. The first axis is the fastest.
#pragma once

#include "grid_readers.hpp"

namespace ndevm::formats {

enum class AxisKind {
  space,
  /// An axis of the shape too, unless --frame or --channel picks from it.
  time,
  series,
  /// Refused until --frame or --channel picks from it.
  frames,
  channels,
  /// United, unless either flag picks one.
  layers,
  /// Merged into their brightness, unless --channel picks one.
  rgb,
  hsv,
  xyz
};

struct GridAxis {
  AxisKind kind;
  std::size_t size;
  /// Its last entry is an opacity. A cell where that is 0 is empty.
  bool has_alpha = false;
  /// The format counts it as part of a cell, so --all-axes does not keep it.
  bool in_pixel = false;
};

/// Gives --frame and --channel each to the first axis that asks for it.
class AxisChoices {
 public:
  explicit AxisChoices(const Source& source)
      : source_(source), frame_(source.options.frame), channel_(source.options.channel) {}

  /// The index that is picked, from 0; none if the axis is kept or merged. Throws if one is needed.
  std::optional<std::size_t> take(const GridAxis& axis);

  /// Leaves the grid, which has these axes, with those that are kept.
  void settle(Grid& grid, const std::vector<GridAxis>& axes);

 private:
  [[nodiscard]] bool keeps(const GridAxis& axis) const;

  const Source& source_;
  std::optional<std::size_t> frame_;
  std::optional<std::size_t> channel_;
};

/// Each cell is `samples.size` values side by side, and becomes one.
void merge_samples(Grid& grid, GridAxis samples, const Source& source);

/// NIfTI and MetaImage have space on three axes, time on the fourth and a cell's values on the
/// fifth. Writers pad them with axes of size 1, which are dropped.
void settle_scan_axes(Grid& grid, AxisKind fifth, const Source& source);

/// Whether that is sure to leave a grid of these sizes as it is.
bool keeps_scan_axes(const std::vector<std::size_t>& sizes, const ReadOptions& options);

/// Takes an axis of size 1 out of the grid and its geometry.
void drop_axis(Grid& grid, std::size_t axis);

/// Adds the cells of the next slice. The stack keeps the longest palette, or none if they disagree.
void append_slice(Grid& stack, const Grid& slice);

/// With the weights of ITU-R BT.601, and zero only for black.
std::uint16_t luma(std::uint16_t red, std::uint16_t green, std::uint16_t blue);

/// The cells hold indices into the palette, as uint8 or uint16, and become their brightness.
void apply_palette(Grid& grid, const ReadOptions& options);

}  // namespace ndevm::formats
