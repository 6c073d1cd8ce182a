// When a slab is merged into the one before, each of its boxes goes on or begins, and the others of
// the slab before end. Two boxes are neighbours if they are so within the slab where the later
// begins, or if one ends where the other begins and they meet there. So, as in Cruz-Matías and
// Ayala (2017), a box that goes on is never searched again.
#include "boxes/merging.hpp"

#include <bit>

#include "boxes/decompose.hpp"
#include "boxes/slabs.hpp"
#include "core/access.hpp"
#include "core/checks.hpp"
#include "core/dispatch.hpp"
#include "plan/rules.hpp"

namespace ndevm::detail {
namespace {

/// Each corner has a field of bits for each axis, the first axis highest, so corners sort as words.
struct WordBox {
  Key low;
  Key high;
};

struct OpenWordBox {
  Key low;
  Key high;
  std::uint32_t number;
};

int field_bits(const Frame& frame, int axis) {
  return static_cast<int>(std::bit_width(frame.extent(axis))) + 1;
}

class SlabMerger {
 public:
  SlabMerger(const VertexView& vertices, const BoxJob& job)
      : coding_{Access::frame(vertices)},
        vertex_count_(vertices.size()),
        last_(vertices.dimension() - 1),
        job_(job),
        linking_(job.connectivity.has_value()),
        most_touching_(differing_axes(job.connectivity.value_or(Connectivity::face))) {
    for (int axis = last_, shift = 0; axis >= 0; --axis) {
      levels_[axis].shift = shift;
      shift += field_bits(coding_.frame, axis);
      levels_[axis].mask = (Key{1} << (field_bits(coding_.frame, axis) - 1)) - 1;
      for (int earlier = 0; earlier < axis; ++earlier) {
        levels_[earlier].spare_bits |= Key{1} << (shift - 1);
      }
    }
    levels_[0].boxes.reserve(vertex_count_ >> last_);
  }

  /// Decomposes a section on the axes from `axis` on into that level's boxes and links.
  bool split(std::span<const Key> shape, int axis) {
    Level& level = levels_[axis];
    level.boxes.clear();
    level.links.clear();
    level.open.clear();
    Key end = 0;
    const bool finished =
        level.sweep.run(coding_, shape, axis, [&](Key from, Key to, std::span<const Key> section) {
          end = to;
          if (axis + 1 == last_) {
            merge_brinks(level, section, from);
          } else {
            if (!split(section, axis + 1)) return false;
            vectorised<&SlabMerger::merge_boxes>(*this, level, levels_[axis + 1], from);
          }
          visited_ += section.size();
          return visited_ <= section_budget(vertex_count_ + 2 * levels_[0].boxes.size());
        });
    for (const OpenWordBox& box : level.open) level.boxes[box.number].high += end << level.shift;
    *level.boxes.room(1) = {past_all_keys, past_all_keys};
    return finished;
  }

  /// False if links were not wanted, or were given up.
  [[nodiscard]] bool has_links() const { return linking_; }

  LinkedBoxes finish() {
    const Frame& frame = coding_.frame;
    LinkedBoxes result{BoxList(frame.dimension), std::move(levels_[0].links)};
    std::vector<Coord>& corners = Access::coordinates(result.boxes);
    const std::size_t width = frame.dimension;
    corners.resize(2 * width * levels_[0].boxes.size());
    for (int axis = 0; axis <= last_; ++axis) {
      const auto coordinate = [shift = levels_[axis].shift, mask = levels_[axis].mask,
                               low = static_cast<Key>(frame.low[axis]),
                               step = frame.spacing[axis].step()](Key corner) {
        return static_cast<Coord>(low + (corner >> shift & mask) * step);
      };
      Coord* out = corners.data();
      for (const WordBox& box : levels_[0].boxes) {
        out[axis] = coordinate(box.low);
        out[width + axis] = coordinate(box.high);
        out += 2 * width;
      }
    }
    return result;
  }

