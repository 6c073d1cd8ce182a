// The algorithms of Pérez-Aguila (2011) as printed, on the engine's storage.
#pragma once

#include "core/access.hpp"
#include "ndevm/boolean.hpp"
#include "ndevm/paper_work.hpp"

namespace ndevm::detail::paper {

/// How Algorithm 4 finds a vertex or an element among those it has listed.
enum class IndexOf { linear, hashed };

VertexList combine(const VertexView& left, BooleanOperation operation, const VertexView& right);
Components components(const VertexView& vertices);
/// For two or more dimensions.
Boundary boundary(const VertexView& vertices, IndexOf index_of);
/// With `linear`, its comparisons are counted one by one, and those of `hashed` not at all.
PaperWork count_boundary(const VertexView& vertices, IndexOf index_of);

}  // namespace ndevm::detail::paper
