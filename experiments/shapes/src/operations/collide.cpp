// `collide`.
#include <algorithm>

#include "check/answer.hpp"
#include "hash.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

Answer pairs_answer(const std::vector<ShapePair>& pairs, Input& /*input*/) {
  std::uint64_t sum = 0;
  for (const auto& [first, second] : pairs) sum += chain(scramble(first), second);
  return counted_answer(pairs.size(), sum, "pairs", pairs.size());
}

/// Pairs are distinct, and their bounding boxes touch.
std::string pairs_violation(const std::vector<ShapePair>& pairs, Input& input,
                            const Options& /*options*/) {
  const std::span<const Shape> shapes = input.shapes();
  if (std::ranges::adjacent_find(pairs, std::greater_equal<>()) != pairs.end()) {
    return "the pairs are not in rising order";
  }
  std::vector<std::optional<Box>> bounds;
  for (const Shape& shape : shapes) bounds.push_back(shape.bounds());
  for (const auto& [first, second] : pairs) {
    if (first >= second || second >= shapes.size()) return "a pair does not name two shapes";
    const std::optional<Box>& one = bounds[first];
    const std::optional<Box>& other = bounds[second];
    if (!one || !other || !std::ranges::equal(one->low, other->high, std::less_equal<>()) ||
        !std::ranges::equal(other->low, one->high, std::less_equal<>())) {
      return fmt::format("shapes {} and {} cannot touch", first, second);
    }
  }
  return {};
}

template <CollisionVariant variant>
std::unique_ptr<Call> prepare_collisions(Input& input, const Options& options) {
  return timed([shapes = input.shapes(), chosen = CollisionOptions{variant, options.threads}] {
    return collisions(shapes, chosen);
  });
}

std::unique_ptr<Call> prepare_ready_scene(Input& input, const Options& /*options*/) {
  std::vector<BoxList> scene;
  for (const Shape& shape : input.shapes()) scene.push_back(decompose(shape));
  return timed([scene = std::move(scene)] { return box_collisions(scene); });
}

const OperationRegistration collide_operation(OperationOf<std::vector<ShapePair>>{
    .name = "collide",
    .summary = "The pairs in a scene that overlap or touch",
    .operands = Operands::scene,
    .options = {threads_option()},
    .answer = pairs_answer,
    .violation = pairs_violation,
    .variants = {{"fast", "The default", prepare_collisions<CollisionVariant::fast>},
                 {"cudb", "Cruz-Matías and Ayala (2017), with the conversion to boxes",
                  prepare_collisions<CollisionVariant::cudb>},
                 {"cudb-ready", "The same on ready boxes, as that paper times it",
                  prepare_ready_scene}},
});

}  // namespace
}  // namespace ndevm::experiments
