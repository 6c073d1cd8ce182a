// Refusing a result before memory is taken for it.
#pragma once

#include <cstdint>

namespace ndevm::detail {

/// The most vertices that a result may have, if making it takes so many bytes for each.
std::uint64_t most_result_vertices(std::uint64_t bytes_each);

/// Throws std::length_error, naming the limit, if there are more. Small counts cost nothing.
void check_result_size(std::uint64_t vertices, std::uint64_t bytes_each);

}  // namespace ndevm::detail
