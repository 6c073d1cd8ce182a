// The conversion of Cruz-Matías and Ayala (2017), Algorithms 1 to 4, for any dimension. Each slab's
// low side is the previous couplet's coordinate, which their Algorithm 2 reads but never uses.
#include "boxes/decompose.hpp"

#include <algorithm>

#include "boxes/slabs.hpp"
#include "core/access.hpp"
#include "core/checks.hpp"
#include "plan/rules.hpp"

namespace ndevm::detail {
namespace {

template <class Coding>
class Decomposer {
 public:
  using Vertices = typename SlabSweep<Coding>::Vertices;

  Decomposer(const Coding& coding, const BoxJob& job, std::size_t vertex_count,
             std::vector<Coord>& boxes)
      : coding_(coding),
        job_(job),
        dimension_(coding.frame.dimension),
        vertex_count_(vertex_count),
        boxes_(boxes) {}

  /// Returns false, with the boxes unfinished, if a CUDB is better made by changes.
  bool run(Vertices shape) {
    if (split(shape, 0)) return true;
    if (job_.model == BoxModel::cudb) return false;
    // An OUDB can be far larger than its shape. Counting is quick, and takes no memory.
    boxes_ = std::vector<Coord>();
    count(shape, 0);
    check_box_count(job_.copies * counted_, dimension_);
    boxes_.reserve(counted_ * 2 * dimension_);
    return split(shape, 0);
  }

 private:
  /// Appends the boxes of a section, within the slabs that enclose it on earlier axes.
  bool split(Vertices shape, int axis) {
    if (axis + 1 == dimension_) {
      add_brinks(shape);
      return true;
    }
    active_[axis].clear();
    return sweeps_[axis].run(coding_, shape, axis, [&](Key from, Key to, Vertices section) {
      box_[axis] = coding_.frame.coordinate(axis, from);
      box_[dimension_ + axis] = coding_.frame.coordinate(axis, to);
      const std::size_t first = boxes_.size();
      if (!split(section, axis + 1)) return false;
      if (job_.model == BoxModel::oudb) {
        return counted_ != 0 || boxes_.size() < 16 * vertex_count_ + most_uncounted;
      }
      merge_slab(first, axis);
      job_.note_boxes(boxes_.size() / (2 * dimension_));
      visited_ += section.size();
      return visited_ <= section_budget(vertex_count_ + boxes_.size() / dimension_);
    });
  }

  void count(Vertices shape, int axis) {
    if (axis + 1 < dimension_) {
      sweeps_[axis].run(coding_, shape, axis, [&](Key, Key, Vertices section) {
        count(section, axis + 1);
        return true;
      });
      return;
    }
    counted_ += shape.size() / 2;
    if (counted_ < next_check_) return;
    check_box_count(job_.copies * counted_, dimension_);
    next_check_ = counted_ + counted_ / 8;
  }

  void add_brinks(Vertices line) {
    make_room_for_boxes(boxes_, line.size() / 2, dimension_);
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

  static constexpr std::size_t most_uncounted = 1 << 24;  ///< Coordinates of an OUDB.

  const Coding& coding_;
  const BoxJob& job_;
  int dimension_;
  std::size_t vertex_count_;
  std::size_t visited_ = 0;
  std::size_t counted_ = 0;
  std::size_t next_check_ = 1 << 21;
  std::vector<Coord>& boxes_;
  std::array<SlabSweep<Coding>, max_dimension> sweeps_;
  std::array<Coord, 2 * max_dimension> box_{};
  std::array<std::vector<std::size_t>, max_dimension> active_;
  std::vector<std::size_t> next_active_;
};

}  // namespace

BoxList decompose_in_natural_order(const VertexView& vertices, const BoxJob& job) {
  BoxList boxes(vertices.dimension());
  bool finished = false;
  with_coding(Access::frame(vertices), [&](const auto& coding) {
    finished = Decomposer(coding, job, vertices.size(), Access::coordinates(boxes))
                   .run(coding.load(Access::words(vertices)));
  });
  if (!finished) return cudb_by_changes(vertices, job);
  return boxes;
}

}  // namespace ndevm::detail
