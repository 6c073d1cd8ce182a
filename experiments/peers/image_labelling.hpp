// What the peers that label an image have in common.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "ndevm/experiments/variant.hpp"
#include "peer_image.hpp"

namespace ndevm::experiments {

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
  static PeerImage checked_image(Input& input) {
    PeerImage image(input);
    Library::check(image);
    return image;
  }
};

}  // namespace ndevm::experiments
