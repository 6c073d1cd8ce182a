#include "record/source_lines.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <mutex>
#include <sstream>

#include "ndevm/analysis/profile.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/run_to_end.hpp"
#include "ndevm/support/temporary_folder.hpp"

namespace ndevm::analysis {
namespace {

/// addr2line reads a large program for seconds, which a few rare addresses are not worth.
constexpr double kLeastShareToLookUp = 0.001;

struct KnownLines {
  SourceLines lines;  ///< Empty for an address that has none.
  bool is_without_lines = false;
};

/// Each address is printed, followed by two lines for each frame, from the innermost outward:
/// its function, and "file:line" with an optional " (discriminator 3)".
void read_addr2line(const std::string& output, SourceLines& lines) {
  std::istringstream text(output);
  std::vector<Frame>* frames = nullptr;
  for (std::string name, place; std::getline(text, name);) {
    if (name.starts_with("0x")) {
      frames = &lines[parse_number<std::uint64_t>(name.substr(2), 16).value_or(0)];
      frames->clear();
    } else if (std::getline(text, place) && frames != nullptr && !place.starts_with("??")) {
      const std::size_t colon = place.rfind(':');
      std::string_view number = std::string_view(place).substr(colon + 1);
      const std::uint32_t line = take_number<std::uint32_t>(number).value_or(0);
      // A symbol table alone can give a file's bare name, but never a line.
      if (line == 0 && !place.starts_with('/')) continue;
      const std::filesystem::path file = place.substr(0, colon);
      frames->insert(frames->begin(), {short_function_name(name), file.lexically_normal(), line});
    }
  }
}

void look_up(const std::string& object, const std::vector<std::uint64_t>& addresses,
             KnownLines& known) {
  const TemporaryFolder scratch;
  std::string questions;
  // Asked for the first time, GNU's addr2line calls an inlined static function by its host's name.
  for (const std::uint64_t address : addresses) questions += fmt::format("{0:x}\n{0:x}\n", address);
  write_scratch_file(scratch.path() / "addresses", questions);
  const Completion done = run_to_end(
      {.words = {"addr2line", "-a", "-f", "-i", "-C", "-e", object}, .hidden = {"DEBUGINFOD_"}},
      {.input = scratch.path() / "addresses", .time_limit = Seconds(120)});
  if (done.ok()) read_addr2line(done.out, known.lines);
  known.is_without_lines = !done.ok();
}

}  // namespace

SourceLines source_lines(const std::string& object, const std::map<std::uint64_t, double>& costs) {
  std::error_code error;
  const auto built = std::filesystem::last_write_time(object, error);
  if (error || find_on_path("addr2line").empty()) return {};
  static std::mutex turn;
  static std::map<std::pair<std::string, std::filesystem::file_time_type>, KnownLines> programs;
  const std::scoped_lock lock(turn);
  KnownLines& known = programs[{object, built}];

  std::vector<std::uint64_t> unknown;
  double all = 0;
  double at_unknown = 0;
  for (const auto& [address, cost] : costs) {
    all += cost;
    if (known.lines.contains(address)) continue;
    unknown.push_back(address);
    at_unknown += cost;
  }
  if (!known.is_without_lines && at_unknown > kLeastShareToLookUp * all) {
    look_up(object, unknown, known);
  }
  SourceLines wanted;
  for (const auto& [address, cost] : costs) {
    const auto found = known.lines.find(address);
    if (found != known.lines.end() && !found->second.empty()) wanted.insert(*found);
  }
  return wanted;
}

}  // namespace ndevm::analysis
