// Refusing a result before memory is taken for it.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <string>
#include <vector>

namespace ndevm::detail {

/// A result's vertices or boxes, or the corners of a shape that an operation has to hold.
enum class Counted { vertices, boxes, corners };

/// How many items a result may have, if making it takes so many bytes for each.
std::uint64_t most_result_items(std::uint64_t bytes_each);

/// Throws std::length_error, naming the limit, if there are more. Small counts cost nothing.
void check_result_size(std::uint64_t count, std::uint64_t bytes_each,
                       Counted counted = Counted::vertices);

/// The files that may limit a process's memory, from its `cgroup` and `mountinfo` under /proc.
std::vector<std::string> control_group_limit_files(std::istream& groups, std::istream& mounts);

}  // namespace ndevm::detail
