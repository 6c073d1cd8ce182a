// Which way the `fast` variant went. It picks the path whose time it estimates to be least, and
// all give the same result.
//
//   const Shape square = Shape::box(2, {{0, 0}, {4, 4}});
//   take_paths();  // forget earlier calls
//   content(square);
//   name_of(take_paths().at(0));  // "dense"
#pragma once

#include <string_view>
#include <vector>

namespace ndevm {

/// `dense` keeps a bit for each cell, and `dense_ranks` does so after closing up the gaps between
/// coordinates. `planar` is a sweep in two dimensions. `sparse` cuts space into small dense parts.
enum class Path { dense, dense_ranks, planar, sparse };

std::string_view name_of(Path path);

/// The paths that any thread has taken since this was last called, in the order above. An operation
/// may take several, or none, as XOR does.
std::vector<Path> take_paths();

}  // namespace ndevm
