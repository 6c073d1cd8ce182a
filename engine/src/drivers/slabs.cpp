#include "drivers/slabs.hpp"

#include <atomic>

#include "bits/bit_array.hpp"
#include "core/parallel.hpp"
#include "core/storage.hpp"

namespace ndevm::detail {
namespace {

using StoredWords = std::span<const Key>;

/// A frame cut across its first axis. A vertex's first word is its layer there times `unit`, plus
/// something smaller.
class SlabCuts {
 public:
  /// `layer_of(slab)` proposes where each slab but the first starts.
  template <class LayerOf>
  SlabCuts(const Frame& frame, int slabs, const LayerOf& layer_of)
      : frame_(frame), unit_(frame.packed ? frame.stride[0] : 1), layers_{0} {
    const Key top = frame.offset(0, frame.high[0]);
    for (int slab = 1; slab < slabs; ++slab) {
      const Key layer = layer_of(slab);
      if (layer > layers_.back() && layer < top) layers_.push_back(layer);
    }
    layers_.push_back(top);
  }

  [[nodiscard]] std::size_t size() const { return layers_.size() - 1; }
  [[nodiscard]] Key start(std::size_t slab) const { return layers_[slab] * unit_; }

  /// It stores vertices as the whole frame does, less `start`.
  [[nodiscard]] Frame frame(std::size_t slab) const {
    Frame part = frame_;
    part.low[0] = frame_.coordinate(0, layers_[slab]);
    part.high[0] = frame_.coordinate(0, layers_[slab + 1]);
    return part;
  }

  /// The vertices from a slab's first layer up to the next one's. The last slab has all the rest.
  [[nodiscard]] StoredWords own(StoredWords words, std::size_t slab) const {
    const std::size_t end = slab + 1 == size() ? words.size() : under(words, start(slab + 1));
    return words.first(end).subspan(under(words, start(slab)));
  }

  /// The vertices moved to layer 0, where equal ones cancel.
  [[nodiscard]] Buffer<Key> projected(StoredWords words) const {
    Buffer<Key> section;
    if (!frame_.packed || unit_ / 64 > 4 * words.size()) {
      section.append(words);
      for (std::size_t at = 0; at < words.size(); at += width()) section[at] %= unit_;
      keep_odd_vertices(frame_, section, 0);
      return section;
    }
    Buffer<Word> odd(words_for(unit_), 0);
    Key layer = 0;
    for (const Key key : words) {
      if (key - layer >= unit_) layer = key - key % unit_;
      odd[(key - layer) / 64] ^= bit(key - layer);
    }
    append_positions(odd, 0, section);
    return section;
  }

  /// A slab as a shape: its own vertices between the sections at its two ends.
  [[nodiscard]] VertexList closed(std::size_t slab, StoredWords own, StoredWords before,
                                  StoredWords after) const {
    const std::size_t first_layer = under(own, start(slab) + unit_);
    Buffer<Key> opening(first_layer);
    move(own.first(first_layer), -start(slab), opening.data());
    opening = merge_xor(frame_, opening, before);
    Buffer<Key> words(opening.size() + own.size() - first_layer + after.size());
    Key* out = std::ranges::copy(opening, words.data()).out;
    out = move(own.subspan(first_layer), -start(slab), out);
    move(after, start(slab + 1) - start(slab), out);
    return Access::list(frame(slab), std::move(words));
  }

