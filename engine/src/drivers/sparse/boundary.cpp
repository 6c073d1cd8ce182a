// Algorithm 4 with the sweep over sections replaced by the k-d partition. All the pieces that lie
// at one position go down together, so that vertices come out sorted and need no look-up table.
#include "core/boundary_parts.hpp"
#include "drivers/gatherer.hpp"
#include "drivers/sparse/orienter.hpp"
#include "drivers/sparse/sparse.hpp"

namespace ndevm::detail::sparse {
namespace {

template <int Width>
class SlabExtractor {
 public:
  SlabExtractor(const RankSpace& space, BoundaryPart& result)
      : space_(space),
        last_(space.dimension() - 1),
        result_(result),
        workspace_(space),
        orienter_(workspace_),
        labeller_(workspace_, Connectivity::face),
        levels_(space.dimension()) {}

  void extract(const Slab<Width>& slab) {
    Level& level = levels_[0];
    level.oriented.resize(1);
    // An orienter of its own, so that its large stack is freed before the result grows.
    Orienter<Width>(workspace_).orient_slab(slab.own, slab.section, 0, level.oriented[0]);
    visit_couplets(0, 1);
  }

 private:
  struct Level {
    /// Shapes at one position, flat on the axes before this level's. They may overlap.
    std::vector<Points<Width>> pieces;
    std::vector<Oriented<Width>> oriented;
    std::vector<Points<Width>> unvisited;
  };

  void visit_couplets(int axis, std::size_t oriented_count) {
    Level& level = levels_[axis];
    level.unvisited.clear();
    for (const Oriented<Width>& sides : std::span(level.oriented).first(oriented_count)) {
      level.unvisited.insert(level.unvisited.end(), sides.begin(), sides.end());
    }
    while (true) {
      Rank next = ~Rank{0};
      for (const Points<Width>& side : level.unvisited) {
        if (!side.empty()) next = std::min(next, side[0][axis]);
      }
      if (next == ~Rank{0}) return;
      std::vector<Points<Width>>& pieces = levels_[axis + 1].pieces;
      pieces.clear();
      for (Points<Width>& side : level.unvisited) {
        const Points<Width> piece = take_couplet<Width>(side, axis, next);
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
      for (std::size_t piece = 0; piece < level.pieces.size(); ++piece) {
        orienter_.orient(level.pieces[piece], axis, level.oriented[piece]);
      }
      visit_couplets(axis, level.pieces.size());
    }
    add_elements(level.pieces, axis, first);
  }

  /// A box's elements of each dimension split its corners evenly.
  void add_box(Points<Width> corners, int axis) {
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

  void add_vertices(std::span<const Points<Width>> lines) {
    const std::size_t first = vertices_.size();
    for (const Points<Width>& line : lines) vertices_.append(line);
    if (lines.size() == 1) return;
    sorter_.sort(std::span(vertices_).subspan(first), last_, last_ + 1, rank_on_axis);
    vertices_.end_at(std::unique(vertices_.begin() + first, vertices_.end()));
  }

  /// The pieces' components. Their vertices are those listed from `first` on.
  void add_elements(std::span<const Points<Width>> pieces, int axis, std::size_t first) {
    IndexLists& elements = result_.elements[last_ - axis];
    const Points<Width> known = std::span(vertices_).subspan(first);
    candidates_.clear();
    ends_.clear();
    for (const Points<Width>& piece : pieces) {
      const std::size_t start = candidates_.size();
      const int dimension = last_ + 1 - axis;
      if (axis == last_) {
        append_even_ends(piece.size() / 2, 2, start, ends_);
        add_indices(piece, known, index_of(first));
      } else if (is_box(piece.size(), dimension)) {
        add_indices(piece, known, index_of(first));
        ends_.push_back(candidates_.size());
      } else {
        components_.gather(labeller_, piece, axis);
        add_indices(components_.points(), known, index_of(first));
        for (const std::size_t end : components_.ends()) ends_.push_back(start + end);
      }
    }
    std::ranges::copy(candidates_, Access::indices(elements).room(candidates_.size()));
    chains_.add_distinct(ends_, index_of(first), known.size(), elements);
  }

  void add_indices(Points<Width> points, Points<Width> known, std::uint32_t first_index) {
    std::size_t place = 0;
    for (const Ranks<Width>& point : points) {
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
    append_stored<Width>(space_, vertices_, result_.words);
    vertices_.clear();
  }

  const RankSpace& space_;
  int last_;
  BoundaryPart& result_;
  Workspace workspace_;
  Orienter<Width> orienter_;
  Labeller<Width> labeller_;
  ComponentGatherer<Width> components_;
  std::vector<Level> levels_;

  /// The vertices of the current couplet of the first axis, and how many came before them.
  Buffer<Ranks<Width>> vertices_;
  std::size_t flushed_ = 0;
  Sorter<Ranks<Width>> sorter_;
  ElementChains chains_;
  Buffer<std::uint32_t> candidates_;
  Buffer<std::size_t> ends_;
};

}  // namespace

Boundary boundary(const RankSpace& space, int threads) {
  return with_width(space.dimension(), [&](auto width) {
    const auto points = points_of<width()>(space);
    const auto slabs = slabs_of<width()>(points, threads);
    std::vector<BoundaryPart> parts(slabs.size(), BoundaryPart(space.dimension()));
    parallel_for(threads, slabs.size(), [&](std::size_t slab) {
      parts[slab].reserve(space.frame(), slab == 0 ? points.size() : slabs[slab].own.size());
      SlabExtractor<decltype(width)::value>(space, parts[slab]).extract(slabs[slab]);
    });
    return join_parts(space.frame(), std::move(parts), threads);
  });
}

std::pair<VertexList, VertexList> oriented_couplets(const RankSpace& space) {
  return with_width(space.dimension(), [&](auto width) {
    Workspace workspace(space);
    Oriented<width()> sides;
    Orienter<width()>(workspace).orient(points_of<width()>(space), 0, sides);
    return std::pair(stored<width()>(space, sides[0]), stored<width()>(space, sides[1]));
  });
}

}  // namespace ndevm::detail::sparse
