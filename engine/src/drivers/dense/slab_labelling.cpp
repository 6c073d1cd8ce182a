// Each slab also holds the layer under it. So neighbours have that layer's runs in common, which
// joins their labels, and each can trace the vertices of its own layers alone.
#include "drivers/dense/slab_labelling.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "bits/tracer.hpp"
#include "core/parallel.hpp"
#include "core/slab_labels.hpp"

namespace ndevm::detail::dense {
namespace {

/// A piece is what a slab holds of a component. First come the pieces of `continued` components,
/// which started in an earlier slab, and then those of the components from `first_new` on.
struct LabelledSlab {
  void label(const BitArray& all, const Frame& lattice, Connectivity connectivity, Key first,
             Key end) {
    own = first == 0 ? 0 : lattice.stride[0];
    base = first * lattice.stride[0] - own;
    bits = end * lattice.stride[0] - base;
    BitArray cells;
    cells.resize(words_for(bits + 1), BitArray::reach(lattice, 0));
    const Shifted source = Shifted::above(all.data(), base);
    Word* const words = cells.data();
    for (std::size_t index = 0, size = cells.size(); index < size; ++index)
      words[index] = source[index];
    words[bits / 64] &= bit(bits) - 1;
    runs.label(cells, lattice, 0, connectivity);
  }

  /// `components` has the whole shape's number for each of the slab's labels.
  void trace(const Frame& lattice, std::span<const std::uint32_t> components) {
    for (const std::uint32_t component : components) {
      if (component < first_new) continued.push_back(component);
    }
    std::ranges::sort(continued);
    continued.erase(std::unique(continued.begin(), continued.end()), continued.end());
    Buffer<std::uint32_t> pieces(components.size());
    std::ranges::transform(components, pieces.begin(), [&](std::uint32_t component) {
      if (component >= first_new) return continued.size() + (component - first_new);
      return std::size_t(std::ranges::lower_bound(continued, component) - continued.begin());
    });
    runs.relabel(pieces, continued.size() + new_count);
    keys.reserve(runs.labels().size() * 2 * lattice.dimension);
    Tracer().trace(runs, lattice, 0, keys, ends);
  }

  /// Its vertices in the slab's own layers.
  [[nodiscard]] std::span<const Key> piece(std::size_t index) const {
    const Key* first = keys.data() + (index == 0 ? 0 : ends[index - 1]);
    const Key* end = keys.data() + ends[index];
    if (first[0] < own) first = std::lower_bound(first, end, own);
    if (end[-1] >= bits) end = std::lower_bound(first, end, bits);
    return {first, end};
  }

  /// In bits: the slab's start in the lattice, and from there its own layers' start and end.
  Key base = 0;
  Key own = 0;
  Key bits = 0;
  RunLabeller runs;
  Buffer<Key> keys;
  Buffer<std::size_t> ends;
  std::uint32_t first_new = 0;
  std::uint32_t new_count = 0;
  std::vector<std::uint32_t> continued;
  /// For each of those, how many of its vertices the earlier slabs have.
  std::vector<std::size_t> earlier_sizes;
};

}  // namespace

void trace_by_slabs(const BitArray& cells, const Frame& lattice, Connectivity connectivity,
                    std::span<const Key> cuts, Buffer<Key>& keys, Buffer<std::size_t>& ends) {
  std::vector<LabelledSlab> slabs(cuts.size() - 1);
  const auto threads = static_cast<int>(slabs.size());
  parallel_for(threads, slabs.size(), [&](std::size_t at) {
    slabs[at].label(cells, lattice, connectivity, cuts[at], cuts[at + 1]);
  });

  SlabLabels labels;
  for (std::size_t at = 0; at < slabs.size(); ++at) {
    const RunLabeller& runs = slabs[at].runs;
    labels.add_slab(runs.component_count());
    for (std::size_t run = 0, shared = runs.runs_before(slabs[at].own); run < shared; ++run) {
      labels.join(slabs[at - 1].runs.labels().last(shared)[run], runs.labels()[run]);
    }
  }
  const std::size_t count = labels.number();
  for (std::uint32_t at = 0, next = 0; at < slabs.size(); ++at) {
    slabs[at].first_new = next;
    for (const std::uint32_t component : labels[at]) next = std::max(next, component + 1);
    slabs[at].new_count = next - slabs[at].first_new;
  }

  // Each component's end is its size at first.
  ends.resize(ends.size() + count);
  const std::span<std::size_t> own_ends = std::span(ends).last(count);
  parallel_for(threads, slabs.size(), [&](std::size_t at) {
    LabelledSlab& slab = slabs[at];
    slab.trace(lattice, labels[at]);
    for (std::size_t index = 0; index < slab.new_count; ++index) {
      own_ends[slab.first_new + index] = slab.piece(slab.continued.size() + index).size();
    }
  });
  for (LabelledSlab& slab : slabs) {
    for (std::size_t index = 0; index < slab.continued.size(); ++index) {
      slab.earlier_sizes.push_back(own_ends[slab.continued[index]]);
      own_ends[slab.continued[index]] += slab.piece(index).size();
    }
  }
  const std::size_t first_key = keys.size();
  std::inclusive_scan(own_ends.begin(), own_ends.end(), own_ends.begin(), std::plus(), first_key);
  keys.resize(ends.back());

  parallel_for(threads, slabs.size(), [&](std::size_t at) {
    const LabelledSlab& slab = slabs[at];
    const auto write = [&](std::size_t piece, std::size_t component, std::size_t earlier_size) {
      const std::size_t start = component == 0 ? first_key : own_ends[component - 1];
      std::ranges::transform(slab.piece(piece), keys.data() + start + earlier_size,
                             [base = slab.base](Key key) { return base + key; });
    };
    for (std::size_t index = 0; index < slab.continued.size(); ++index) {
      write(index, slab.continued[index], slab.earlier_sizes[index]);
    }
    for (std::size_t index = 0; index < slab.new_count; ++index) {
      write(slab.continued.size() + index, slab.first_new + index, 0);
    }
  });
}

}  // namespace ndevm::detail::dense