  /// The XOR of a shape in each slab's frame. Vertices can cancel only on a cut.
  [[nodiscard]] VertexList joined(std::span<Buffer<Key>> parts, int threads) const {
    std::vector<Buffer<Key>> seams(size());
    std::vector<StoredWords> bodies(parts.begin(), parts.end());
    for (std::size_t slab = 1; slab < size(); ++slab) {
      const Key height = start(slab) - start(slab - 1);
      const StoredWords top = bodies[slab - 1].subspan(under(bodies[slab - 1], height));
      const StoredWords bottom = bodies[slab].first(under(bodies[slab], unit_));
      seams[slab].resize(top.size());
      move(top, -height, seams[slab].data());
      seams[slab] = merge_xor(frame_, seams[slab], bottom);
      bodies[slab - 1] = bodies[slab - 1].first(bodies[slab - 1].size() - top.size());
      bodies[slab] = bodies[slab].subspan(bottom.size());
    }
    std::vector<std::size_t> places{0};
    for (std::size_t slab = 0; slab < size(); ++slab) {
      places.push_back(places.back() + seams[slab].size() + bodies[slab].size());
    }
    Buffer<Key> words(places.back());
    parallel_for(threads, size(), [&](std::size_t slab) {
      move(bodies[slab], start(slab), move(seams[slab], start(slab), words.data() + places[slab]));
    });
    return Access::list(frame_, std::move(words));
  }

 private:
  [[nodiscard]] std::size_t width() const { return frame_.words_per_vertex(); }

