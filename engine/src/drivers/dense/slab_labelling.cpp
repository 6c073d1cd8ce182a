// Each slab also holds the layer under it. So neighbours have that layer's runs in common, which
// joins their labels, and each can trace the vertices of its own layers alone.
#include "drivers/dense/slab_labelling.hpp"

#include <numeric>
#include <vector>

#include "bits/tracer.hpp"
#include "core/checks.hpp"
#include "core/parallel.hpp"
#include "core/union_find.hpp"

namespace ndevm::detail::dense {
namespace {

/// A component's vertices within one slab.
struct Share {
  std::uint32_t component;
  std::span<const Key> keys;
  std::size_t place;
};

class LabelledSlab {
 public:
  void label(const BitArray& all, const Frame& lattice, Connectivity connectivity, Key first,
             Key end) {
    layer_ = lattice.stride[0];
    own_ = first == 0 ? 0 : layer_;
    base_ = first * layer_ - own_;
    bits_ = end * layer_ - base_;
    BitArray cells;
    cells.reset(words_for(bits_ + 1), BitArray::reach(lattice, 0));
    const Shifted source = Shifted::above(all.data(), base_);
    Word* const words = cells.data();
    for (std::size_t index = 0, size = cells.size(); index < size; ++index)
      words[index] = source[index];
    words[bits_ / 64] &= bit(bits_) - 1;
    runs_.label(cells, lattice, 0, connectivity);
  }

  [[nodiscard]] std::size_t label_count() const { return runs_.component_count(); }
  /// The labels of the runs from the top layer's first on, and of those in the layer under the
  /// slab.
  [[nodiscard]] std::span<const std::uint32_t> top_labels() const {
    return runs_.labels().subspan(runs_.runs_before(bits_ - layer_));
  }
  [[nodiscard]] std::span<const std::uint32_t> shared_labels() const {
    return runs_.labels().first(runs_.runs_before(own_));
  }

  /// `components[i]` is the whole shape's number for label i.
  void trace(const Frame& lattice, std::span<const std::uint32_t> components, std::size_t total) {
    constexpr std::uint32_t unseen = ~std::uint32_t{0};
    Buffer<std::uint32_t> share_of(total, unseen);
    Buffer<std::uint32_t> merged;
    for (const std::uint32_t component : components) {
      if (share_of[component] == unseen) {
        share_of[component] = static_cast<std::uint32_t>(shares_.size());
        shares_.push_back({component, {}, 0});
      }
      merged.push_back(share_of[component]);
    }
    if (shares_.size() != components.size()) runs_.relabel(merged, shares_.size());
    Buffer<std::size_t> ends;
    keys_.reserve(runs_.labels().size() * 4);
    Tracer().trace(runs_, lattice, 0, keys_, ends);

    const Key* first = keys_.data();
    for (std::size_t share = 0; share < shares_.size(); ++share) {
      const Key* const end = keys_.data() + ends[share];
      shares_[share].keys = {*first >= own_ ? first : std::lower_bound(first, end, own_),
                             end[-1] < bits_ ? end : std::lower_bound(first, end, bits_)};
      first = end;
    }
  }

  std::span<Share> shares() { return shares_; }

  void write(Key* keys) const {
    for (const Share& share : shares_) {
      std::transform(share.keys.begin(), share.keys.end(), keys + share.place,
                     [base = base_](Key key) { return base + key; });
    }
  }

 private:
  /// In bits: a layer, the slab's start in the lattice, and its own part's start and end.
  Key layer_ = 0;
  Key base_ = 0;
  Key own_ = 0;
  Key bits_ = 0;
  RunLabeller runs_;
  Buffer<Key> keys_;
  Buffer<Share> shares_;
};

}  // namespace

void trace_by_slabs(const BitArray& cells, const Frame& lattice, Connectivity connectivity,
                    std::span<const Key> cuts, Buffer<Key>& keys, Buffer<std::size_t>& ends) {
  std::vector<LabelledSlab> slabs(cuts.size() - 1);
  const auto threads = static_cast<int>(slabs.size());
  parallel_for(threads, slabs.size(), [&](std::size_t slab) {
    slabs[slab].label(cells, lattice, connectivity, cuts[slab], cuts[slab + 1]);
  });

  std::vector<std::uint32_t> firsts{0};
  for (const LabelledSlab& slab : slabs)
    firsts.push_back(checked_index(firsts.back() + slab.label_count()));
  Buffer<std::uint32_t> components(firsts.back());
  std::iota(components.begin(), components.end(), 0);
  for (std::size_t slab = 1; slab < slabs.size(); ++slab) {
    const std::uint32_t* below = slabs[slab - 1].top_labels().data();
    for (const std::uint32_t label : slabs[slab].shared_labels()) {
      unite(components.data(), firsts[slab] + label, firsts[slab - 1] + *below++);
    }
  }
  const std::size_t count = number_sets(components);
  parallel_for(threads, slabs.size(), [&](std::size_t slab) {
    slabs[slab].trace(
        lattice, std::span(components).subspan(firsts[slab], slabs[slab].label_count()), count);
  });

  const std::span<std::size_t> places(ends.room(count), count);
  std::ranges::fill(places, 0);
  for (LabelledSlab& slab : slabs) {
    for (const Share& share : slab.shares()) places[share.component] += share.keys.size();
  }
  std::size_t total = keys.size();
  for (std::size_t& place : places) total += std::exchange(place, total);
  for (LabelledSlab& slab : slabs) {
    for (Share& share : slab.shares()) {
      share.place = places[share.component];
      places[share.component] += share.keys.size();
    }
  }
  ends.resize(ends.size() + count);
  keys.resize(total);
  parallel_for(threads, slabs.size(), [&](std::size_t slab) { slabs[slab].write(keys.data()); });
}

}  // namespace ndevm::detail::dense
