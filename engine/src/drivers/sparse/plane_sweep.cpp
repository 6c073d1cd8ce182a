#include "drivers/sparse/plane_sweep.hpp"

#include "core/dispatch.hpp"

namespace ndevm::detail::sparse {
namespace {

/// Copies the points that are nowhere above `high`, and returns their end. All the fields of a word
/// are compared at once: `tops` has the top bit of each, which is kept out of the subtraction.
template <int Words>
Packed<Words>* copy_not_above(Points<Words> points, Packed<Words> high, Packed<Words> tops,
                              Packed<Words>* out) {
  for (const Packed<Words> point : points) {
    Key above = 0;
    for (int word = 0; word < Words; ++word) {
      const Key own = point.words[word];
      const Key most = high.words[word];
      const Key rest_fits = (most | tops.words[word]) - (own & ~tops.words[word]);
      above |= tops.words[word] & ~((most & ~own) | (~(most ^ own) & rest_fits));
    }
    *out = point;
    out += static_cast<std::size_t>(above == 0);
  }
  return out;
}

template <int Words>
void flatten_under(std::span<Packed<Words>> points, Field field, Rank low) {
  const int word = Words == 1 ? 0 : field.word;
  const Key mask = field.mask << field.shift;
  for (Packed<Words>& point : points) {
    const Key own = point.words[word] & mask;
    point.words[word] ^= own < Key{low} << field.shift ? own : 0;
  }
}

template <int Words>
std::pair<Rank, Rank> rank_range(Points<Words> points, Field field, std::pair<Rank, Rank> range) {
  auto [least, most] = range;
  for (const Packed<Words>& point : points) {
    least = std::min(least, field.of(point));
    most = std::max(most, field.of(point));
  }
  return {least, most};
}

}  // namespace

template <int Words>
void PlaneSweep<Words>::start(Points<Words> vertices, Field field) {
  field_ = field;
  sorted_.clear();
  sorted_.append(vertices);
  sorter_.sort_by(sorted_, [field](const Packed<Words>& vertex) { return field.of(vertex); });
  ahead_ = sorted_;
  couplet_ = take_couplet<Words>(ahead_, field, 0);
  section_.clear();
  settled_ = couplet_.size();
}

template <int Words>
void PlaneSweep<Words>::move_to(Rank rank, Projector<Words>& projector) {
  section_.append(couplet_);
  couplet_ = take_couplet<Words>(ahead_, field_, rank);
  if (section_.size() <= 2 * settled_ + 32) return;
  spare_.clear();
  spare_.end_at(projector.project(section_, field_, spare_.room(section_.size() + 1)));
  section_.swap(spare_);
  settled_ = section_.size();
}

template <int Words>
void PlaneSweep<Words>::append_cropped(const Packing& packing, const RankWindow<Words>& window,
                                       Projector<Words>& projector, Buffer<Packed<Words>>& out) {
  const int dimension = packing.space().dimension();
  Packed<Words> tops{};
  for (int axis = 0; axis < dimension; ++axis) {
    tops = tops | packing[axis].template holding<Words>(packing[axis].mask / 2 + 1);
  }
  spare_.clear();
  spare_.end_at(vectorised<copy_not_above<Words>>(Points<Words>(section_), window.high, tops,
                                                  spare_.room(section_.size() + 1)));
  for (int axis = 0; axis < dimension; ++axis) {
    const Rank low = packing[axis].of(window.low);
    if (low != 0) vectorised<flatten_under<Words>>(std::span(spare_), packing[axis], low);
  }
  out.end_at(projector.project(spare_, field_, out.room(spare_.size() + 1)));
  out.append(couplet_);
}

template <int Words>
RankWindow<Words> window_of_facets(const Regions& regions, const Region& region, int across,
                                   std::span<const Points<Words>> couplets,
                                   Projector<Words>& projector) {
  RankWindow<Words> window{};
  window.high.words.fill(~Key{0});
  for (int axis = regions.first_axis(); axis <= regions.last_axis(); ++axis) {
    if (axis == across || region.count[axis] < 2) continue;
    const Field field = regions.packing()[axis];
    std::pair<Rank, Rank> range{~Rank{0}, 0};
    for (const Points<Words> couplet : couplets) {
      range = vectorised<rank_range<Words>>(couplet, field, range);
    }
    window.low = field.replaced(window.low, range.first);
    // A facet that runs out of the region has no vertices at its far end.
    const auto ends = [&](Points<Words> couplet) { return projector.cancels(couplet, field); };
    if (range.second < regions.ranks(region, axis).back() && std::ranges::all_of(couplets, ends)) {
      window.high = field.replaced(window.high, range.second);
    }
  }
  return window;
}

std::optional<int> axis_to_sweep(const Regions& regions, const Region& region, LeafKind kind) {
  constexpr int least_axes = 6;
  constexpr std::size_t most_tiles = 1024;
  // A sweep reads the whole section for each plane, and a plane of a large region may have facets
  // far apart, whose box crops little. So such a region is halved first.
  constexpr std::uint32_t most_ranks = 128;
  if (regions.axis_count() < least_axes) return std::nullopt;
  // The last two axes share tiles, so their ranks cost little.
  double tiles = 1;
  int longest = regions.first_axis();
  for (int axis = longest; axis + 1 < regions.last_axis(); ++axis) {
    tiles *= region.count[axis] + 1;
    if (region.count[axis] > region.count[longest]) longest = axis;
  }
  const bool is_large = tiles > static_cast<double>(std::min(most_tiles, kind.most_tiles));
  const std::uint32_t ranks = region.count[longest];
  return is_large && ranks > 1 && ranks <= most_ranks ? std::optional(longest) : std::nullopt;
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define NDEVM_FOR_WORDS(N)                                                       \
  template class PlaneSweep<N>;                                                  \
  template RankWindow<N> window_of_facets<N>(const Regions&, const Region&, int, \
                                             std::span<const Points<N>>, Projector<N>&);
// NOLINTEND(bugprone-macro-parentheses)
NDEVM_FOR_WORDS(1)
NDEVM_FOR_WORDS(2)
NDEVM_FOR_WORDS(4)
#undef NDEVM_FOR_WORDS

}  // namespace ndevm::detail::sparse
