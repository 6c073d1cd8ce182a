// Labels each leaf as a dense lattice, and joins the labels across cuts through probes.
//
// A probe is a filled cell with the label that some leaf gave it. Each connected piece of a leaf's
// halo sends its lowest cell as one. Upper sides are visited first, so the leaf that owns that cell
// is still to come: the probe is handed down to it, and no leaf has to be kept.
#pragma once

#include <numeric>

#include "bits/basins.hpp"
#include "bits/neighbourhoods.hpp"
#include "bits/tracer.hpp"
#include "core/checks.hpp"
#include "core/union_find.hpp"
#include "drivers/sparse/workspace.hpp"
#include "plan/size_watch.hpp"

namespace ndevm::detail::sparse {

/// Keeps its memory between calls.
template <int Words>
class Labeller : public LeafVisitor {
 public:
  static constexpr bool needs_prisms = true;

  Labeller(Workspace& workspace, Connectivity connectivity, const SizeWatch& watch)
      : packing_(workspace.packing),
        regions_(workspace.regions),
        leaf_(workspace.leaf),
        connectivity_(connectivity),
        watch_(watch) {}

  /// The vertices are flat on the axes before `axis`. Filled cell `seeds[i]` gets label i.
  void label(Points<Words> own, Points<Words> section, int axis, Points<Words> seeds,
             PartialLabels<Words>& result) {
    result_ = &result;
    result.vertices.clear();
    result.vertices.reserve(own.size() + own.size() / 8);
    result.parents.clear();
    probes_.clear();
    for (const Packed<Words>& seed : seeds) probes_.push_back({seed, add_labels(1)});
    flat_ranks_ = own[0];
    stack_[0].reset(own, section);
    descend<Words>(regions_, regions_.root<Words>(axis, {stack_[0].top()}), stack_, *this);
    sorter_.sort(result.vertices, 0, Words, [](const Labelled<Words>& vertex, int word) {
      return vertex.point.words[Words == 1 ? 0 : word];
    });
  }

  /// Runs cost more for each cell than basins do, and the next leaf is likely to be like the last.
  [[nodiscard]] LeafKind leaf_kind(int axes) const {
    return {1, most_leaf_tiles(axes) / (by_runs_ ? 2 : 1)};
  }

  std::size_t enter_upper(Cut cut, std::size_t top) { return set_aside(cut, top, true); }
  /// The probes that the upper side sent elsewhere stay under the top, and so travel further up.
  std::size_t enter_lower(Cut cut, std::size_t top) { return set_aside(cut, top, false); }

  void visit(const Region& region, std::size_t top) {
    leaf_.lay_out(region, leaf_kind(regions_.axis_count()));
    leaf_.fill<Words>(stack_[0].top(), cells_);
    basins_.find_lowest(cells_, leaf_.strides());
    count_ = basins_.label();
    // Without diagonal contacts all connectivities agree, and no component has a vertex that the
    // shape lacks.
    by_runs_ = count_ > 1 && basins_.may_touch_diagonally();
    if (by_runs_) {
      cells_.extend_into_margin();
      runs_.label(cells_, leaf_.lattice(), regions_.first_axis(), connectivity_);
      count_ = runs_.component_count();
    }
    first_label_ = add_labels(count_);

    for (const Labelled<Words>& probe : std::span(probes_).subspan(top)) {
      const Key cell = count_ == 1 ? 0 : leaf_.cell_around(probe.point);
      unite(result_->parents.data(), probe.label, label_at(cell));
    }
    probes_.resize(top);
    send_probes(region);
    if (by_runs_ && count_ > 1) {
      trace_own_vertices();
    } else {
      label_own_vertices();
    }
    watch_.note(result_->vertices.size());
  }

 private:
  /// Moves the probes of one side of a cut to the bottom of the top, and returns where they end.
  std::size_t set_aside(Cut cut, std::size_t top, bool lower_side) {
    for (Labelled<Words>& probe : std::span(probes_).subspan(top)) {
      const bool is_lower = cut.field.of(probe.point) < cut.rank;
      std::swap(probe, probes_[top]);
      top += static_cast<std::size_t>(is_lower == lower_side);
    }
    return top;
  }

