#include "drivers/sparse/regions.hpp"

#include "bits/tile.hpp"
#include "core/dispatch.hpp"

namespace ndevm::detail::sparse {
namespace {

template <int Words, int Axes>
void flag_ranks(Points<Words> points, const Field* all_fields, Buffer<std::uint8_t>* all_used) {
  // Copies, because a store of a byte could change anything else for all the compiler knows.
  std::array<Field, Axes> fields;
  std::array<std::uint8_t*, Axes> used{};
  for (int axis = 0; axis < Axes; ++axis) {
    fields[axis] = all_fields[axis];
    used[axis] = all_used[axis].data();
  }
  for (const Packed<Words> point : points) {
    for (int axis = 0; axis < Axes; ++axis) used[axis][fields[axis].of(point)] = 1;
  }
}

}  // namespace

Regions::Regions(const Packing& packing)
    : packing_(packing), last_axis_(packing.space().dimension() - 1) {
  for (int axis = 0; axis <= last_axis_; ++axis) {
    used_[axis].assign(packing.space().top(axis) + 1, 0);
    used_[axis][0] = 1;
  }
}

template <int Words>
Region Regions::root(int first_axis, std::initializer_list<Points<Words>> lists) {
  first_axis_ = first_axis;
  lists_.clear();
  Region region;
  std::size_t size = 0;
  for (const Points<Words> points : lists) size += points.size();
  for (int axis = first_axis; axis <= last_axis_; ++axis) {
    const Field field = packing_[axis];
    std::uint8_t* const used = used_[axis].data();
    const std::size_t rank_count = used_[axis].size();
    Rank* const first = lists_.room(std::min(size, rank_count) + 1);
    Rank* out = first;
    if (size >= rank_count / 4) {
      for (const Points<Words> points : lists) {
        for (const Packed<Words> point : points) used[field.of(point)] = 1;
      }
      for (Rank rank = 1; rank < rank_count; ++rank) {
        *out = rank;
        out += std::exchange(used[rank], 0);
      }
    } else {
      for (const Points<Words> points : lists) {
        for (const Packed<Words> point : points) {
          const Rank rank = *out = field.of(point);
          out += 1 - std::exchange(used[rank], 1);
        }
      }
      for (const Rank rank : std::span(first, out)) used[rank] = 0;
      sorter_.sort_by({first, out}, [](Rank rank) { return rank; });
    }
    region.list[axis] = lists_.size();
    region.count[axis] = static_cast<std::uint32_t>(out - first);
    lists_.end_at(out);
  }
  region.lists_end = lists_.size();
  return region;
}

template <int Words>
void Regions::note(Points<Words> points) {
  with_axis_count(axis_count(), [&](auto axes) {
    vectorised<flag_ranks<Words, axes()>>(points, &packing_[first_axis_], &used_[first_axis_]);
  });
}

void Regions::narrow(Region& region) {
  lists_.resize(region.lists_end);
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
  region.lists_end = lists_.size();
  region.age = 0;
}

std::pair<double, double> Regions::tiles(const Region& region, LeafKind kind) const {
  const auto cells = [&](int axis) { return Key{region.count[axis]} + 1 + kind.guard; };
  const Key pitch = row_pitch(cells(last_axis_));
  const Key rows = axis_count() > 1 ? cells(last_axis_ - 1) : 1;
  const double plane = pitch > 64
                           ? static_cast<double>(rows) * static_cast<double>(pitch) / tile_bits
                           : static_cast<double>((rows * pitch + tile_bits - 1) >> 8);
  double all = plane;
  for (int axis = first_axis_; axis + 1 < last_axis_; ++axis) {
    all *= static_cast<double>(cells(axis));
  }
  return {plane, all};
}

bool Regions::needs_narrowing(const Region& child, LeafKind kind) const {
  // A cut that halves the contents seldom does more than halve the ranks of each other axis.
  const std::size_t shrinking = std::size_t{1} << (child.age * (axis_count() - 1));
  return child.age >= Region::stale_age ||
         tiles(child, kind).second <= static_cast<double>(kind.most_tiles * shrinking);
}

bool Regions::is_prism(const Region& region) const {
  for (int axis = first_axis_; axis <= last_axis_; ++axis) {
    if (region.count[axis] == 0) return true;
  }
  return false;
}

std::optional<Cut> Regions::choose_cut(const Region& region, LeafKind kind) const {
  const auto halve = [&](int axis) {
    return Cut{axis, ranks(region, axis)[region.count[axis] / 2], packing_[axis]};
  };
  const auto [plane, all] = tiles(region, kind);
  const bool row_fits = region.count[last_axis_] + 1 + kind.guard <= 64;
  if (all <= static_cast<double>(kind.most_tiles)) {
    return row_fits ? std::nullopt : std::optional(halve(last_axis_));
  }

  // The cheapest cut for what it halves. A plane that is down to one tile cannot shrink.
  int best = -1;
  float best_price = 0;
  for (int axis = first_axis_; axis <= last_axis_; ++axis) {
    const std::uint32_t count = region.count[axis];
    const bool is_spent = (axis + 1 >= last_axis_ && plane == 1) ||
                          (axis == last_axis_ && count + 1 + kind.guard <= 8);
    if (count < 2 || (is_spent && kind.most_tiles != 0)) continue;
    float price = (region.cost[axis] + 1e-3F) * (1 + 16 / static_cast<float>(count));
    if (kind.prices_by_rank) price /= static_cast<float>(count);
    if (best < 0 || price < best_price) {
      best = axis;
      best_price = price;
    }
  }
  return best < 0 ? std::nullopt : std::optional(halve(best));
}

template Region Regions::root<1>(int, std::initializer_list<Points<1>>);
template Region Regions::root<2>(int, std::initializer_list<Points<2>>);
template Region Regions::root<4>(int, std::initializer_list<Points<4>>);
template void Regions::note<1>(Points<1>);
template void Regions::note<2>(Points<2>);
template void Regions::note<4>(Points<4>);

}  // namespace ndevm::detail::sparse
