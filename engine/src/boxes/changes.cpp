// The CUDB in time that follows the changes between sections, and not their sizes.
//
// A couplet is the difference between two sections. A box of one section's CUDB that does not touch
// it is also a box of the next one's, and a box that does can merge only with others that do. So it
// is enough to decompose again the union of those, with the couplet flipped.
#include <algorithm>

#include "boxes/decompose.hpp"
#include "boxes/open_boxes.hpp"
#include "core/access.hpp"
#include "core/checks.hpp"
#include "core/storage.hpp"

namespace ndevm::detail {
namespace {

Frame without_first_axis(const Frame& frame) {
  Point low{};
  Point high{};
  Spacings steps{};
  for (int axis = 1; axis < frame.dimension; ++axis) {
    low[axis - 1] = frame.low[axis];
    high[axis - 1] = frame.high[axis];
    steps[axis - 1] = frame.spacing[axis];
  }
  return {frame.dimension - 1, low, high, steps};
}

class ChangeSweep {
 public:
  explicit ChangeSweep(const Frame& frame)
      : changed_(Access::list(without_first_axis(frame), {})),
        section_frame_(without_first_axis(frame)),
        boxes_(frame.dimension),
        open_(boxes_) {}

  void add_to_couplet(const Point& vertex) {
    Buffer<Key>& words = Access::words(changed_);
    words.end_at(section_frame_.store(&vertex[1], words.room(section_frame_.words_per_vertex())));
  }

  void pass_couplet(Coord position) {
    const BoxList couplet = decompose_in_natural_order(changed_.view(), {BoxModel::cudb});
    taken_.clear();
    for (std::size_t box = 0; box < couplet.size(); ++box) {
      open_.take_touching(couplet.low(box), couplet.high(box), taken_);
    }
    if (taken_.empty()) {
      replace_taken(couplet, position);
    } else {
      for (const std::uint32_t box : taken_) {
        append_corners(section_frame_, &boxes_.low(box)[1], &boxes_.high(box)[1],
                       Access::words(changed_));
      }
      keep_odd_vertices(section_frame_, Access::words(changed_), 0);
      replace_taken(decompose_in_natural_order(changed_.view(), {BoxModel::cudb}), position);
    }
    Access::words(changed_).clear();
  }

  [[nodiscard]] std::size_t box_count() const { return boxes_.size(); }
  BoxList finish() { return std::move(boxes_); }

 private:
  /// A taken box goes on if the new section has its like, and else ends here.
  void replace_taken(const BoxList& section, Coord position) {
    std::vector<Coord>& all = Access::coordinates(boxes_);
    const int dimension = boxes_.dimension();
    const auto low = [&](std::uint32_t box) { return boxes_.low(box).subspan(1); };
    std::ranges::sort(taken_, std::ranges::lexicographical_compare, low);
    for (const std::uint32_t box : taken_) all[(2 * std::size_t{box} + 1) * dimension] = position;
    make_room_for_boxes(all, section.size(), dimension);
    auto earlier = taken_.begin();
    for (std::size_t box = 0; box < section.size(); ++box) {
      earlier = std::find_if(earlier, taken_.end(), [&](std::uint32_t known) {
        return !std::ranges::lexicographical_compare(low(known), section.low(box));
      });
      if (earlier != taken_.end() && std::ranges::equal(low(*earlier), section.low(box)) &&
          std::ranges::equal(boxes_.high(*earlier).subspan(1), section.high(box))) {
        open_.add(*earlier);
        continue;
      }
      const std::uint32_t number = checked_index(boxes_.size());
      for (const std::span<const Coord> corner : {section.low(box), section.high(box)}) {
        all.push_back(position);
        all.insert(all.end(), corner.begin(), corner.end());
      }
      open_.add(number);
    }
  }

  VertexList changed_;  ///< The couplet, and then the part of the next section around it.
  Frame section_frame_;
  BoxList boxes_;
  OpenBoxes open_;
  std::vector<std::uint32_t> taken_;
};

}  // namespace

BoxList cudb_by_changes(const VertexView& vertices, const BoxJob& job) {
  ChangeSweep sweep(Access::frame(vertices));
  Coord position = 0;
  for (std::size_t index = 0; index < vertices.size(); ++index) {
    const Point vertex = vertices[index];
    if (index > 0 && vertex[0] != position) {
      sweep.pass_couplet(position);
      job.note_boxes(sweep.box_count());
    }
    position = vertex[0];
    sweep.add_to_couplet(vertex);
  }
  sweep.pass_couplet(position);
  return sweep.finish();
}

}  // namespace ndevm::detail
