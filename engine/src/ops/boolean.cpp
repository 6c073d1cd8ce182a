// Booleans of two shapes.
#include "ndevm/boolean.hpp"

#include "core/checks.hpp"
#include "ops/cellwise.hpp"
#include "reference/paper.hpp"

namespace ndevm {
namespace detail {
namespace {

constexpr Word in_either(Word left, Word right) { return left | right; }
constexpr Word in_both(Word left, Word right) { return left & right; }
constexpr Word only_left(Word left, Word right) { return left & ~right; }
constexpr Word in_just_one(Word left, Word right) { return left ^ right; }

/// In the order of BooleanOperation.
constexpr std::array boolean_rules{cell_rule<in_either>, cell_rule<in_both>, cell_rule<only_left>,
                                   cell_rule<in_just_one>};

}  // namespace
}  // namespace detail

Shape combine(const Shape& left, BooleanOperation operation, const Shape& right,
              const BooleanOptions& options) {
  if (options.variant == BooleanVariant::fast || left.empty() || right.empty()) {
    return detail::map_cells(left, detail::boolean_rules.at(static_cast<std::size_t>(operation)),
                             right, options.threads);
  }
  detail::check_same_dimension(left.dimension(), right.dimension());
  detail::check_threads(options.threads);
  return detail::Access::shape(
      detail::paper::combine(left.vertices(), operation, right.vertices()));
}

}  // namespace ndevm
