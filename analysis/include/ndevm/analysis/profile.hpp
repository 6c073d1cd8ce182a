// Instructions by function, from the files that Valgrind's Callgrind writes.
//
//   const Profile profile = read_callgrind_file("callgrind.out.1");
//   sample.instructions = profile.instructions;
//   sample.functions = main_functions(profile);
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "ndevm/analysis/sample.hpp"

namespace ndevm::analysis {

struct Profile {
  std::uint64_t instructions = 0;
  /// By short name: a function's own instructions, and those of the C and C++ libraries that it
  /// called. To hear that memcpy takes longer helps nobody.
  FunctionCounts functions;
};

/// The parts of a file add up. Throws InputError, naming `file`, for one that is cut short or is
/// not Callgrind's.
Profile parse_callgrind(std::string_view text, std::string_view file);
Profile read_callgrind_file(const std::filesystem::path& path);

/// What a sample keeps: the functions with at least a thousandth of the instructions.
FunctionCounts main_functions(const Profile& profile);

/// A demangled name without what changes from one build to the next or makes it long: return type,
/// parameters, the marks of clones, and template arguments other than a lambda or a function.
std::string short_function_name(std::string_view name);

}  // namespace ndevm::analysis