 private:
  struct Level {
    int shift = 0;
    Key mask = 0;
    Key spare_bits = 0;  ///< The top bit of each later axis's field, which no coordinate reaches.
    SlabSweep<PackedCoding> sweep;
    Buffer<WordBox> boxes;
    Buffer<Key> links;
    Buffer<OpenWordBox> open;  ///< The last slab's boxes, on the later axes.
  };

  /// Sorts a slab's boxes and the open ones into those that go on, begin and end. Both lists are
  /// sorted, and followed by a box past all others. Every step writes to all outputs, and advances
  /// those it means, so it has no branch.
  template <class BoxAt>
  void match(Level& level, std::size_t count, const BoxAt& box_at, Key position) {
    const std::size_t known = level.boxes.size();
    if (known + count >= next_check_) {
      job_.note_boxes(known + count);
      check_box_count(job_.copies * checked_index(known + count), last_ + 1);
      next_check_ += next_check_ / 4;
    }
    const std::size_t open_count = level.open.size();
    *level.open.room(1) = {past_all_keys, past_all_keys, static_cast<std::uint32_t>(known)};
    const OpenWordBox* old = level.open.data();
    next_open_.clear();
    ended_.clear();
    begun_.clear();
    OpenWordBox* const slab = next_open_.room(count + 1);
    OpenWordBox* ended = ended_.room(open_count + 1);
    OpenWordBox* begun = begun_.room(count + 2);
    auto number = static_cast<std::uint32_t>(known);
    const Key here = position << level.shift;
    WordBox* const boxes = level.boxes.room(count + 1) - known;
    for (std::size_t index = 0; true;) {
      const WordBox box = box_at(index);
      if ((box.low & old->low) == past_all_keys) break;
      // Corners are under 2^63, so the sign of a difference compares them.
      const Key old_first = (old->low - box.low) >> 63;
      const Key same = ((old->low ^ box.low) | (old->high ^ box.high)) == 0 ? 1 : 0;
      const Key begins = 1 - old_first - same;
      boxes[number] = {box.low + here, box.high};
      boxes[old->number].high += here & -old_first;
      *ended = *old;
      *begun = {box.low, box.high, number};
      slab[index] = {box.low, box.high,
                     number + ((old->number - number) & -static_cast<std::uint32_t>(same))};
      ended += old_first;
      begun += begins;
      number += begins;
      old += 1 - begins;
      index += 1 - old_first;
    }
    ended_.end_at(ended);
    begun_.end_at(begun);
    *ended_.room(1) = *begun_.room(1) = *old;
    next_open_.end_at(slab + count);
    level.open.swap(next_open_);
    level.boxes.end_at(boxes + number);
    allowed_tests_ += tests_a_box * count;
  }

  /// On one axis no two boxes of a slab touch, and each step leaves the one that stops first.
  void merge_brinks(Level& level, std::span<const Key> line, Key position) {
    match(
        level, line.size() / 2,
        // The two keys that follow a section make the box past all others.
        [ends = line.data()](std::size_t index) {
          return WordBox{ends[2 * index], ends[2 * index + 1]};
        },
        position);
    if (!linking_) return;
    const Key reach = most_touching_ > 1 ? 1 : 0;
    Key* out = level.links.room(ended_.size() + begun_.size());
    const OpenWordBox* one = ended_.data();
    const OpenWordBox* other = begun_.data();
    // With equal ends neither can touch a later one, so it does not matter which is left.
    while (one != ended_.end() && other != begun_.end()) {
      *out = link_between(one->number, other->number);
      out += ((one->low - other->high - reach) & (other->low - one->high - reach)) >> 63;
      const Key one_first = (one->high - other->high) >> 63;
      one += one_first;
      other += 1 - one_first;
    }
    level.links.end_at(out);
  }

