// `decompose` and `box_graph`.
#include <algorithm>

#include "check/invariants.hpp"
#include "hash.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

std::string decomposition_violation(const BoxList& boxes, Input& input,
                                    const Options& /*options*/) {
  return tiling_violation(
      boxes.size(), [&](std::size_t box) { return boxes[box]; }, input.shape());
}

BoxList decompose_fast(const Shape& shape, const Options& options) {
  return decompose(shape, {options.model, options.order, options.threads});
}

const OperationRegistration decompose_operation(OperationOf<BoxList>{
    .name = "decompose",
    .summary = "Disjoint boxes",
    .options = {model_option(), order_option(), threads_option()},
    .violation = decomposition_violation,
    .variants = {{"fast", "The default", on_shape(decompose_fast)}},
});

Answer graph_answer(const BoxGraph& graph, Input& /*input*/) {
  std::vector<std::uint64_t> hashes(graph.boxes.size());
  for (std::size_t box = 0; box < hashes.size(); ++box) hashes[box] = hash_box(graph.boxes, box);
  const std::uint64_t links =
      hash_lists(graph.neighbours, hashes,
                 [&](std::size_t box, std::uint64_t sum) { return chain(hashes.at(box), sum); });
  Answer answer = answer_of(graph.boxes);
  answer.output_size += graph.neighbours.indices().size();
  answer.digest = to_hex(chain(digest_of(graph.boxes), links));
  return answer;
}

std::string graph_violation(const BoxGraph& graph, Input& input, const Options& options) {
  if (graph.neighbours.size() != graph.boxes.size()) return "a box has no list of neighbours";
  for (std::uint32_t box = 0; box < graph.boxes.size(); ++box) {
    for (const std::uint32_t other : graph.neighbours[box]) {
      if (other >= graph.boxes.size() ||
          !std::ranges::binary_search(graph.neighbours[other], box)) {
        return "a box is not among its neighbour's neighbours";
      }
    }
  }
  return decomposition_violation(graph.boxes, input, options);
}

BoxGraph box_graph_fast(const Shape& shape, const Options& options) {
  return box_graph(shape, {options.model, options.order, options.threads}, options.connectivity);
}

const OperationRegistration box_graph_operation(OperationOf<BoxGraph>{
    .name = "box_graph",
    .summary = "Disjoint boxes and their adjacency",
    .options = {model_option(), connectivity_option(), order_option(), threads_option()},
    .answer = graph_answer,
    .violation = graph_violation,
    .variants = {edge_variant("fast", "The default", on_shape(box_graph_fast))},
});

}  // namespace
}  // namespace ndevm::experiments
