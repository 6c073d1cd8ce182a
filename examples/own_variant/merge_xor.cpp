// A variant of `xor`: the result's extreme vertices are those that lie in just one operand.
#include <ndevm/experiments/variant.hpp>
#include <vector>

namespace {

using namespace ndevm;
using namespace ndevm::experiments;

Shape merge_xor(const Shape& left, const Shape& right) {
  const VertexView first = left.vertices();
  const VertexView second = right.vertices();
  std::vector<Coord> kept;
  const auto keep = [&](const Point& point) {
    kept.insert(kept.end(), point.begin(), point.begin() + left.dimension());
  };
  std::size_t i = 0;
  std::size_t j = 0;
  while (i < first.size() || j < second.size()) {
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

const VariantRegistration registration({"xor", "merge", "Merges the two lists of vertices",
                                        [](Input& input, const Options&) {
                                          return timed(
                                              [&left = input.shape(0), &right = input.shape(1)] {
                                                return merge_xor(left, right);
                                              });
                                        }});

}  // namespace
