// Labels slabs of the first axis apart. Two neighbours both hold the section between them, and one
// cell of each of its components, labelled by both, is enough to join them.
#include "drivers/gatherer.hpp"
#include "drivers/sparse/labeller.hpp"
#include "drivers/sparse/sparse.hpp"

namespace ndevm::detail::sparse {
namespace {

template <int Words>
Buffer<Packed<Words>> first_cells(const Packing& packing, Points<Words> section,
                                  Connectivity connectivity, const SizeWatch& watch) {
  Buffer<Packed<Words>> cells;
  if (section.empty()) return cells;
  Workspace workspace(packing);
  PartialLabels<Words> labels;
  Labeller<Words>(workspace, connectivity, watch).label(section, {}, 1, {}, labels);
  ComponentGatherer<Words> pieces;
  pieces.gather(labels);
  std::size_t first = 0;
  for (const std::size_t end : pieces.ends())
    cells.push_back(pieces.points()[std::exchange(first, end)]);
  return cells;
}

template <int Words>
ComponentGatherer<Words> label_slabs(const Packing& packing, Connectivity connectivity, int threads,
                                     const SizeWatch& watch) {
  Buffer<Packed<Words>> points = packing.points<Words>(threads);
  const std::vector<Slab<Words>> slabs = slabs_of<Words>(packing[0], points, threads);
  std::vector<Buffer<Packed<Words>>> seams(slabs.size() + 1);
  parallel_for(threads, slabs.size(), [&](std::size_t slab) {
    seams[slab] = first_cells<Words>(packing, slabs[slab].section, connectivity, watch);
  });

  std::vector<PartialLabels<Words>> parts(slabs.size());
  parallel_for(threads, slabs.size(), [&](std::size_t slab) {
    Buffer<Packed<Words>> seeds = seams[slab];
    for (const Packed<Words>& cell : seams[slab + 1]) {
      seeds.push_back(packing[0].replaced(cell, packing.space().top(0)));
    }
    Workspace workspace(packing);
    Labeller<Words>(workspace, connectivity, watch)
        .label(slabs[slab].own, slabs[slab].section, 0, seeds, parts[slab]);
  });
  points = {};

  SlabLabels labels;
  for (std::size_t slab = 0; slab < slabs.size(); ++slab) {
    labels.add_slab(std::move(parts[slab].parents));
    for (std::uint32_t seed = 0; seed < seams[slab].size(); ++seed) {
      labels.join(seams[slab - 1].size() + seed, seed);
    }
  }
  ComponentGatherer<Words> components;
  components.gather(parts, labels);
  return components;
}

}  // namespace

Components components(const RankSpace& space, Connectivity connectivity, int threads,
                      const SizeWatch& watch) {
  return with_packing(space, [&](const Packing& packing, auto width) {
    const auto found = label_slabs<width()>(packing, connectivity, threads, watch);
    const std::size_t count = found.points().size();
    Buffer<Key> words(count * space.frame().words_per_vertex());
    Split(threads, count).run([&](Share share) {
      packing.store(share.of(found.points()),
                    words.data() + share.first * space.frame().words_per_vertex());
    });
    return Access::components(space.frame(), std::move(words), Buffer<std::size_t>(found.ends()));
  });
}

}  // namespace ndevm::detail::sparse
