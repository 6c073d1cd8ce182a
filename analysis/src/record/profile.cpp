// Reads Callgrind's format: https://valgrind.org/docs/manual/cl-format.html
#include "ndevm/analysis/profile.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/text.hpp"
#include "record/call_graph.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::uint64_t kLeastShareKept = 1000;
constexpr std::uint64_t kInputsWithCalls = 8;

std::string_view take_word(std::string_view& line) {
  line = trim(line);
  const std::string_view word = line.substr(0, line.find(' '));
  line.remove_prefix(word.size());
  return word;
}

class CallgrindReader {
 public:
  explicit CallgrindReader(std::string_view file) : file_(file) {}

  void read_line(std::string_view line) {
    ++line_number_;
    if (line.empty() || line[0] == '#') return;
    if (std::string_view("0123456789+-*").find(line[0]) != std::string_view::npos) {
      return read_cost(line);
    }
    const std::size_t split = line.find_first_of("=:");
    if (split == std::string_view::npos) fail("not in Callgrind's format");
    const std::string_view key = line.substr(0, split);
    std::string_view value = line.substr(split + 1);
    if (key == "fn") {
      current_ = function_named(object_, value);
    } else if (key == "cfn") {
      callee_ = function_named(callee_object_.value_or(object_), value);
    } else if (key == "ob") {
      object_ = expand(value, object_names_);
    } else if (key == "cob") {
      callee_object_ = expand(value, object_names_);
    } else if (key == "calls") {
      call_follows_ = true;
      callee_object_.reset();
    } else if (key == "positions") {
      has_addresses_ = trim(value).starts_with("instr");
      for (positions_ = 0; !take_word(value).empty();) ++positions_;
    } else if (key == "events") {
      for (events_.clear(); !trim(value).empty();) events_.emplace_back(take_word(value));
      if (events_.empty() || events_[0] != "Ir")
        fail("the first event is not Ir, the instructions");
      ends_with_totals_ = false;
    } else if (key == "totals") {
      for (const std::string& event : events_) totals_[event] += count_in(take_word(value));
      ends_with_totals_ = !events_.empty();
    }
  }

  Profile finish() const {
    if (!ends_with_totals_) fail("Callgrind's file is cut short: it has no totals");
    Profile profile{.instructions = totals_.at("Ir"), .events = totals_, .calls = unfold(graph_)};
    for (const CallGraph::Function& function : graph_.functions) {
      if (!has_addresses_ || function.own.empty()) continue;
      auto& executed = profile.executed[std::string(function.object)];
      for (const auto& [address, cost] : function.own) executed[address] += std::llround(cost);
    }
    const std::vector<CallTree::Node>& nodes = profile.calls.nodes();
    const std::vector<std::size_t> payers = profile.calls.payers();
    std::map<std::string_view, double> sums;
    for (std::size_t at = 1; at < nodes.size(); ++at) {
      sums[nodes[payers[at]].frame.function] += nodes[at].own;
    }
    for (const auto& [name, sum] : sums) {
      if (sum >= 0.5) profile.functions.emplace(name, std::llround(sum));
    }
    return profile;
  }

