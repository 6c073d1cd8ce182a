// `label_regions`.
#include <cmath>

#include "check/grids.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

/// In any order, since a variant's regions keep its own numbering.
Digest regions_digest(const std::vector<Region>& regions) {
  Digest all;
  for (const Region& region : regions) {
    Digest one;
    one.add(region.content).add(region.bounds.low).add(region.bounds.high);
    // Cells' centres lie at halves, so this sum is whole.
    for (const double mean : region.centroid) {
      one.add(std::llround(2 * mean * static_cast<double>(region.content)));
    }
    all.add_unordered(one);
  }
  return all;
}

Answer regions_answer(const LabelledRegions& found, Input& /*input*/) {
  Answer answer = answer_of(found.image);
  answer.digest = regions_digest(found.regions).add(answer.digest).hex();
  return answer;
}

std::string regions_violation(const LabelledRegions& found, Input& input, const Options& options) {
  std::string labels = image_violation(found.image, input, options);
  if (!labels.empty()) return labels;
  const std::vector<Region> expected = measure_regions(found.image, input.grid());
  if (regions_digest(found.regions).hex() == regions_digest(expected).hex()) return {};
  return "the regions are not those of the image";
}

LabelledRegions regions_fast(const GridView& grid, Threshold threshold, const Options& options) {
  return label_regions(grid, threshold, options.joining());
}

const OperationRegistration label_regions_operation(OperationOf<LabelledRegions>{
    .name = "label_regions",
    .summary = "From a grid to a label image, with each label's content, box and centroid",
    .operands = Operands::grid,
    .options = {connectivity_option(), threads_option()},
    .answer = regions_answer,
    .violation = regions_violation,
    .variants = {edge_variant("fast", "The default", on_grid(regions_fast))},
});

}  // namespace
}  // namespace ndevm::experiments
