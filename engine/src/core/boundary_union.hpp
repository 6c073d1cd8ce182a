// The union of whole boundaries. Each holds no vertex or element twice, so all of one can be looked
// up side by side before any is added.
#pragma once

#include <vector>

#include "core/boundary_parts.hpp"

namespace ndevm::detail {

class BoundaryUnion {
 public:
  /// The frame contains every vertex to come.
  BoundaryUnion(const Frame& frame, int threads);

  /// What is new keeps its order, on any number of threads.
  void add(Boundary part);

  Boundary finish();

 private:
  /// The positions of vertices, or of the elements of one dimension.
  struct Index {
    /// A hash picks one table, so that each thread can fill its own.
    std::vector<IdTable> tables;
    std::uint32_t count = 0;
    /// The hashes of the last items. They enter the tables when these are next needed.
    Buffer<std::uint32_t> pending;
  };

  template <class Item, class Known>
  Buffer<std::uint32_t> number(Index& index, std::size_t count, const Item& item,
                               const Known& known) const;
  void enter_pending(Index& index) const;
  Buffer<std::uint32_t> add_vertices(const VertexView& vertices);
  void add_elements(int dimension, IndexLists& lists, std::span<const std::uint32_t> merged);

  Frame frame_;
  int threads_;
  BoundaryPart whole_;
  /// By the dimension of what they hold.
  std::vector<Index> indexes_;
};

}  // namespace ndevm::detail
