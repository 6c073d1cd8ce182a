#include "subjects/machine_code.hpp"

#include <fmt/format.h>

#include <regex>
#include <sstream>
#include <utility>

#include "ndevm/support/number.hpp"
#include "ndevm/support/run_to_end.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::experiments {
namespace {

constexpr std::uint64_t million = 1'000'000;
/// In a million: half of the least rise that the gate calls a change.
constexpr std::uint64_t least_share_kept = 500;
/// To disassemble this many bytes takes about as long as to start objdump again.
constexpr std::uint64_t longest_gap = 32 << 10;
constexpr std::uint64_t longest_instruction = 16;

/// By address.
using Executions = std::map<std::uint64_t, std::uint64_t>;

void add_stretch(const std::string& file, const Executions& stretch,
                 analysis::MachineCode& counts) {
  const Completion listing = run_to_end(
      {.words = {"objdump", "--disassemble", "--no-show-raw-insn",
                 fmt::format("--start-address={}", stretch.begin()->first),
                 fmt::format("--stop-address={}", stretch.rbegin()->first + longest_instruction),
                 "--", file}});
  std::istringstream lines(listing.out);
  for (std::string line; std::getline(lines, line);) {
    const std::size_t colon = line.find(":\t");
    if (colon == std::string::npos) continue;
    const auto address =
        parse_number<std::uint64_t>(trim(std::string_view(line).substr(0, colon)), 16);
    if (!address || !stretch.contains(*address)) continue;
    counts[without_addresses(line.substr(colon + 2))] += stretch.at(*address);
  }
}

}  // namespace

std::string without_addresses(const std::string& instruction) {
  // A comment or a branch's target; a constant as long as an address; any other but a constant.
  static const std::regex place(R"(\s(#|//).*|\b[0-9a-f]+ <.*|\$0x[0-9a-f]{5,}|([^$])0x[0-9a-f]+)");
  static const std::regex sign(R"(-(?=\())");
  static const std::regex spaces(R"(\s+)");
  const std::string bare =
      std::regex_replace(std::regex_replace(instruction, place, "$2"), sign, "");
  return std::string(trim(std::regex_replace(bare, spaces, " ")));
}

analysis::MachineCode machine_code_of(const analysis::Profile& profile) {
  if (profile.instructions == 0 || find_on_path("objdump").empty()) return {};
  analysis::MachineCode counts;
  for (const auto& [file, executions] : profile.executed) {
    Executions stretch;
    for (const auto& [address, count] : executions) {
      if (count <= 1 + profile.instructions / million) continue;
      if (!stretch.empty() && address - stretch.rbegin()->first > longest_gap) {
        add_stretch(file, std::exchange(stretch, {}), counts);
      }
      stretch.emplace(address, count);
    }
    if (!stretch.empty()) add_stretch(file, stretch, counts);
  }
  analysis::MachineCode shares;
  std::uint64_t read = 0;
  for (const auto& [text, count] : counts) {
    read += count;
    const std::uint64_t share = count * million / profile.instructions;
    const bool is_padding = text.find("nop") != std::string::npos || text == "xchg %ax,%ax";
    if (share >= least_share_kept && !is_padding) shares[text] = share;
  }
  return read < profile.instructions - profile.instructions / 10 ? analysis::MachineCode() : shares;
}

}  // namespace ndevm::experiments
