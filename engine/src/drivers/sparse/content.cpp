// Content by the divergence theorem: the sum of position times content over the forward
// differences, less that over the backward ones. Sums may wrap on the way, but not at the end.
// Where the differences would be far larger than the shape, it is summed over sections instead.
// So is a shape of a few vertices, for which laying out a leaf would be most of the work.
#include <algorithm>

#include "core/wide.hpp"
#include "drivers/line_cover.hpp"
#include "drivers/sparse/orienter.hpp"
#include "drivers/sparse/sparse.hpp"
#include "plan/rules.hpp"

namespace ndevm::detail::sparse {
namespace {

template <int Words, class Number>
class ContentMeter {
 public:
  explicit ContentMeter(const Packing& packing)
      : packing_(packing),
        space_(packing.space()),
        workspace_(packing),
        orienter_(workspace_, unwatched_),
        cover_(space_.offsets(space_.dimension() - 1)) {}

  /// In cells of the lattice, of a shape that is flat on the axes before `axis`.
  Number content(Points<Words> vertices, int axis) {
    const int last = space_.dimension() - 1;
    if (axis > last) return 1;
    if (axis == last) {
      Key length = 0;
      for (std::size_t low = 0; low < vertices.size(); low += 2) {
        length += offset(vertices[low + 1], axis) - offset(vertices[low], axis);
      }
      return length;
    }
    if (is_box(vertices.size(), last + 1 - axis)) return box_content(vertices, axis);
    if (vertices.size() <= few_vertices) return content_by_sections(vertices, axis);
    if (axis + 1 == last) return area(vertices, axis);
    if (!orienter_.orient(vertices, axis, oriented_[axis], oriented_budget(vertices.size()))) {
      return content_by_sections(vertices, axis);
    }
    std::array<Number, 2> sums{};
    for (const int side : {0, 1}) {
      for (Points<Words> rest = oriented_[axis][side]; !rest.empty();) {
        const Rank rank = packing_[axis].of(rest[0]);
        sums[side] += content(take_couplet<Words>(rest, packing_[axis], rank), axis + 1) *
                      space_.offset(axis, rank);
      }
    }
    return sums[0] - sums[1];
  }

  /// Of all the couplets across the first axis.
  Number couplet_content(Points<Words> vertices) {
    Number sum = 0;
    while (!vertices.empty())
      sum += content(take_couplet<Words>(vertices, packing_[0], packing_[0].of(vertices[0])), 1);
    return sum;
  }

 private:
  static constexpr std::size_t few_vertices = 32;

  [[nodiscard]] Key offset(const Packed<Words>& vertex, int axis) const {
    return space_.offset(axis, packing_[axis].of(vertex));
  }

  [[nodiscard]] Number box_content(Points<Words> corners, int axis) const {
    Number product = 1;
    for (; axis < space_.dimension(); ++axis) {
      product *= offset(corners.back(), axis) - offset(corners.front(), axis);
    }
    return product;
  }

  Number area(Points<Words> vertices, int axis) {
    const auto at = [&](std::size_t vertex, int on) { return offset(vertices[vertex], on); };
    TwoKeys sum = 0;
    for (std::size_t low = 0; low < vertices.size(); low += 2) {
      if (low > 0) sum += TwoKeys{at(low, axis) - at(low - 1, axis)} * cover_.length();
      cover_.flip(packing_[axis + 1].of(vertices[low]), packing_[axis + 1].of(vertices[low + 1]));
    }
    return sum;
  }

  Number content_by_sections(Points<Words> vertices, int axis) {
    auto& [section, next, couplet] = sections_[axis];
    section.clear();
    const Field field = packing_[axis];
    Number sum = 0;
    for (;;) {
      const Rank rank = field.of(vertices[0]);
      couplet.clear();
      for (const Packed<Words>& vertex : take_couplet<Words>(vertices, field, rank)) {
        couplet.push_back(field.replaced(vertex, 0));
      }
      if (vertices.empty()) return sum;
      merge_odd<Words>(section, couplet, next);
      section.swap(next);
      if (section.empty()) continue;
      sum += content(section, axis + 1) * (offset(vertices[0], axis) - space_.offset(axis, rank));
    }
  }

  const Packing& packing_;
  const RankSpace& space_;
  const SizeWatch unwatched_;
  Workspace workspace_;
  Orienter<Words> orienter_;
  LineCover<Key> cover_;
  std::array<Oriented<Words>, max_dimension> oriented_;
  /// For each axis, the working lists of `content_by_sections`.
  std::array<std::array<Buffer<Packed<Words>>, 3>, max_dimension> sections_;
};

/// Calls task(meter, vertices), with two words for a sum wherever they hold it.
template <class Task>
Wide with_meter(const RankSpace& space, const Task& task) {
  int bits = 0;
  for (int axis = 0; axis < space.dimension(); ++axis) {
    bits += static_cast<int>(std::bit_width(space.offset(axis, space.top(axis))));
  }
  return with_packing(space, [&](const Packing& packing, auto width) -> Wide {
    const auto vertices = packing.points<width()>();
    if (bits <= 128) return task(ContentMeter<width(), TwoKeys>(packing), vertices);
    return task(ContentMeter<width(), Wide>(packing), vertices);
  });
}

}  // namespace

Measure content(const RankSpace& space) {
  const Wide cells = with_meter(
      space, [](auto&& meter, const auto& vertices) { return meter.content(vertices, 0); });
  return to_measure(content_of_cells(cells, space.frame()));
}

Measure facet_content(const RankSpace& space) {
  const Wide facets = with_meter(
      space, [](auto&& meter, const auto& vertices) { return meter.couplet_content(vertices); });
  return to_measure(content_of_cells(facets, space.frame(), 0));
}

}  // namespace ndevm::detail::sparse
