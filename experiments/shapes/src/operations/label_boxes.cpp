// `label_boxes`.
#include <algorithm>
#include <utility>

#include "check/invariants.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

bool has_as_many_labels(const BoxLabels& found) {
  std::vector<std::uint32_t> labels = found.labels;
  std::sort(labels.begin(), labels.end());
  return std::cmp_equal(std::unique(labels.begin(), labels.end()) - labels.begin(),
                        found.component_count);
}

// Variants label different boxes, and agree only on the count. Labels that belie it spoil the
// digest.
Answer box_labels_answer(const BoxLabels& found, Input& /*input*/) {
  return counted_answer(found.labels.size(), has_as_many_labels(found) ? 0 : 1, "components",
                        found.component_count);
}

std::string box_labels_violation(const BoxLabels& found, Input& input, const Options& options) {
  if (!has_as_many_labels(found)) return "the count is not that of the distinct labels";
  return count_violation(found.component_count, input.shape(), options.connectivity);
}

std::unique_ptr<Call> prepare_ready_oudb(Input& input, const Options& options) {
  return timed([boxes = decompose(input.shape(), {BoxModel::oudb}), &options] {
    return label_oudb(boxes, options.connectivity);
  });
}

std::unique_ptr<Call> prepare_ready_graph(Input& input, const Options& options) {
  return timed(
      [graph = box_graph(input.shape(), {}, options.connectivity)] { return label_graph(graph); });
}

const OperationRegistration label_boxes_operation(OperationOf<BoxLabels>{
    .name = "label_boxes",
    .summary = "Labels of a decomposition that is already made",
    .options = {connectivity_option()},
    .answer = box_labels_answer,
    .violation = box_labels_violation,
    .variants = {edge_variant("oudb", "Two passes over a ready OUDB", prepare_ready_oudb),
                 edge_variant("cudb", "Search of a ready CUDB graph", prepare_ready_graph)},
});

}  // namespace
}  // namespace ndevm::experiments
