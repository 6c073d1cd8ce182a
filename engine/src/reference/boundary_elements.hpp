// Algorithm 4 of Pérez-Aguila (2011), to be read beside the paper.
#pragma once

#include "core/boundary_parts.hpp"
#include "reference/labelling.hpp"
#include "reference/paper.hpp"

namespace ndevm::detail::paper {
// With internal linkage, the compiler inlines what is called once.
namespace {

template <class Coding, IndexOf Search>
class BoundaryElements {
 public:
  using Vertex = typename Coding::Vertex;

  explicit BoundaryElements(const Coding& coding)
      : coding_(coding), elements_(coding.frame.dimension - 1), element_tables_(elements_.size()) {}

  /// `previous_coordinates` is a point that is zero from `axis` on.
  void get_boundary_elements(const Evm<Coding>& p, int axis, const Vertex& previous_coordinates) {
    const int k = coding_.frame.dimension - axis;
    if (k < 2) return;
    const ForwardBackward<Coding> differences = forward_backward_differences(coding_, p, axis);
    for (const std::vector<Evm<Coding>>* side : {&differences.fd, &differences.bd}) {
      for (std::size_t i = 0; i < side->size(); ++i) {
        const Vertex coordinates =
            Coding::add(previous_coordinates, coding_.on_axis(axis, differences.coords[i]));
        for (const Evm<Coding>& curr_comp :
             connected_components_labeling(coding_, (*side)[i], axis + 1)) {
          if constexpr (Search == IndexOf::linear) poll_interrupt(vertices_.size());
          vertices_curr_comp_.clear();
          for (const Vertex& extreme_vertex : curr_comp) {
            vertices_curr_comp_.push_back(
                index_or_append(Coding::add(extreme_vertex, coordinates)));
          }
          append_if_new(k - 1);
          get_boundary_elements(curr_comp, axis + 1, coordinates);
        }
      }
    }
  }

  Boundary finish() {
    Buffer<Key> words;
    coding_.store(vertices_, words);
    return Access::boundary(coding_.frame, std::move(words), std::move(elements_));
  }

 private:
  std::uint32_t index_or_append(const Vertex& point) {
    const std::uint32_t size = checked_index(vertices_.size());
    std::uint32_t index = 0;
    if constexpr (Search == IndexOf::linear) {
      index = find_vertex(point) - vertices_.begin();
    } else {
      index = vertex_table_.find_or_add(Coding::hash(point), size,
                                        [&](std::uint32_t id) { return vertices_[id] == point; });
      if constexpr (is_counting<Coding>) {
        count_look_up(vertex_table_, Coding::hash(point), index, size);
      }
    }
    if (index == size) vertices_.push_back(point);
    return index;
  }

  void append_if_new(int dimension) {
    IndexLists& identified = elements_[dimension - 1];
    const std::span<const std::uint32_t> element = vertices_curr_comp_;
    if constexpr (Search == IndexOf::linear) {
      const std::uint32_t* const indices = identified.indices().data();
      std::size_t start = 0;
      for (const std::size_t end : Access::ends(identified)) {
        if constexpr (is_counting<Coding>) ++coding_.work.linear_comparisons;
        if (std::equal(element.begin(), element.end(), indices + start, indices + end,
                       std::equal_to()))
          return;
        start = end;
      }
      identified.add(element);
    } else {
      IdTable& table = element_tables_[dimension - 1];
      [[maybe_unused]] const std::size_t size = identified.size();
      [[maybe_unused]] const std::uint32_t index = add_distinct(element, identified, table);
      if constexpr (is_counting<Coding>) count_look_up(table, hash_of(element), index, size);
    }
  }

  [[nodiscard]] auto find_vertex(const Vertex& point) {
    if constexpr (is_counting<Coding>) {
      return std::ranges::find_if(vertices_, [&](const Vertex& listed) {
        ++coding_.work.linear_comparisons;
        return listed == point;
      });
    } else {
      return std::find(vertices_.begin(), vertices_.end(), point);
    }
  }

  /// Both searches keep the same lists, so the index that a table gave in a list of `size` entries
  /// also says how far a linear search would have gone.
  void count_look_up(const IdTable& table, std::uint32_t hash, std::uint32_t index,
                     std::size_t size) {
    const std::size_t match = index < size ? 1 : 0;
    coding_.work.linear_comparisons += index + match;
    coding_.work.hashed_comparisons += table.slots_before(hash, index) + match;
  }

  const Coding& coding_;
  std::vector<Vertex> vertices_;
  std::vector<IndexLists> elements_;
  std::vector<std::uint32_t> vertices_curr_comp_;
  IdTable vertex_table_;
  std::vector<IdTable> element_tables_;
};

}  // namespace
}  // namespace ndevm::detail::paper
