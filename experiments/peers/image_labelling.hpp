// What the peers that label an image of bytes have in common.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "ndevm/experiments/variant.hpp"

namespace ndevm::experiments {

/// A case's grid as these libraries take it.
struct ByteImage {
  /// Fastest axis first.
  std::vector<std::size_t> sizes;
  std::span<const std::uint8_t> cells;
  /// Cells of at least this value are filled. At 1 the libraries need no mask.
  std::uint8_t level = 1;

  explicit ByteImage(Input& input) : sizes(input.grid().sizes) {
    const GridView& grid = input.grid();
    const long double threshold = std::ceil(input.threshold().value_or(1));
    if (grid.type != CellType::uint8 || grid.slope != 1 || grid.intercept != 0 || threshold < 0 ||
        threshold > 255 || grid.cells.empty()) {
      throw Unsupported("this peer is built here for grids of unscaled bytes");
    }
    if (grid.order == CellOrder::last_axis_fastest) std::ranges::reverse(sizes);
    cells = {reinterpret_cast<const std::uint8_t*>(grid.cells.data()), grid.cells.size()};
    level = static_cast<std::uint8_t>(threshold);
  }
};

template <class Label>
Facts label_image_facts(std::size_t components, std::span<const Label> labels) {
  const std::size_t content = labels.size() - std::ranges::count(labels, 0);
  return {components,
          {{"components", std::to_string(components)}, {"content", std::to_string(content)}}};
}

/// Registers a library for the three labelling operations. Against those that start from the EVM
/// it starts from a finished mask; for `label_grid`, making the mask is timed too. `Library` has
/// check(image), mask(image), label(mask, connectivity) and facts(labels).
template <class Library>
struct LabellingRegistration {
  LabellingRegistration(const std::string& name, const std::string& library) {
    const auto from_mask = [](Input& input, const Options& options) {
      const auto label = [mask = Library::mask(checked_image(input)), &options] {
        return Library::label(mask, options.connectivity);
      };
      return timed(label, Library::facts);
    };
    const auto from_grid = [](Input& input, const Options& options) {
      const auto label = [image = checked_image(input), &options] {
        return Library::label(Library::mask(image), options.connectivity);
      };
      return timed(label, Library::facts);
    };
    const std::string summary = library + ", from a mask to a label image";
    const VariantRegistration components({"components", name, summary, from_mask});
    const VariantRegistration runs({"label_runs", name, summary, from_mask});
    const VariantRegistration grid(
        {"label_grid", name, library + ", thresholding included", from_grid});
  }

 private:
  static ByteImage checked_image(Input& input) {
    ByteImage image(input);
    Library::check(image);
    return image;
  }
};

}  // namespace ndevm::experiments
