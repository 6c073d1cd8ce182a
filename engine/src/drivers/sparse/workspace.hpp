// What one thread needs to walk partitions of one rank space, and the slabs that threads share out.
#pragma once

#include <vector>

#include "core/parallel.hpp"
#include "drivers/sparse/descent.hpp"
#include "drivers/sparse/leaf.hpp"

namespace ndevm::detail::sparse {

struct Workspace {
  explicit Workspace(const Packing& of) : packing(of), regions(of), leaf(of, regions) {}
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  ~Workspace() = default;

  const Packing& packing;
  Regions regions;
  Leaf leaf;
};

/// A stretch of the first axis: its own vertices, and the section under it with rank 0 there.
template <int Words>
struct Slab {
  Points<Words> own;
  Buffer<Packed<Words>> section;
};

/// Where slabs start: one for one thread, and else a few each, to even out their loads. Each has
/// some of these vertices, which are sorted.
template <int Words>
std::vector<Rank> slab_starts(Field first, Points<Words> vertices, int threads) {
  std::vector<Rank> starts{0};
  const Split split(threads, vertices.size(), Load::uneven);
  for (std::size_t slab = 1; slab < split.size(); ++slab) {
    const Rank rank = first.of(vertices[split.start(slab)]);
    if (rank > std::max(starts.back(), first.of(vertices[0]))) starts.push_back(rank);
  }
  return starts;
}

template <int Words>
std::vector<Slab<Words>> slabs_of(Field first, Points<Words> vertices, std::span<const Rank> starts,
                                  int threads) {
  std::vector<Slab<Words>> slabs(starts.size());
  for (std::size_t slab = starts.size(); slab-- > 0;) {
    const auto own = std::partition_point(vertices.begin(), vertices.end(), [&](const auto& point) {
      return first.of(point) < starts[slab];
    });
    slabs[slab].own = {own, vertices.end()};
    vertices = {vertices.begin(), own};
  }
  const auto project = [first](Points<Words> points) {
    Buffer<Packed<Words>> section(points.size() + 1);
    section.end_at(Projector<Words>().project(points, first, section.data()));
    return Buffer<Packed<Words>>(Points<Words>(section));
  };
  parallel_for(threads, slabs.size() - 1,
               [&](std::size_t index) { slabs[index + 1].section = project(slabs[index].own); });
  for (std::size_t index = 2; index < slabs.size(); ++index) {
    slabs[index].section.append(slabs[index - 1].section);
    slabs[index].section = project(slabs[index].section);
  }
  return slabs;
}

/// None is empty.
template <int Words>
std::vector<Slab<Words>> slabs_of(Field first, Points<Words> vertices, int threads) {
  return slabs_of<Words>(first, vertices, slab_starts<Words>(first, vertices, threads), threads);
}

/// The sorted points of each slab, one slab after another, as the frame stores them.
template <int Words>
VertexList stored(const Packing& packing, std::span<const Buffer<Packed<Words>>> parts,
                  int threads = 1) {
  const Frame& frame = packing.space().frame();
  std::vector<std::size_t> places{0};
  for (const auto& part : parts) {
    places.push_back(places.back() + part.size() * frame.words_per_vertex());
  }
  Buffer<Key> words(places.back());
  parallel_for(threads, parts.size(), [&](std::size_t part) {
    packing.store<Words>(parts[part], words.data() + places[part]);
  });
  return Access::list(frame, std::move(words));
}

}  // namespace ndevm::detail::sparse
