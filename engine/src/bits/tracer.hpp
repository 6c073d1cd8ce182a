// From labelled runs to each component's extreme vertices: the runs' ends, XORed with a shifted
// copy of themselves once for each further axis.
#pragma once

#include "bits/run_labeller.hpp"

namespace ndevm::detail {

/// Keeps its memory between calls.
class Tracer {
 public:
  /// Appends the vertices of each component in turn to `keys`, and where each stops to `ends`.
  void trace(const RunLabeller& runs, const Frame& lattice, int first_axis, Buffer<Key>& keys,
             Buffer<std::size_t>& ends);

 private:
  void group_by_component(const RunLabeller& runs);

  Buffer<Key> run_ends_;
  Buffer<std::uint32_t> places_;
  Buffer<Key> grouped_;
  std::array<Buffer<Key>, 2> merged_;
};

}  // namespace ndevm::detail
