#include "ndevm/measure.hpp"

#include <algorithm>

#include "core/paths.hpp"
#include "dense/dense.hpp"
#include "sparse/sparse.hpp"

namespace ndevm {
namespace {

bool measures_densely(const Shape& shape) {
  return detail::suits_dense(detail::Access::frame(shape.vertices()), shape.vertex_count());
}

}  // namespace

std::string Measure::to_string() const {
  __extension__ using TwoLimbs = unsigned __int128;
  std::string digits;
  Limbs rest = limbs_;
  do {
    TwoLimbs carry = 0;
    for (auto limb = rest.rbegin(); limb != rest.rend(); ++limb) {
      carry = carry << 64 | *limb;
      *limb = static_cast<std::uint64_t>(carry / 10);
      carry %= 10;
    }
    digits.push_back(static_cast<char>('0' + carry));
  } while (rest != Limbs{});
  std::ranges::reverse(digits);
  return digits;
}

std::optional<std::uint64_t> Measure::to_uint64() const {
  return *this == Measure(limbs_[0]) ? std::optional(limbs_[0]) : std::nullopt;
}

Measure content(const Shape& shape) {
  if (shape.empty()) return Measure();
  return measures_densely(shape) ? Measure(detail::dense::content(shape.vertices()))
                                 : detail::sparse::content(detail::RankSpace{shape.vertices()});
}

Measure boundary_content(const Shape& shape) {
  if (shape.empty()) return Measure();
  return measures_densely(shape) ? Measure(detail::dense::boundary_content(shape.vertices()))
                                 : detail::sparse::boundary_content(shape);
}

}  // namespace ndevm
