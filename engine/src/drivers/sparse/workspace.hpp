// What one thread needs to walk partitions of one rank space, and the slabs that threads share out.
#pragma once

#include <vector>

#include "core/parallel.hpp"
#include "drivers/sparse/descent.hpp"
#include "drivers/sparse/leaf.hpp"

namespace ndevm::detail::sparse {

struct Workspace {
  explicit Workspace(const RankSpace& space) : regions(space), leaf(space, regions) {}
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  ~Workspace() = default;

  Regions regions;
  Leaf leaf;
};

/// A stretch of the first axis: its own vertices, and the section under it with rank 0 there.
template <int Width>
struct Slab {
  Points<Width> own;
  Buffer<Ranks<Width>> section;
};

/// One slab for one thread; otherwise a few each, to even out their loads. None is empty.
template <int Width>
std::vector<Slab<Width>> slabs_of(Points<Width> vertices, int threads) {
  std::vector<Slab<Width>> slabs;
  for (std::size_t left = threads == 1 ? 1 : 4 * threads; !vertices.empty(); --left) {
    std::size_t size = (vertices.size() + left - 1) / left;
    while (size < vertices.size() && vertices[size][0] == vertices[size - 1][0]) ++size;
    slabs.push_back({vertices.first(size), {}});
    vertices = vertices.subspan(size);
  }
  const auto project = [](Points<Width> points) {
    Buffer<Ranks<Width>> section(points.size());
    section.end_at(Projector<Width>().project(points, 0, section.data()));
    return Buffer<Ranks<Width>>(Points<Width>(section));
  };
  parallel_for(threads, slabs.size() - 1,
               [&](std::size_t index) { slabs[index + 1].section = project(slabs[index].own); });
  for (std::size_t index = 2; index < slabs.size(); ++index) {
    slabs[index].section.append(slabs[index - 1].section);
    slabs[index].section = project(slabs[index].section);
  }
  return slabs;
}

}  // namespace ndevm::detail::sparse
