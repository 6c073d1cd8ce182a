// From labelled runs to each component's extreme vertices: the runs' ends, XORed with a shifted
// copy of themselves once for each further axis.
#pragma once

#include "bits/run_labeller.hpp"
#include "bits/shifted_xor.hpp"

namespace ndevm::detail {

/// Keeps its memory between calls.
class Tracer {
 public:
  /// Appends the vertices of each component in turn to `keys`, and where each stops to `ends`.
  void trace(const RunLabeller& runs, const Frame& lattice, int first_axis, Buffer<Key>& keys,
             Buffer<std::size_t>& ends);

 private:
  /// Most components are tiny, and a loop for each would mostly mispredict. So a batch of them is
  /// merged as one sorted list, with each key tagged by its component in the bits above it.
  template <class Item>
  struct Batches {
    Buffer<Item> grouped;
    ShiftedXor<Item> merger;
  };

  template <class Item>
  void trace_batches(Batches<Item>& batches, const RunLabeller& runs, std::span<const Key> strides,
                     int position_bits, Buffer<Key>& keys, Buffer<std::size_t>& ends);

  Buffer<Key> run_ends_;
  Buffer<std::uint32_t> places_;
  Batches<std::uint32_t> narrow_;
  Batches<Key> wide_;
};

}  // namespace ndevm::detail
