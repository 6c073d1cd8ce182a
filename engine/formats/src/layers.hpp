// Axes that hold several values of one cell, such as segments or colour channels.
#pragma once

#include "ndevm/formats/read.hpp"

namespace ndevm::formats {

/// All three take the axis out of a grid whose first axis is fastest, and out of its geometry.
/// This one needs an axis of size 1.
void drop_axis(Grid& grid, std::size_t axis);

/// Each cell keeps the value of a layer that the options fill, if there is one.
void unite_layers(Grid& grid, std::size_t axis, const ReadOptions& options);

enum class ColourModel { rgb, hsv, xyz };

/// Each cell keeps its brightness, or 0 where a fourth channel says that it is transparent. In a
/// label map it keeps the number of its colour.
void merge_colours(Grid& grid, std::size_t axis, ColourModel model, const ReadOptions& options);

/// Different colours may be equally bright, so a label map's cells become numbers such as 0xRRGGBB,
/// or 0 if transparent. A cell's 3 or 4 channels lie `step` apart. The sizes are left as they are.
void number_colours(Grid& grid, std::size_t channels, std::size_t step, const ReadOptions& options);

/// For an axis that is kept though it is time or the like.
std::string outside_space_warning(std::size_t axis);

}  // namespace ndevm::formats
