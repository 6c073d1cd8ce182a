// Threads for work whose result in a slab of the first axis depends on that slab alone. Each slab
// is closed off as a shape of its own, so that a driver runs on it unchanged.
#pragma once

#include <functional>
#include <vector>

#include "plan/plan.hpp"

namespace ndevm::detail {

/// Calls work(slab, its operands) for up to `threads` slabs. The operands have one frame, and some
/// may be empty, but not all.
void for_each_slab(Operands operands, const Frame& frame, int threads,
                   const std::function<void(std::size_t, Operands)>& work);

/// For a sweep that goes on where the last slab's left off: work(slab, section, own) gets the
/// section under the slab, moved to the frame's first layer, and the slab's own vertices, which may
/// be none.
void for_each_open_slab(const VertexView& vertices, int threads,
                        const std::function<void(std::size_t, VertexView, VertexView)>& work);

/// `make` gives a shape in the frame that it is given. With one thread that is just one call.
VertexList make_by_slabs(Operands operands, const Frame& frame, int threads,
                         const std::function<VertexList(Operands, const Frame&)>& make);

/// The same for boxes with width. None if `make` gives none for some slab.
std::optional<VertexList> make_by_slabs(
    const BoxList& boxes, const Frame& frame, int threads,
    const std::function<std::optional<VertexList>(const BoxList&, const Frame&)>& make);

}  // namespace ndevm::detail
