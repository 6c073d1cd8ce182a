// Labels slabs of the first axis apart. Two neighbours both hold the section between them, and one
// cell of each of its components, labelled by both, is enough to join them.
#include "drivers/gatherer.hpp"
#include "drivers/sparse/sparse.hpp"

namespace ndevm::detail::sparse {
namespace {

template <int Width>
Buffer<Ranks<Width>> first_cells(const RankSpace& space, Points<Width> section,
                                 Connectivity connectivity) {
  Buffer<Ranks<Width>> cells;
  if (section.empty()) return cells;
  Workspace workspace(space);
  Labeller<Width> labeller(workspace, connectivity);
  ComponentGatherer<Width> pieces;
  pieces.gather(labeller, section, 1);
  std::size_t first = 0;
  for (const std::size_t end : pieces.ends())
    cells.push_back(pieces.points()[std::exchange(first, end)]);
  return cells;
}

template <int Width>
ComponentGatherer<Width> label_slabs(const RankSpace& space, Connectivity connectivity,
                                     int threads) {
  Buffer<Ranks<Width>> points = points_of<Width>(space);
  const std::vector<Slab<Width>> slabs = slabs_of<Width>(points, threads);
  std::vector<Buffer<Ranks<Width>>> seams(slabs.size() + 1);
  parallel_for(threads, slabs.size(), [&](std::size_t slab) {
    seams[slab] = first_cells<Width>(space, slabs[slab].section, connectivity);
  });

  std::vector<PartialLabels<Width>> parts(slabs.size());
  parallel_for(threads, slabs.size(), [&](std::size_t slab) {
    Buffer<Ranks<Width>> seeds = seams[slab];
    for (Ranks<Width> cell : seams[slab + 1]) {
      cell[0] = space.top(0);
      seeds.push_back(cell);
    }
    Workspace workspace(space);
    Labeller<Width>(workspace, connectivity)
        .label(slabs[slab].own, slabs[slab].section, 0, seeds, parts[slab]);
  });
  points = {};

  Buffer<std::uint32_t> parents;
  std::vector<std::uint32_t> first_labels;
  for (std::size_t slab = 0; slab < slabs.size(); ++slab) {
    const auto first = static_cast<std::uint32_t>(parents.size());
    checked_index(first + parts[slab].parents.size());
    for (const std::uint32_t parent : parts[slab].parents) parents.push_back(first + parent);
    for (std::uint32_t seed = 0; seed < seams[slab].size(); ++seed) {
      unite(parents.data(), first + seed, first_labels.back() + seams[slab - 1].size() + seed);
    }
    first_labels.push_back(first);
  }
  ComponentGatherer<Width> components;
  components.gather(parts, first_labels, parents);
  return components;
}

}  // namespace

Components components(const RankSpace& space, Connectivity connectivity, int threads) {
  return with_width(space.dimension(), [&](auto width) {
    const auto found = label_slabs<width()>(space, connectivity, threads);
    Buffer<Key> words;
    append_stored<width()>(space, found.points(), words);
    return Access::components(space.frame(), std::move(words), Buffer<std::size_t>(found.ends()));
  });
}

}  // namespace ndevm::detail::sparse
