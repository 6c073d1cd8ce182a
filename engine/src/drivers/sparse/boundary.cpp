// Algorithm 4 with the sweep over sections replaced by the k-d partition. All the pieces that lie
// at one position go down together, so that vertices come out sorted and need no look-up table.
#include "core/boundary_parts.hpp"
#include "drivers/gatherer.hpp"
#include "drivers/sparse/labeller.hpp"
#include "drivers/sparse/orienter.hpp"
#include "drivers/sparse/sparse.hpp"

namespace ndevm::detail::sparse {
namespace {

template <int Words>
class SlabExtractor {
 public:
  SlabExtractor(const Packing& packing, const SizeWatch& watch, BoundaryPart& result)
      : packing_(packing),
        watch_(watch),
        last_(packing.space().dimension() - 1),
        result_(result),
        workspace_(packing),
        orienter_(workspace_, watch),
        labeller_(workspace_, Connectivity::face, watch),
        levels_(last_ + 1) {}

  void extract(const Slab<Words>& slab) {
    Level& level = levels_[0];
    level.oriented.resize(1);
    // An orienter of its own, so that its large stack is freed before the result grows.
    Orienter<Words>(workspace_, watch_).orient_slab(slab.own, slab.section, 0, level.oriented[0]);
    visit_couplets(0, 1);
  }

 private:
  struct Level {
    /// Shapes at one position, flat on the axes before this level's. They may overlap.
    std::vector<Points<Words>> pieces;
    std::vector<Oriented<Words>> oriented;
    /// Whether each piece is known to be one component.
    std::vector<bool> connected;
    std::vector<Points<Words>> unvisited;
  };

  void visit_couplets(int axis, std::size_t oriented_count) {
    Level& level = levels_[axis];
    level.unvisited.clear();
    for (const Oriented<Words>& sides : std::span(level.oriented).first(oriented_count)) {
      level.unvisited.insert(level.unvisited.end(), sides.begin(), sides.end());
    }
    while (true) {
      Rank next = ~Rank{0};
      for (const Points<Words>& side : level.unvisited) {
        if (!side.empty()) next = std::min(next, packing_[axis].of(side[0]));
      }
      if (next == ~Rank{0}) return;
      std::vector<Points<Words>>& pieces = levels_[axis + 1].pieces;
      pieces.clear();
      for (Points<Words>& side : level.unvisited) {
        const Points<Words> piece = take_couplet<Words>(side, packing_[axis], next);
        if (!piece.empty()) pieces.push_back(piece);
      }
      visit_pieces(axis + 1);
      if (axis == 0) flush_vertices();
    }
  }

  void visit_pieces(int axis) {
    Level& level = levels_[axis];
    if (level.pieces.size() == 1 && is_box(level.pieces[0].size(), last_ + 1 - axis)) {
      return add_box(level.pieces[0], axis);
    }
    const std::size_t first = vertices_.size();
    if (axis == last_) {
      add_vertices(level.pieces);
    } else {
      level.oriented.resize(std::max(level.oriented.size(), level.pieces.size()));
      level.connected.clear();
      for (std::size_t piece = 0; piece < level.pieces.size(); ++piece) {
        orienter_.orient(level.pieces[piece], axis, level.oriented[piece]);
        level.connected.push_back(is_box(level.pieces[piece].size(), last_ + 1 - axis) ||
                                  orienter_.is_plainly_connected());
      }
      visit_couplets(axis, level.pieces.size());
    }
    add_elements(level.pieces, axis, first);
  }

  /// A box's elements of each dimension split its corners evenly.
  void add_box(Points<Words> corners, int axis) {
    const std::uint32_t first = index_of(vertices_.size());
    vertices_.append(corners);
    for (int dimension = 1; dimension <= last_ + 1 - axis; ++dimension) {
      IndexLists& elements = result_.elements[dimension - 1];
      Buffer<std::uint32_t>& indices = Access::indices(elements);
      append_even_ends(corners.size() >> dimension, std::size_t{1} << dimension, indices.size(),
                       Access::ends(elements));
      std::uint32_t* const out = indices.room(corners.size());
      std::iota(out, out + corners.size(), first);
      indices.end_at(out + corners.size());
    }
  }

