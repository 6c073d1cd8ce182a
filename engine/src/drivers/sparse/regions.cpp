#include "drivers/sparse/regions.hpp"

namespace ndevm::detail::sparse {
namespace {

/// A leaf's row is one word, which also holds the halo cell and the empty one that closes the row.
constexpr std::uint32_t most_ranks_in_row = 62;

}  // namespace

Regions::Regions(const RankSpace& space) : last_axis_(space.dimension() - 1) {
  for (int axis = 0; axis <= last_axis_; ++axis) used_[axis].assign(space.top(axis) + 1, 0);
}

void Regions::finish_root_list(Region& region, int axis, const Rank* end) {
  region.list[axis] = lists_.size();
  lists_.end_at(end);
  const std::span<Rank> list = std::span(lists_).subspan(region.list[axis]);
  region.count[axis] = static_cast<std::uint32_t>(list.size());
  for (const Rank rank : list) used_[axis][rank] = 0;
  sorter_.sort_by(list, [](Rank rank) { return rank; });
}

void Regions::narrow(Region& region) {
  lists_.resize(region.list[last_axis_] + region.count[last_axis_]);
  for (int axis = first_axis_; axis <= last_axis_; ++axis) {
    std::uint8_t* const used = used_[axis].data();
    Rank* out = lists_.room(region.count[axis]);
    for (const Rank rank : ranks(region, axis)) {
      *out = rank;
      out += std::exchange(used[rank], 0);
    }
    region.list[axis] = lists_.size();
    lists_.end_at(out);
    region.count[axis] = static_cast<std::uint32_t>(lists_.size() - region.list[axis]);
  }
}

bool Regions::is_prism(const Region& region) const {
  for (int axis = first_axis_; axis <= last_axis_; ++axis) {
    if (region.count[axis] == 0) return true;
  }
  return false;
}

std::optional<Cut> Regions::choose_cut(const Region& region, std::size_t most_rows) const {
  double rows = 1;
  std::uint32_t longest = 0;
  for (int axis = first_axis_; axis < last_axis_; ++axis) {
    rows *= region.count[axis] + 1.0;
    longest = std::max(longest, region.count[axis]);
  }
  const std::uint32_t in_row = region.count[last_axis_];
  const auto halve = [&](int axis) {
    return Cut{axis, ranks(region, axis)[region.count[axis] / 2]};
  };
  if (rows <= static_cast<double>(most_rows) || longest < 2) {
    return in_row > most_ranks_in_row ? std::optional(halve(last_axis_)) : std::nullopt;
  }

  // The cheapest cut for what it halves. Halving a row that already fits rarely helps.
  int best = -1;
  float best_price = 0;
  for (int axis = first_axis_; axis <= last_axis_; ++axis) {
    const std::uint32_t count = region.count[axis];
    if (count < 2 || (axis == last_axis_ && count <= std::min(longest, most_ranks_in_row)))
      continue;
    const float price = (region.cost[axis] + 1e-3F) * (1 + 16 / static_cast<float>(count));
    if (best < 0 || price < best_price) {
      best = axis;
      best_price = price;
    }
  }
  return halve(best);
}

}  // namespace ndevm::detail::sparse
