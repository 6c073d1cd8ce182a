// A variant of `xor`: the result's extreme vertices are those that lie in just one operand.
#include <ndevm/experiments/variant.hpp>
#include <vector>

namespace {

using namespace ndevm;
using namespace ndevm::experiments;

/// Calls `on_step()` for each step of the merge.
template <class OnStep>
Shape merge_xor(const Shape& left, const Shape& right, OnStep on_step) {
  const VertexView first = left.vertices();
  const VertexView second = right.vertices();
  std::vector<Coord> kept;
  const auto keep = [&](const Point& point) {
    kept.insert(kept.end(), point.begin(), point.begin() + left.dimension());
  };
  std::size_t i = 0;
  std::size_t j = 0;
  while (i < first.size() || j < second.size()) {
    on_step();
    if (j == second.size() || (i < first.size() && first[i] < second[j])) {
      keep(first[i++]);
    } else if (i == first.size() || second[j] < first[i]) {
      keep(second[j++]);
    } else {
      ++i;
      ++j;
    }
  }
  return Shape::from_vertices(left.dimension(), kept);
}

std::unique_ptr<Call> prepare(Input& input, const Options& /*options*/) {
  const Shape& left = input.shape(0);
  const Shape& right = input.shape(1);
  const auto count = [&] {
    std::uint64_t steps = 0;
    merge_xor(left, right, [&] { ++steps; });
    return CounterValues{{"steps", steps}};
  };
  return with_counters(timed([&] { return merge_xor(left, right, [] {}); }), count);
}

const VariantRegistration registration({"xor", "merge", "Merges the two lists of vertices",
                                        prepare});

}  // namespace
