// Content by the divergence theorem: the sum of position times content over the forward
// differences, less that over the backward ones. Sums may wrap on the way, but not at the end.
// Where the differences would be far larger than the shape, it is summed over sections instead.
#include <algorithm>

#include "core/wide.hpp"
#include "drivers/planar/line_cover.hpp"
#include "drivers/sparse/orienter.hpp"
#include "drivers/sparse/sparse.hpp"
#include "plan/rules.hpp"

namespace ndevm::detail::sparse {
namespace {

template <int Width>
class ContentMeter {
 public:
  explicit ContentMeter(const RankSpace& space)
      : space_(space),
        workspace_(space),
        orienter_(workspace_),
        cover_(space.offsets(space.dimension() - 1)) {}

  /// In cells of the lattice, of a shape that is flat on the axes before `axis`.
  Wide content(Points<Width> vertices, int axis) {
    const int last = space_.dimension() - 1;
    if (axis > last) return 1;
    if (axis == last) {
      Key length = 0;
      for (std::size_t low = 0; low < vertices.size(); low += 2) {
        length +=
            space_.offset(axis, vertices[low + 1][axis]) - space_.offset(axis, vertices[low][axis]);
      }
      return length;
    }
    if (axis + 1 == last) return area(vertices, axis);
    if (!orienter_.orient_within(oriented_budget(vertices.size()), vertices, axis,
                                 oriented_[axis])) {
      return content_by_sections(vertices, axis);
    }
    std::array<Wide, 2> sums{};
    for (const int side : {0, 1}) {
      for (Points<Width> rest = oriented_[axis][side]; !rest.empty();) {
        const Rank rank = rest[0][axis];
        sums[side] +=
            content(take_couplet<Width>(rest, axis, rank), axis + 1) * space_.offset(axis, rank);
      }
    }
    return sums[0] - sums[1];
  }

  /// Of all the couplets across the first axis.
  Wide couplet_content(Points<Width> vertices) {
    Wide sum = 0;
    while (!vertices.empty()) sum += content(take_couplet<Width>(vertices, 0, vertices[0][0]), 1);
    return sum;
  }

 private:
  Wide area(Points<Width> vertices, int axis) {
    const auto at = [&](std::size_t vertex, int on) {
      return space_.offset(on, vertices[vertex][on]);
    };
    if (is_box(vertices.size(), 2)) {
      return TwoKeys{at(3, axis) - at(0, axis)} * (at(3, axis + 1) - at(0, axis + 1));
    }
    TwoKeys sum = 0;
    for (std::size_t low = 0; low < vertices.size(); low += 2) {
      if (low > 0) sum += TwoKeys{at(low, axis) - at(low - 1, axis)} * cover_.length();
      cover_.flip(vertices[low][axis + 1], vertices[low + 1][axis + 1]);
    }
    return sum;
  }

  Wide content_by_sections(Points<Width> vertices, int axis) {
    Buffer<Ranks<Width>> section;
    Buffer<Ranks<Width>> next;
    const auto before = [axis](const Ranks<Width>& one, const Ranks<Width>& other) {
      return std::lexicographical_compare(one.begin() + axis + 1, one.end(),
                                          other.begin() + axis + 1, other.end());
    };
    Wide sum = 0;
    for (;;) {
      const Rank rank = vertices[0][axis];
      const Points<Width> couplet = take_couplet<Width>(vertices, axis, rank);
      if (vertices.empty()) return sum;
      next.clear();
      next.end_at(std::set_symmetric_difference(
          section.begin(), section.end(), couplet.begin(), couplet.end(),
          next.room(section.size() + couplet.size()), before));
      std::swap(section, next);
      if (section.empty()) continue;
      sum += content(section, axis + 1) *
             (space_.offset(axis, vertices[0][axis]) - space_.offset(axis, rank));
    }
  }

  const RankSpace& space_;
  Workspace workspace_;
  Orienter<Width> orienter_;
  planar::LineCover cover_;
  std::array<Oriented<Width>, max_dimension> oriented_;
};

}  // namespace

Measure content(const RankSpace& space) {
  const Wide cells = with_width(space.dimension(), [&](auto width) {
    return ContentMeter<width()>(space).content(points_of<width()>(space), 0);
  });
  return to_measure(content_of_cells(cells, space.frame()));
}

Measure boundary_content(const Shape& shape) {
  Wide sum = 0;
  for (int axis = 0; axis < shape.dimension(); ++axis) {
    const RankSpace space{
        shape.reordered(AxisOrder::starting_with(axis, shape.dimension())).vertices()};
    const Wide facets = with_width(space.dimension(), [&](auto width) {
      return ContentMeter<width()>(space).couplet_content(points_of<width()>(space));
    });
    sum += content_of_cells(facets, space.frame(), 0);
  }
  return to_measure(sum);
}

}  // namespace ndevm::detail::sparse
