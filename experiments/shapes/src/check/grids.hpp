// What the operations that start from a grid share.
#pragma once

#include "check/invariants.hpp"

namespace ndevm::experiments {

Box window_of(const GridView& grid);

/// The same cells, with the axes reversed if that puts the fastest last. The engine sorts vertices
/// with the last axis fastest, so it then transposes nothing.
GridView with_fastest_axis_last(const GridView& grid);

/// The image labels just the filled cells.
std::string labelled_cells_violation(const LabelImage& image, Input& input);
/// It does so in as many components as the shape has.
std::string image_violation(const LabelImage& image, Input& input, const Options& options);

/// Cell by cell, as `label_regions` must give them.
std::vector<Region> measure_regions(const LabelImage& image, const GridView& grid);

}  // namespace ndevm::experiments
