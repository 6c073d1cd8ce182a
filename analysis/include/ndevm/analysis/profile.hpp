// Instructions by function, call path and source line, from the files that Valgrind's Callgrind
// writes.
//
//   const Profile profile = read_callgrind_file("callgrind.out.1");
//   sample.instructions = profile.instructions;
//   sample.functions = main_functions(profile);
//   sample.calls = main_calls(profile);
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>

#include "ndevm/analysis/sample.hpp"

namespace ndevm::analysis {

struct Profile {
  std::uint64_t instructions = 0;
  /// By short name: a function's own instructions, and those of the C and C++ libraries that it
  /// called. To hear that memcpy takes longer helps nobody.
  FunctionCounts functions;
  /// The total of each event, by Callgrind's name for it, such as "Ir" or "D1mr".
  std::map<std::string, std::uint64_t> events;
  /// By program or shared library, and address: the instructions there. It needs --dump-instr=yes.
  std::map<std::string, std::map<std::uint64_t, std::uint64_t>> executed;
  CallTree calls;

  Profile& operator+=(const Profile& other);
};

/// The parts of a file add up. Throws InputError, naming `file`, for one that is cut short or is
/// not Callgrind's. If it was written with --dump-instr=yes, addr2line is asked for the lines and
/// the inlined functions, so the program must still be there.
Profile parse_callgrind(std::string_view text, std::string_view file);
Profile read_callgrind_file(const std::filesystem::path& path);

/// What a sample keeps, for one of so many iterations: whatever has at least a thousandth of the
/// instructions.
FunctionCounts main_functions(const Profile& profile, std::uint64_t iterations = 1);
CallTree main_calls(const Profile& profile, std::uint64_t iterations = 1);

/// A tree takes kilobytes, so only eight of a workload's inputs keep one, from its first to its
/// last.
bool keeps_calls(std::uint64_t index, std::uint64_t inputs);

/// A demangled name without what changes from one build to the next or makes it long: return type,
/// parameters, the marks of clones, and template arguments other than a lambda or a function.
std::string short_function_name(std::string_view name);

}  // namespace ndevm::analysis
