// The conversion of Cruz-Matías and Ayala (2017), Algorithms 1 to 4, for any dimension. Each slab's
// low side is the previous couplet's coordinate, which their Algorithm 2 reads but never uses.
#include "boxes/decompose.hpp"

#include <algorithm>

#include "core/access.hpp"
#include "core/checks.hpp"
#include "ndevm/decomposition.hpp"
#include "plan/rules.hpp"
#include "reference/evm.hpp"

namespace ndevm {
namespace detail {
namespace {

template <class Coding>
class Decomposer {
 public:
  Decomposer(const Coding& coding, BoxModel model, std::size_t vertex_count,
             std::vector<Coord>& boxes)
      : coding_(coding),
        model_(model),
        dimension_(coding.frame.dimension),
        vertex_count_(vertex_count),
        boxes_(boxes) {}

  /// Appends the boxes of a section, within the slabs that enclose it on earlier axes.
  /// Returns false, with the boxes unfinished, if it has gone over `section_budget`.
  bool split(const paper::Evm<Coding>& shape, int axis) {
    if (axis + 1 == dimension_) {
      add_brinks(shape);
      return true;
    }
    active_[axis].clear();
    paper::CoupletReader couplets(coding_, shape, axis);
    for (paper::Evm<Coding> section; !couplets.end_evm();) {
      box_[axis] = coding_.frame.coordinate(axis, couplets.coord_next_hvl());
      section = paper::merge_xor(section, couplets.read_hvl());
      if (couplets.end_evm()) break;
      box_[dimension_ + axis] = coding_.frame.coordinate(axis, couplets.coord_next_hvl());
      const std::size_t first = boxes_.size();
      if (!split(section, axis + 1)) return false;
      if (model_ == BoxModel::oudb) continue;
      merge_slab(first, axis);
      visited_ += section.size();
      if (visited_ > section_budget(vertex_count_ + boxes_.size() / dimension_)) return false;
    }
    return true;
  }

 private:
  void add_brinks(const paper::Evm<Coding>& line) {
    const int last = dimension_ - 1;
    for (std::size_t low = 0; low < line.size(); low += 2) {
      box_[last] = coding_.frame.coordinate(last, coding_.last(line[low]));
      box_[dimension_ + last] = coding_.frame.coordinate(last, coding_.last(line[low + 1]));
      boxes_.insert(boxes_.end(), box_.begin(), box_.begin() + 2 * dimension_);
    }
  }

  /// Lengthens each box of the slab before that a new one, from `first` on, continues exactly. Both
  /// lists are sorted by their low corner on the later axes.
  void merge_slab(std::size_t first, int axis) {
    const std::size_t width = 2 * dimension_;
    Coord* const all = boxes_.data();
    const auto later = [&](std::size_t corner) {
      return std::span(all + corner + axis + 1, all + corner + dimension_);
    };
    auto before = active_[axis].begin();
    next_active_.clear();
    std::size_t kept = first;
    for (std::size_t box = first; box < boxes_.size(); box += width) {
      before = std::find_if(before, active_[axis].end(), [&](std::size_t known) {
        return !std::ranges::lexicographical_compare(later(known), later(box));
      });
      if (before != active_[axis].end() && std::ranges::equal(later(*before), later(box)) &&
          std::ranges::equal(later(*before + dimension_), later(box + dimension_))) {
        all[*before + dimension_ + axis] = all[box + dimension_ + axis];
        next_active_.push_back(*before);
      } else {
        if (kept != box) std::copy_n(all + box, width, all + kept);
        next_active_.push_back(kept);
        kept += width;
      }
    }
    boxes_.resize(kept);
    active_[axis].swap(next_active_);
  }

  const Coding& coding_;
  BoxModel model_;
  int dimension_;
  std::size_t vertex_count_;
  std::size_t visited_ = 0;
  std::vector<Coord>& boxes_;
  std::array<Coord, 2 * max_dimension> box_{};
  std::array<std::vector<std::size_t>, max_dimension> active_;
  std::vector<std::size_t> next_active_;
};

}  // namespace

BoxList decompose_in_natural_order(const VertexView& vertices, BoxModel model) {
  BoxList boxes(vertices.dimension());
  bool finished = false;
  with_coding(Access::frame(vertices), [&](const auto& coding) {
    finished = Decomposer(coding, model, vertices.size(), Access::coordinates(boxes))
                   .split(coding.load(Access::words(vertices)), 0);
  });
  if (!finished) return cudb_by_changes(vertices);
  return boxes;
}

}  // namespace detail

BoxList decompose(const Shape& shape, const DecompositionOptions& options) {
  if (!options.order) return detail::decompose_in_natural_order(shape.vertices(), options.model);
  const AxisOrder& order = *options.order;
  BoxList boxes =
      detail::decompose_in_natural_order(shape.reordered(order).vertices(), options.model);
  std::vector<Coord>& coordinates = detail::Access::coordinates(boxes);
  for (auto corner = coordinates.begin(); corner != coordinates.end();
       corner += order.dimension()) {
    Point swept{};
    std::copy_n(corner, order.dimension(), swept.begin());
    for (int axis = 0; axis < order.dimension(); ++axis) corner[order[axis]] = swept[axis];
  }
  return boxes;
}

}  // namespace ndevm
