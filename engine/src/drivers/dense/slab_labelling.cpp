// Each slab also holds the layer under it. So neighbours have that layer's runs in common, which
// joins their labels, and each can trace the vertices of its own layers alone. Only
// the components at those seams take any work outside the threads.
#include "drivers/dense/slab_labelling.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>
#include <vector>

#include "bits/tracer.hpp"
#include "core/checks.hpp"
#include "core/parallel.hpp"
#include "core/union_find.hpp"

namespace ndevm::detail::dense {
namespace {

/// What a slab holds of a component that reaches a seam.
struct SeamPiece {
  std::uint32_t label;  ///< In the slab.
  std::uint32_t component;
  bool leads;  ///< Whether the component starts here.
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
    seam_labels_.assign(shared_labels().begin(), shared_labels().end());
    seam_labels_.insert(seam_labels_.end(), top_labels().begin(), top_labels().end());
    std::ranges::sort(seam_labels_);
    seam_labels_.erase(std::unique(seam_labels_.begin(), seam_labels_.end()), seam_labels_.end());
  }

  [[nodiscard]] std::size_t seam_count() const { return seam_labels_.size(); }
  [[nodiscard]] std::uint32_t seam_of(std::uint32_t label) const {
    return std::ranges::lower_bound(seam_labels_, label) - seam_labels_.begin();
  }
  /// The labels of the runs from the top layer's first on, and of those in the layer under the
  /// slab.
  [[nodiscard]] std::span<const std::uint32_t> top_labels() const {
    return runs_.labels().subspan(runs_.runs_before(bits_ - layer_));
  }
  [[nodiscard]] std::span<const std::uint32_t> shared_labels() const {
    return runs_.labels().first(runs_.runs_before(own_));
  }

  /// `components[i]` is the whole shape's number for seam label i. Those from `first_new` on start
  /// in this slab.
  void trace(const Frame& lattice, std::span<const std::uint32_t> components,
             std::uint32_t first_new) {
    merge_seam_labels(components, first_new);
    keys_.reserve(runs_.labels().size() * 2 * lattice.dimension);
    Tracer().trace(runs_, lattice, 0, keys_, ends_);
    for (SeamPiece& piece : pieces_) {
      const Key* const first = keys_.data() + start_of(piece.label);
      const Key* const end = keys_.data() + ends_[piece.label];
      piece.keys = {std::lower_bound(first, end, own_), std::lower_bound(first, end, bits_)};
    }
  }

  [[nodiscard]] std::span<const SeamPiece> pieces() const { return pieces_; }

  /// Takes the next places for the components that start here. `sizes` has the size of each that
  /// reaches a seam, and `places` where its next piece goes.
  void place(std::span<const std::size_t> sizes, std::span<std::size_t> places, std::size_t& key,
             std::size_t& component) {
    first_key_ = key;
    first_component_ = component;
    component += ends_.size();
    std::size_t next = 0;
    for (SeamPiece& piece : pieces_) {
      key += start_of(piece.label) - std::exchange(next, ends_[piece.label]);
      if (piece.leads) {
        places[piece.component] = std::exchange(key, key + sizes[piece.component]);
      } else {
        --component;
      }
      piece.place = places[piece.component];
      places[piece.component] += piece.keys.size();
    }
    key += keys_.size() - next;
  }

  void write(std::span<const std::size_t> sizes, Key* keys, std::size_t* ends) const {
    const auto copy = [&](std::span<const Key> own, std::size_t place) {
      std::ranges::transform(own, keys + place, [base = base_](Key key) { return base + key; });
    };
    std::size_t place = first_key_;
    ends += first_component_;
    std::size_t label = 0;
    const auto write_inner = [&](std::size_t stop) {
      const std::size_t from = start_of(label);
      const std::size_t size = start_of(stop) - from;
      copy(std::span(keys_).subspan(from, size), place);
      for (const std::size_t end : std::span(ends_).subspan(label, stop - label)) {
        *ends++ = end - from + place;
      }
      place += size;
      label = stop + 1;
    };
    for (const SeamPiece& piece : pieces_) {
      write_inner(piece.label);
      copy(piece.keys, piece.place);
      if (piece.leads) *ends++ = place += sizes[piece.component];
    }
    write_inner(ends_.size());
  }

 private:
  [[nodiscard]] std::size_t start_of(std::size_t label) const {
    return label == 0 ? 0 : ends_[label - 1];
  }

  /// Labels that other slabs join become one, and the rest close up.
  void merge_seam_labels(std::span<const std::uint32_t> components, std::uint32_t first_new) {
    std::unordered_map<std::uint32_t, std::uint32_t> label_of;
    Buffer<std::uint32_t> merged(runs_.component_count());
    std::uint32_t* unset = merged.data();
    std::uint32_t next = 0;
    const auto keep_until = [&](std::uint32_t* stop) {
      std::iota(unset, stop, next);
      next += stop - unset;
    };
    for (std::size_t seam = 0; seam < seam_labels_.size(); ++seam) {
      keep_until(&merged[seam_labels_[seam]]);
      unset = &merged[seam_labels_[seam]];
      const auto [known, fresh] = label_of.try_emplace(components[seam], next);
      *unset++ = known->second;
      if (fresh)
        pieces_.push_back({next++, components[seam], components[seam] >= first_new, {}, 0});
    }
    keep_until(merged.end());
    if (next != merged.size()) runs_.relabel(merged, next);
  }

  /// In bits: a layer, the slab's start in the lattice, and its own part's start and end.
  Key layer_ = 0;
  Key base_ = 0;
  Key own_ = 0;
  Key bits_ = 0;
  RunLabeller runs_;
  Buffer<Key> keys_;
  Buffer<std::size_t> ends_;
  std::vector<std::uint32_t> seam_labels_;  ///< Rising.
  std::vector<SeamPiece> pieces_;
  std::size_t first_key_ = 0;
  std::size_t first_component_ = 0;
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
  for (const LabelledSlab& slab : slabs) {
    firsts.push_back(checked_index(firsts.back() + slab.seam_count()));
  }
  Buffer<std::uint32_t> components(firsts.back());
  std::iota(components.begin(), components.end(), 0);
  for (std::size_t slab = 1; slab < slabs.size(); ++slab) {
    const std::uint32_t* below = slabs[slab - 1].top_labels().data();
    for (const std::uint32_t label : slabs[slab].shared_labels()) {
      unite(components.data(), firsts[slab] + slabs[slab].seam_of(label),
            firsts[slab - 1] + slabs[slab - 1].seam_of(*below++));
    }
  }
  std::vector<std::size_t> sizes(number_sets(components));
  parallel_for(threads, slabs.size(), [&](std::size_t slab) {
    const std::span<const std::uint32_t> earlier(components.data(), firsts[slab]);
    slabs[slab].trace(lattice, {earlier.data() + earlier.size(), slabs[slab].seam_count()},
                      earlier.empty() ? 0 : std::ranges::max(earlier) + 1);
  });

  for (const LabelledSlab& slab : slabs) {
    for (const SeamPiece& piece : slab.pieces()) sizes[piece.component] += piece.keys.size();
  }
  std::vector<std::size_t> places(sizes.size());
  std::size_t key_count = keys.size();
  std::size_t component_count = ends.size();
  for (LabelledSlab& slab : slabs) slab.place(sizes, places, key_count, component_count);
  keys.resize(key_count);
  ends.resize(component_count);
  parallel_for(threads, slabs.size(),
               [&](std::size_t slab) { slabs[slab].write(sizes, keys.data(), ends.data()); });
}

}  // namespace ndevm::detail::dense
