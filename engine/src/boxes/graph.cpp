// From links to each box's list of neighbours.
#include "boxes/linked_boxes.hpp"
#include "core/access.hpp"

namespace ndevm {
namespace detail {
namespace {

/// Counting sorts the links into lists, and a second pass from list to list leaves each rising.
IndexLists lists_of_links(std::span<const Key> links, std::size_t boxes) {
  Buffer<std::size_t> places(boxes, 0);
  for (const Key link : links) {
    ++places[first_end(link)];
    ++places[second_end(link)];
  }
  std::size_t total = 0;
  for (std::size_t& place : places) total += std::exchange(place, total);
  IndexLists lists;
  std::size_t* const ends = (Access::ends(lists) = places).data();
  Buffer<Key> by_box(total);
  std::size_t* const next = places.data();
  Key* const sorted = by_box.data();
  for (const Key link : links) {
    sorted[next[first_end(link)]++] = link;
    sorted[next[second_end(link)]++] = link_between(second_end(link), first_end(link));
  }
  Access::indices(lists).resize(total);
  std::uint32_t* const indices = Access::indices(lists).data();
  for (const Key link : by_box) indices[ends[second_end(link)]++] = first_end(link);
  return lists;
}

}  // namespace

BoxGraph graph_of(LinkedBoxes linked) {
  IndexLists neighbours = lists_of_links(linked.links, linked.boxes.size());
  return {std::move(linked.boxes), std::move(neighbours)};
}

}  // namespace detail

BoxGraph box_graph(const Shape& shape, const DecompositionOptions& options,
                   Connectivity connectivity) {
  return detail::graph_of(detail::linked_boxes(shape, options, connectivity));
}

}  // namespace ndevm