  /// How many words the vertices take whose first word is under `bound`.
  [[nodiscard]] std::size_t under(StoredWords words, Key bound) const {
    std::size_t low = 0;
    for (std::size_t high = words.size() / width(); low < high;) {
      const std::size_t middle = (low + high) / 2;
      if (words[middle * width()] < bound) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low * width();
  }

  /// Copies vertices along the first axis, and returns the end of the copy. The sum may wrap.
  Key* move(StoredWords words, Key by, Key* out) const {
    if (frame_.packed) {
      return std::transform(words.begin(), words.end(), out, [by](Key key) { return key + by; });
    }
    std::ranges::copy(words, out);
    for (std::size_t at = 0; at < words.size(); at += width()) out[at] += by;
    return out + words.size();
  }

  const Frame& frame_;
  Key unit_;
  std::vector<Key> layers_;
};

SlabCuts balanced_cuts(Operands operands, const Frame& frame, int threads) {
  const VertexView& larger = *std::ranges::max_element(operands, {}, &VertexView::size);
  return {frame, threads, [&](int slab) {
            return frame.offset(0, larger[Split(threads, larger.size()).start(slab)][0]);
          }};
}

/// Of each operand, under each slab. Those at slab 0 and past the last are empty.
std::vector<std::array<Buffer<Key>, 2>> sections_at(const SlabCuts& cuts, const Frame& frame,
                                                    std::span<const StoredWords> words,
                                                    int threads) {
  std::vector<std::array<Buffer<Key>, 2>> sections(cuts.size() + 1);
  parallel_for(threads, (cuts.size() - 1) * words.size(), [&](std::size_t task) {
    const auto [slab, at] = std::pair(task / words.size(), task % words.size());
    sections[slab + 1][at] = cuts.projected(cuts.own(words[at], slab));
  });
  for (std::size_t slab = 2; slab < cuts.size(); ++slab) {
    for (std::size_t at = 0; at < words.size(); ++at) {
      sections[slab][at] = merge_xor(frame, sections[slab - 1][at], sections[slab][at]);
    }
  }
  return sections;
}

void run_on_slabs(Operands operands, const Frame& frame, const SlabCuts& cuts, int threads,
                  const std::function<void(std::size_t, Operands)>& work) {
  std::array<Buffer<Key>, 2> copies;
  std::array<StoredWords, 2> words;
  parallel_for(threads, operands.size(),
               [&](std::size_t at) { words[at] = in_frame(operands[at], frame, copies[at]); });
  const auto sections = sections_at(cuts, frame, {words.data(), operands.size()}, threads);
  parallel_for(threads, cuts.size(), [&](std::size_t slab) {
    const auto closed = [&](std::size_t at) {
      return cuts.closed(slab, cuts.own(words[at], slab), sections[slab][at],
                         sections[slab + 1][at]);
    };
    const std::array lists{closed(0), closed(1)};
    const std::array views{lists[0].view(), lists[1].view()};
    if (!views[0].empty() || !views[1].empty()) work(slab, {views.data(), operands.size()});
  });
}

}  // namespace

void for_each_slab(Operands operands, const Frame& frame, int threads,
                   const std::function<void(std::size_t, Operands)>& work) {
  if (threads == 1) return work(0, operands);
  run_on_slabs(operands, frame, balanced_cuts(operands, frame, threads), threads, work);
}

void for_each_open_slab(const VertexView& vertices, int threads,
                        const std::function<void(std::size_t, VertexView, VertexView)>& work) {
  if (threads == 1) return work(0, vertices.subview(0, 0), vertices);
  const Frame& frame = Access::frame(vertices);
  const StoredWords words = Access::words(vertices);
  const SlabCuts cuts = balanced_cuts({&vertices, 1}, frame, threads);
  auto sections = sections_at(cuts, frame, {&words, 1}, threads);
  parallel_for(threads, cuts.size(), [&](std::size_t slab) {
    const StoredWords own = cuts.own(words, slab);
    const std::size_t width = frame.words_per_vertex();
    work(slab, Access::list(frame, std::move(sections[slab][0])).view(),
         vertices.subview((own.data() - words.data()) / width, own.size() / width));
  });
}

VertexList make_by_slabs(Operands operands, const Frame& frame, int threads,
                         const std::function<VertexList(Operands, const Frame&)>& make) {
  if (threads == 1) return make(operands, frame);
  const SlabCuts cuts = balanced_cuts(operands, frame, threads);
  std::vector<Buffer<Key>> parts(cuts.size());
  run_on_slabs(operands, frame, cuts, threads, [&](std::size_t slab, Operands own) {
    VertexList made = make(own, cuts.frame(slab));
    NDEVM_ASSERT(Access::frame(made.view()) == cuts.frame(slab));
    parts[slab] = std::move(Access::words(made));
  });
  return cuts.joined(parts, threads);
}

std::optional<VertexList> make_by_slabs(
    const BoxList& boxes, const Frame& frame, int threads,
    const std::function<std::optional<VertexList>(const BoxList&, const Frame&)>& make) {
  if (threads == 1) return make(boxes, frame);
  std::vector<Key> sample;
  for (std::size_t box = 0; box < boxes.size(); box += boxes.size() / 1024 + 1) {
    sample.push_back(frame.offset(0, boxes.low(box)[0]));
    sample.push_back(frame.offset(0, boxes.high(box)[0]));
  }
  std::ranges::sort(sample);
  const SlabCuts cuts(frame, threads,
                      [&](int slab) { return sample[Split(threads, sample.size()).start(slab)]; });
  std::vector<Buffer<Key>> parts(cuts.size());
  std::atomic<bool> whole = true;
  parallel_for(threads, cuts.size(), [&](std::size_t slab) {
    const Frame own = cuts.frame(slab);
    const std::size_t width = 2 * static_cast<std::size_t>(own.dimension);
    BoxList clipped(own.dimension);
    std::vector<Coord>& corners = Access::coordinates(clipped);
    corners.reserve(boxes.coordinates().size() / cuts.size() * 5 / 4);
    for (std::size_t box = 0, count = boxes.size(); box < count; ++box) {
      const Coord* const low = boxes.low(box).data();
      if (low[0] >= own.high[0] || low[width / 2] <= own.low[0]) continue;
      Coord* const copy = &*corners.insert(corners.end(), low, low + width);
      copy[0] = std::max(copy[0], own.low[0]);
      copy[width / 2] = std::min(copy[width / 2], own.high[0]);
    }
    if (clipped.empty()) return;
    if (std::optional<VertexList> made = make(clipped, own)) {
      parts[slab] = std::move(Access::words(*made));
    } else {
      whole = false;
    }
  });
  if (!whole) return std::nullopt;
  return cuts.joined(parts, threads);
}

}  // namespace ndevm::detail