 private:
  using NameTable = std::map<std::string_view, std::string_view>;

  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{}: line {}: {}", file_, line_number_, cause));
  }

  std::uint64_t count_in(std::string_view word) const {
    if (word.empty()) return 0;
    const auto count = word.starts_with("0x") ? parse_number<std::uint64_t>(word.substr(2), 16)
                                              : parse_number<std::uint64_t>(word);
    if (!count) fail("expected a count, not " + excerpt(word));
    return *count;
  }

  /// "(7) name" gives a name its number, and "(7)" stands for it afterwards.
  std::string_view expand(std::string_view value, NameTable& names) const {
    const std::size_t end = value.find_first_not_of("0123456789", 1);
    if (!value.starts_with('(') || end == std::string_view::npos || value[end] != ')') return value;
    const std::string_view number = value.substr(0, end + 1);
    if (const std::string_view name = trim(value.substr(end + 1)); !name.empty()) {
      return names[number] = name;
    }
    if (!names.contains(number)) fail(fmt::format("{} has not been named", number));
    return names[number];
  }

  std::size_t function_named(std::string_view object, std::string_view value) {
    const std::string_view name = expand(value, function_names_);
    const auto [found, is_new] = numbers_.emplace(std::pair(object, name), numbers_.size());
    if (is_new) graph_.functions.push_back({.object = object, .name = name});
    return found->second;
  }

  /// An address is whole, or a step from that of the last cost, or "*" for the same.
  void move_to(std::string_view address) {
    if (address.starts_with('+')) {
      address_ += count_in(address.substr(1));
    } else if (address.starts_with('-')) {
      address_ -= count_in(address.substr(1));
    } else if (address != "*") {
      address_ = count_in(address);
    }
  }

  void read_cost(std::string_view line) {
    if (!current_ || (call_follows_ && !callee_)) fail("a cost belongs to no function");
    for (int position = 0; position < positions_; ++position) {
      const std::string_view word = take_word(line);
      if (position == 0 && has_addresses_) move_to(word);
    }
    const auto cost = static_cast<double>(count_in(take_word(line)));
    const bool is_call = std::exchange(call_follows_, false);
    if (cost == 0) return;
    CallGraph::Function& function = graph_.functions[*current_];
    if (is_call) {
      function.calls.push_back({*callee_, address_, cost});
    } else {
      function.own.emplace_back(address_, cost);
    }
  }

  std::string_view file_;
  std::size_t line_number_ = 0;
  int positions_ = 1;
  NameTable function_names_;
  NameTable object_names_;
  std::string_view object_;
  /// It holds for one call.
  std::optional<std::string_view> callee_object_;
  CallGraph graph_;
  /// By object and name.
  std::map<std::pair<std::string_view, std::string_view>, std::size_t> numbers_;
  std::optional<std::size_t> current_;
  std::optional<std::size_t> callee_;
  bool call_follows_ = false;
  bool has_addresses_ = false;
  std::uint64_t address_ = 0;
  std::vector<std::string> events_;
  std::map<std::string, std::uint64_t> totals_;
  bool ends_with_totals_ = false;
};

}  // namespace

Profile parse_callgrind(std::string_view text, std::string_view file) {
  CallgrindReader reader(file);
  while (!text.empty()) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    reader.read_line(trim(text.substr(0, end)));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return reader.finish();
}

Profile read_callgrind_file(const std::filesystem::path& path) {
  return parse_callgrind(read_file(path), path.string());
}

Profile& Profile::operator+=(const Profile& other) {
  instructions += other.instructions;
  for (const auto& [name, count] : other.functions) functions[name] += count;
  for (const auto& [name, count] : other.events) events[name] += count;
  for (const auto& [object, counts] : other.executed) {
    for (const auto& [address, count] : counts) executed[object][address] += count;
  }
  calls += other.calls;
  return *this;
}

FunctionCounts main_functions(const Profile& profile, std::uint64_t iterations) {
  FunctionCounts kept;
  for (const auto& [name, count] : profile.functions) {
    const std::uint64_t each = (count + iterations / 2) / iterations;
    if (each != 0 && count * kLeastShareKept >= profile.instructions) kept[name] = each;
  }
  return kept;
}

CallTree main_calls(const Profile& profile, std::uint64_t iterations) {
  const std::vector<CallTree::Node>& nodes = profile.calls.nodes();
  const std::vector<double> totals = profile.calls.totals();
  const double least = totals[0] / kLeastShareKept;
  std::map<std::pair<std::size_t, std::string_view>, double> of_all_lines;
  for (std::size_t at = 1; at < nodes.size(); ++at) {
    of_all_lines[{nodes[at].parent, nodes[at].frame.function}] += totals[at];
  }
  // A small function joins its caller, and the small lines of a large one become its line 0.
  CallTree kept;
  std::vector<std::size_t> places(nodes.size());
  for (std::size_t at = 1; at < nodes.size(); ++at) {
    Frame frame = nodes[at].frame;
    const std::size_t parent = nodes[at].parent;
    places[at] = places[parent];
    if (totals[parent] >= least && of_all_lines[{parent, frame.function}] >= least) {
      if (totals[at] < least) frame.line = 0;
      places[at] = kept.child(places[parent], frame);
    }
    if (places[at] != 0) kept.add(places[at], nodes[at].own / static_cast<double>(iterations));
  }
  // An iteration may be only a few instructions, so tenths are kept.
  CallTree rounded;
  for (std::size_t at = 1; at < kept.nodes().size(); ++at) {
    const CallTree::Node& node = kept.nodes()[at];
    rounded.add(rounded.child(node.parent, node.frame), std::round(node.own * 10) / 10);
  }
  return rounded;
}

bool keeps_calls(std::uint64_t index, std::uint64_t inputs) {
  for (std::uint64_t kept = 0; kept < kInputsWithCalls; ++kept) {
    if (index == kept * (inputs - 1) / (kInputsWithCalls - 1)) return true;
  }
  return false;
}

}  // namespace ndevm::analysis
