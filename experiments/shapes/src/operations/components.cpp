// `components`.
#include "check/invariants.hpp"
#include "ndevm/experiments/operation.hpp"
#include "operations/paper_counters.hpp"

namespace ndevm::experiments {
namespace {

// The content is the input's, which holds if the components XOR back to it. That is checked
// whenever facts are all there is to compare.
Answer components_answer(const Components& components, Input& input) {
  Answer answer = answer_of(components);
  answer.facts["content"] = content(input.shape()).to_string();
  return answer;
}

std::string components_violation(const Components& components, Input& input,
                                 const Options& /*options*/) {
  for (std::size_t index = 0; index < components.size(); ++index) {
    if (components[index].empty()) return "a component is empty";
  }
  return unless_restored(parity_of(components.vertices()), input.shape(), "components");
}

Prepare prepare_components(LabellingVariant variant) {
  return on_shape([=](const Shape& shape, const Options& options) {
    return components(shape, {variant, options.connectivity, options.threads});
  });
}

CounterValues components_counters(Input& input, const Options& /*options*/) {
  return merge_counters(components_work(input.shape()));
}

const OperationRegistration components_operation(OperationOf<Components>{
    .name = "components",
    .summary = "Every connected component's extreme vertices",
    .options = {connectivity_option(), threads_option()},
    .answer = components_answer,
    .violation = components_violation,
    .variants = {edge_variant("fast", "The default", prepare_components(LabellingVariant::fast)),
                 {.name = "paper",
                  .summary = "Algorithm 3 of Pérez-Aguila (2011), mended",
                  .prepare = counted(prepare_components(LabellingVariant::paper),
                                     components_counters),
                  .face_only = true},
                 edge_variant("oudb", "Two passes over the OUDB, which it builds",
                              prepare_components(LabellingVariant::oudb)),
                 edge_variant("cudb", "Graph search over the CUDB, which it builds",
                              prepare_components(LabellingVariant::cudb))},
});

}  // namespace
}  // namespace ndevm::experiments
