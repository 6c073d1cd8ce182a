// Labels each leaf as a dense lattice, and joins the labels across cuts through probes.
//
// A probe is a filled cell with the label that some leaf gave it. Each connected piece of a leaf's
// halo sends its lowest cell as one. Upper sides are visited first, so the leaf that owns that cell
// is still to come: the probe is handed down to it, and no leaf has to be kept.
#pragma once

#include <numeric>

#include "bits/tracer.hpp"
#include "core/checks.hpp"
#include "core/union_find.hpp"
#include "drivers/sparse/workspace.hpp"

namespace ndevm::detail::sparse {

template <int Width>
struct Labelled {
  Ranks<Width> point;
  std::uint32_t label;

  friend bool operator==(const Labelled&, const Labelled&) = default;
};

/// Vertices sorted by point. Labels that `parents` unites belong to one component, whose extreme
/// vertices are the points that occur an odd number of times with those labels.
template <int Width>
struct PartialLabels {
  Buffer<Labelled<Width>> vertices;
  Buffer<std::uint32_t> parents;
};

/// Keeps its memory between calls.
template <int Width>
class Labeller : public LeafVisitor {
 public:
  static constexpr bool needs_prisms = true;

  Labeller(Workspace& workspace, Connectivity connectivity)
      : regions_(workspace.regions), leaf_(workspace.leaf), connectivity_(connectivity) {}

  /// The vertices are flat on the axes before `axis`. Filled cell `seeds[i]` gets label i.
  void label(Points<Width> own, Points<Width> section, int axis, Points<Width> seeds,
             PartialLabels<Width>& result) {
    result_ = &result;
    result.vertices.clear();
    result.vertices.reserve(own.size() + own.size() / 8);
    result.parents.clear();
    probes_.clear();
    for (const Ranks<Width>& seed : seeds) probes_.push_back({seed, add_labels(1)});
    flat_ranks_ = own[0];
    stack_[0].reset(own, section);
    descend<Width>(regions_, regions_.root<Width>(axis, own, section), stack_, *this);
    sorter_.sort(result.vertices, axis, regions_.last_axis() + 1,
                 [](const Labelled<Width>& vertex, int index) { return vertex.point[index]; });
  }

  std::size_t enter_upper(Cut cut, std::size_t top) {
    return top + partition(std::span(probes_).subspan(top), [cut](const Labelled<Width>& probe) {
             return probe.point[cut.axis] < cut.rank;
           });
  }

  /// The probes that the upper side sent elsewhere stay under the top, and so travel further up.
  std::size_t enter_lower(Cut cut, std::size_t top) {
    return top + partition(std::span(probes_).subspan(top), [cut](const Labelled<Width>& probe) {
             return probe.point[cut.axis] >= cut.rank;
           });
  }

  void visit(const Region& region, std::size_t top) {
    leaf_.lay_out(region, Leaf::Ends::closed);
    leaf_.fill<Width>(stack_[0].top(), cells_);
    const Frame lattice = leaf_.lattice();
    find_lowest_cells();
    // Each component has a lowest cell, so a single one spares the labelling.
    single_ = lowest_.size() == 1;
    if (!single_) {
      runs_.label(cells_, lattice, regions_.first_axis(), connectivity_);
      single_ = runs_.component_count() == 1;
    }
    first_label_ = add_labels(single_ ? 1 : runs_.component_count());

    for (const Labelled<Width>& probe : std::span(probes_).subspan(top)) {
      unite(result_->parents.data(), probe.label, label_at(locate(probe.point, lattice)));
    }
    probes_.resize(top);
    send_probes(region, lattice);
    if (single_) {
      copy_own_vertices();
    } else {
      trace_own_vertices(lattice);
    }
  }

 private:
  std::uint32_t add_labels(std::size_t count) {
    Buffer<std::uint32_t>& parents = result_->parents;
    const auto first = static_cast<std::uint32_t>(parents.size());
    parents.resize(checked_index(first + count));
    std::iota(parents.begin() + first, parents.end(), first);
    return first;
  }

  [[nodiscard]] std::uint32_t label_at(Key cell) const {
    return first_label_ + (single_ ? 0 : runs_.label_at(cell));
  }

  [[nodiscard]] Key locate(const Ranks<Width>& point, const Frame& lattice) const {
    Key cell = 0;
    for (int axis = regions_.first_axis(); axis <= regions_.last_axis(); ++axis) {
      const auto passed =
          std::ranges::count_if(leaf_.ranks(axis), [&](Rank rank) { return rank <= point[axis]; });
      cell += passed * lattice.stride[axis];
    }
    return cell;
  }

  /// The filled cells whose neighbours on the low side are all empty.
  void find_lowest_cells() {
    marks_.resize(cells_.size(), 0);
    leaf_.mark_lowest(cells_, marks_);
    lowest_.clear();
    append_positions(marks_, 0, lowest_);
  }

  void send_probes(const Region& region, const Frame& lattice) {
    for (const Key cell : lowest_) {
      Point place{};
      lattice.load(&cell, place.data());
      Labelled<Width> probe{{}, label_at(cell)};
      bool in_halo = false;
      for (int axis = regions_.first_axis(); axis <= regions_.last_axis(); ++axis) {
        if (place[axis] > 0) {
          probe.point[axis] = leaf_.ranks(axis)[place[axis] - 1];
        } else if (region.low[axis] > 0) {
          probe.point[axis] = region.low[axis] - 1;
          in_halo = true;
        }
      }
      if (in_halo) probes_.push_back(probe);
    }
  }

  void copy_own_vertices() {
    Labelled<Width>* out = result_->vertices.room(stack_[0].top().size());
    for (const Ranks<Width>& vertex : stack_[0].top()) {
      bool own = true;
      for (int axis = regions_.first_axis(); axis <= regions_.last_axis(); ++axis) {
        own &= vertex[axis] != 0;
      }
      *out = {vertex, first_label_};
      out += own ? 1 : 0;
    }
    result_->vertices.end_at(out);
  }

  void trace_own_vertices(const Frame& lattice) {
    keys_.clear();
    ends_.clear();
    tracer_.trace(runs_, lattice, regions_.first_axis(), keys_, ends_);
    std::size_t next = 0;
    Labelled<Width> vertex{flat_ranks_, first_label_};
    for (const std::size_t end : ends_) {
      for (; next < end; ++next) {
        if (leaf_.own_point<Width>(keys_[next], vertex.point)) result_->vertices.push_back(vertex);
      }
      ++vertex.label;
    }
  }

  Regions& regions_;
  Leaf& leaf_;
  Connectivity connectivity_;
  std::array<VertexStack<Width>, 1> stack_;
  Buffer<Labelled<Width>> probes_;
  Sorter<Labelled<Width>> sorter_;
  PartialLabels<Width>* result_ = nullptr;
  Ranks<Width> flat_ranks_{};

  BitArray cells_;
  BitArray marks_;
  Buffer<Key> lowest_;
  RunLabeller runs_;
  Tracer tracer_;
  Buffer<Key> keys_;
  Buffer<std::size_t> ends_;
  bool single_ = false;
  std::uint32_t first_label_ = 0;
};

}  // namespace ndevm::detail::sparse