  /// Static, so that it can be compiled for each vector path.
  static void merge_boxes(SlabMerger& self, Level& level, const Level& slab, Key position) {
    const std::size_t known = level.boxes.size();
    self.match(
        level, slab.boxes.size(),
        [boxes = slab.boxes.data()](std::size_t index) { return boxes[index]; }, position);
    if (!self.linking_) return;
    Key* out = level.links.room(slab.links.size());
    for (const Key link : slab.links) {
      const std::uint32_t one = level.open[first_end(link)].number;
      const std::uint32_t other = level.open[second_end(link)].number;
      *out = link_between(one, other);
      out += std::max(one, other) >= known ? 1 : 0;
    }
    level.links.end_at(out);
    // Each pair is found from the box whose low corner is first. No two begin at the same corner
    // but for one that ends and one that replaces it, and the tie goes to the former.
    self.link_across(level, slab.shift, self.ended_, self.begun_, 0);
    self.link_across(level, slab.shift, self.begun_, self.ended_, 1);
  }

  /// Links each box to the `others` that start from `tie` past its low corner up to its high side
  /// on the first later axis, whose field is at `shift`.
  void link_across(Level& level, int shift, std::span<const OpenWordBox> boxes,
                   std::span<const OpenWordBox> others, Key tie) {
    const Key spare_bits = level.spare_bits;
    const Key ones = (spare_bits << 1 | 1) & (std::bit_floor(spare_bits) - 1);
    const int most_touching = most_touching_ - 1;
    const OpenWordBox* first = others.data();
    for (const OpenWordBox& box : boxes) {
      while (first->low < box.low + tie) ++first;
      const Key stop = ((box.high >> shift) + (most_touching > 0 ? 1 : 0)) << shift;
      Key* out = level.links.room(others.size() + 1);
      const OpenWordBox* other = first;
      for (; other->low < stop; ++other) {
        // All axes at once: a field's spare bit survives a subtraction unless the field goes below
        // zero, and taking one more from each field tells overlapping from touching.
        const Key up = (box.high | spare_bits) - other->low;
        const Key down = (other->high | spare_bits) - box.low;
        const int touching = std::popcount(spare_bits & ~((up - ones) & (down - ones)));
        *out = link_between(box.number, other->number);
        out += static_cast<int>((up & down & spare_bits) == spare_bits) &
               static_cast<int>(touching <= most_touching);
      }
      level.links.end_at(out);
      allowed_tests_ -= other - first;
      if (allowed_tests_ < 0) {
        linking_ = false;
        return;
      }
    }
  }

  /// Past this the boxes lie side by side along the sweep, and a search that picks its axis is
  /// quicker.
  static constexpr std::int64_t tests_a_box = 64;

  PackedCoding coding_;
  std::size_t vertex_count_;
  int last_;
  const BoxJob& job_;
  bool linking_;
  int most_touching_;
  std::size_t visited_ = 0;
  std::size_t next_check_ = std::min<std::size_t>(job_.most_boxes, 1 << 21);
  std::int64_t allowed_tests_ = 1 << 16;
  std::array<Level, max_dimension> levels_;
  /// The first two are followed by a box past all others.
  Buffer<OpenWordBox> ended_;
  Buffer<OpenWordBox> begun_;
  Buffer<OpenWordBox> next_open_;
};

}  // namespace

bool corners_fit_words(const Frame& frame) {
  if (!frame.packed || frame.dimension < 2) return false;
  int bits = 0;
  for (int axis = 0; axis < frame.dimension; ++axis) bits += field_bits(frame, axis);
  return bits <= 63;
}

std::optional<LinkedBoxes> cudb_by_merging(const VertexView& vertices, const BoxJob& job) {
  SlabMerger merger(vertices, job);
  if (!merger.split(Access::words(vertices), 0)) return std::nullopt;
  LinkedBoxes result = merger.finish();
  if (job.connectivity && !merger.has_links()) {
    result.links = links_by_planes(result.boxes, *job.connectivity);
  }
  return result;
}

}  // namespace ndevm::detail