  std::uint32_t add_labels(std::size_t count) {
    Buffer<std::uint32_t>& parents = result_->parents;
    const auto first = static_cast<std::uint32_t>(parents.size());
    parents.resize(checked_index(first + count));
    std::iota(parents.begin() + first, parents.end(), first);
    return first;
  }

  [[nodiscard]] std::uint32_t label_at(Key cell) const {
    if (count_ == 1) return first_label_;
    return first_label_ + (by_runs_ ? runs_.label_at(cell) : basins_.label_at(cell));
  }

  void send_probes(const Region& region) {
    for (const Key cell : basins_.lowest()) {
      const auto indices = leaf_.indices_at(cell);
      Packed<Words> point{};
      bool in_halo = false;
      for (int axis = regions_.first_axis(); axis <= regions_.last_axis(); ++axis) {
        if (indices[axis] >= 0) {
          point = point | packing_[axis].template holding<Words>(leaf_.ranks(axis)[indices[axis]]);
        } else if (region.low[axis] > 0) {
          point = point | packing_[axis].template holding<Words>(region.low[axis] - 1);
          in_halo = true;
        }
      }
      if (in_halo) probes_.push_back({point, label_at(cell)});
    }
  }

  void label_own_vertices() {
    Labelled<Words>* const first = result_->vertices.room(stack_[0].top().size());
    Labelled<Words>* out = first;
    with_axis_count(regions_.axis_count(), [&](auto axes) {
      std::array<Field, axes()> fields;
      std::copy_n(&packing_[regions_.first_axis()], axes(), fields.begin());
      for (const Packed<Words> vertex : stack_[0].top()) {
        bool own = true;
        for (const Field& field : fields) own &= field.of(vertex) != 0;
        *out = {vertex, first_label_};
        out += static_cast<std::size_t>(own);
      }
    });
    result_->vertices.end_at(out);
    if (count_ == 1) return;
    list_block_steps(leaf_.strides(), block_steps_);
    for (Labelled<Words>& vertex : std::span(first, out)) {
      const Key position = leaf_.position(vertex.point);
      const Key* step = block_steps_.end() - 1;
      while (!basins_.is_filled(position - *step)) --step;
      vertex.label = label_at(position - *step);
    }
  }

  void trace_own_vertices() {
    keys_.clear();
    ends_.clear();
    tracer_.trace(runs_, leaf_.lattice(), regions_.first_axis(), keys_, ends_);
    std::size_t next = 0;
    std::uint32_t label = first_label_;
    for (const std::size_t end : ends_) {
      for (; next < end; ++next) add_if_own(keys_[next], label);
      ++label;
    }
  }

  void add_if_own(Key position, std::uint32_t label) {
    const auto indices = leaf_.indices_at(position);
    Packed<Words> point = flat_ranks_;
    for (int axis = regions_.first_axis(); axis <= regions_.last_axis(); ++axis) {
      if (indices[axis] < 0 || indices[axis] >= std::ssize(leaf_.ranks(axis))) return;
      point = packing_[axis].replaced(point, leaf_.ranks(axis)[indices[axis]]);
    }
    result_->vertices.push_back({point, label});
  }

  const Packing& packing_;
  Regions& regions_;
  Leaf& leaf_;
  Connectivity connectivity_;
  const SizeWatch& watch_;
  std::array<VertexStack<Words>, 1> stack_;
  Buffer<Labelled<Words>> probes_;
  Sorter<Labelled<Words>> sorter_;
  PartialLabels<Words>* result_ = nullptr;
  Packed<Words> flat_ranks_{};

  BitArray cells_;
  BasinLabeller basins_;
  Buffer<Key> block_steps_;
  RunLabeller runs_;
  Tracer tracer_;
  Buffer<Key> keys_;
  Buffer<std::size_t> ends_;
  bool by_runs_ = false;
  std::size_t count_ = 0;
  std::uint32_t first_label_ = 0;
};

}  // namespace ndevm::detail::sparse