  void add_vertices(std::span<const Points<Words>> lines) {
    const std::size_t first = vertices_.size();
    for (const Points<Words>& line : lines) vertices_.append(line);
    if (lines.size() == 1) return;
    sort_points<Words>(sorter_, std::span(vertices_).subspan(first));
    vertices_.end_at(std::unique(vertices_.begin() + first, vertices_.end()));
  }

  /// The pieces' components. Their vertices are those listed from `first` on.
  void add_elements(std::span<const Points<Words>> pieces, int axis, std::size_t first) {
    IndexLists& elements = result_.elements[last_ - axis];
    const Points<Words> known = std::span(vertices_).subspan(first);
    candidates_.clear();
    ends_.clear();
    for (std::size_t at = 0; at < pieces.size(); ++at) {
      const Points<Words> piece = pieces[at];
      const std::size_t start = candidates_.size();
      if (axis == last_) {
        append_even_ends(piece.size() / 2, 2, start, ends_);
        add_indices(piece, known, index_of(first));
      } else if (levels_[axis].connected[at]) {
        add_indices(piece, known, index_of(first));
        ends_.push_back(candidates_.size());
      } else {
        labeller_.label(piece, {}, axis, {}, labels_);
        components_.gather(labels_);
        add_indices(components_.points(), known, index_of(first));
        for (const std::size_t end : components_.ends()) ends_.push_back(start + end);
      }
    }
    std::ranges::copy(candidates_, Access::indices(elements).room(candidates_.size()));
    chains_.add_distinct(ends_, elements);
  }

  void add_indices(Points<Words> points, Points<Words> known, std::uint32_t first_index) {
    std::size_t place = 0;
    for (const Packed<Words>& point : points) {
      if (place == known.size() || known[place] != point) {
        place = std::lower_bound(known.begin(), known.end(), point) - known.begin();
      }
      candidates_.push_back(first_index + place++);
    }
  }

  [[nodiscard]] std::uint32_t index_of(std::size_t vertex) const {
    return static_cast<std::uint32_t>(flushed_ + vertex);
  }

  void flush_vertices() {
    flushed_ = checked_index(flushed_ + vertices_.size());
    watch_.note(flushed_);
    packing_.append_stored<Words>(vertices_, result_.words);
    vertices_.clear();
  }

  const Packing& packing_;
  const SizeWatch& watch_;
  int last_;
  BoundaryPart& result_;
  Workspace workspace_;
  Orienter<Words> orienter_;
  Labeller<Words> labeller_;
  PartialLabels<Words> labels_;
  ComponentGatherer<Words> components_;
  std::vector<Level> levels_;

  /// The vertices of the current couplet of the first axis, and how many came before them.
  Buffer<Packed<Words>> vertices_;
  std::size_t flushed_ = 0;
  Sorter<Packed<Words>> sorter_;
  ElementChains chains_;
  Buffer<std::uint32_t> candidates_;
  Buffer<std::size_t> ends_;
};

}  // namespace

Boundary boundary(const RankSpace& space, int threads, const SizeWatch& watch) {
  return with_packing(
      space, [&]<int Words>(const Packing& packing, std::integral_constant<int, Words>) {
        const auto points = packing.points<Words>(threads);
        const auto slabs = slabs_of<Words>(packing[0], points, threads);
        std::vector<BoundaryPart> parts(slabs.size(), BoundaryPart(space.dimension()));
        parallel_for(threads, slabs.size(), [&](std::size_t slab) {
          parts[slab].reserve(space.frame(), slab == 0 ? points.size() : slabs[slab].own.size());
          SlabExtractor<Words>(packing, watch, parts[slab]).extract(slabs[slab]);
        });
        return join_parts(space.frame(), std::move(parts), threads);
      });
}

std::pair<VertexList, VertexList> oriented_couplets(const RankSpace& space,
                                                    const SizeWatch& watch) {
  return with_packing(space,
                      [&]<int Words>(const Packing& packing, std::integral_constant<int, Words>) {
                        Workspace workspace(packing);
                        Oriented<Words> sides;
                        Orienter<Words>(workspace, watch).orient(packing.points<Words>(), 0, sides);
                        return std::pair(stored<Words>(packing, {&sides[0], 1}),
                                         stored<Words>(packing, {&sides[1], 1}));
                      });
}

}  // namespace ndevm::detail::sparse
