// Reads Callgrind's format: https://valgrind.org/docs/manual/cl-format.html
#include "ndevm/analysis/profile.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>

#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::uint64_t kLeastShareKept = 1000;

bool is_library_function(std::string_view name, std::string_view object) {
  constexpr std::array<std::string_view, 7> objects = {
      "libc.so", "libc-", "libm.so", "libstdc++", "libc++", "libgcc_s", "ld-"};
  constexpr std::array<std::string_view, 4> scopes = {"std::", "__gnu_cxx::", "operator new",
                                                      "operator delete"};
  // A program may bring its own.
  constexpr std::array<std::string_view, 7> allocator = {
      "malloc", "free", "calloc", "realloc", "memalign", "aligned_alloc", "posix_memalign"};
  const std::string_view file = object.substr(object.rfind('/') + 1);
  return std::ranges::any_of(objects, [&](auto start) { return file.starts_with(start); }) ||
         std::ranges::any_of(scopes, [&](auto start) { return name.starts_with(start); }) ||
         std::ranges::count(allocator, name) > 0;
}

struct CalledFunction {
  std::string name;  // The short one.
  bool in_library = false;
  double own = 0;
  // With all that their calls cost. In the file's order, so that sums round alike in every run.
  std::vector<std::pair<const CalledFunction*, double>> callers;
};

/// By full name.
using CallGraph = std::map<std::string, CalledFunction, std::less<>>;

/// Passes a library function's instructions up to the program's functions that led to it, in
/// proportion to what their calls cost.
class LibraryCharges {
 public:
  using Shares = std::map<std::string_view, double>;

  const Shares& payers_of(const CalledFunction& function) {
    // A function that is still being worked out has no payers, so a cycle adds nothing.
    Shares& known = payers_[&function];
    if (!known.empty() || !open_.insert(&function).second) return known;
    Shares shares;
    double sum = 0;
    if (function.in_library) {
      for (const auto& [caller, cost] : function.callers) {
        for (const auto& [name, share] : payers_of(*caller)) {
          shares[name] += share * cost;
          sum += share * cost;
        }
      }
    }
    for (auto& [name, share] : shares) share /= sum;
    if (shares.empty() && (!function.in_library || function.callers.empty())) {
      shares[function.name] = 1;
    }
    // One that only the cycle calls stays unknown, and is asked again once the cycle is settled.
    open_.erase(&function);
    return known = std::move(shares);
  }

 private:
  std::map<const CalledFunction*, Shares> payers_;
  std::set<const CalledFunction*> open_;
};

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
      current_ = &function_named(value);
      current_->in_library = is_library_function(current_->name, object_);
    } else if (key == "cfn") {
      callee_ = &function_named(value);
    } else if (key == "ob" || key == "cob") {
      const std::string_view object = expand(value, object_names_);
      if (key == "ob") object_ = object;
    } else if (key == "calls") {
      call_follows_ = true;
    } else if (key == "positions") {
      for (positions_ = 0; !take_word(value).empty();) ++positions_;
    } else if (key == "events") {
      if (take_word(value) != "Ir") fail("the first event is not Ir, the instructions");
      ends_with_totals_ = false;
    } else if (key == "totals") {
      total_ += count_in(take_word(value));
      ends_with_totals_ = true;
    }
  }

  Profile finish() const {
    if (!ends_with_totals_) fail("Callgrind's file is cut short: it has no totals");
    LibraryCharges charges;
    std::map<std::string_view, double> sums;
    for (const auto& [full_name, function] : graph_) {
      if (function.own == 0) continue;
      const LibraryCharges::Shares& payers = charges.payers_of(function);
      for (const auto& [name, share] : payers) sums[name] += share * function.own;
      if (payers.empty()) sums[function.name] += function.own;
    }
    Profile profile{.instructions = total_};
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
    const auto count = parse_number<std::uint64_t>(word);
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

  CalledFunction& function_named(std::string_view value) {
    std::string_view name = expand(value, function_names_);
    // After a quote come the depth of a recursion, or the callers.
    name = name.substr(0, name.find('\''));
    if (const auto found = graph_.find(name); found != graph_.end()) return found->second;
    // An address is all that a stripped function has, and the next build moves it.
    CalledFunction function{name.starts_with("0x") ? "(unnamed)" : short_function_name(name)};
    return graph_.emplace(name, std::move(function)).first->second;
  }

  void read_cost(std::string_view line) {
    if (current_ == nullptr || (call_follows_ && callee_ == nullptr)) {
      fail("a cost belongs to no function");
    }
    for (int position = 0; position < positions_; ++position) take_word(line);
    const auto cost = static_cast<double>(count_in(take_word(line)));
    if (!std::exchange(call_follows_, false)) {
      current_->own += cost;
    } else if (cost > 0) {
      callee_->callers.emplace_back(current_, cost);
    }
  }

  std::string_view file_;
  std::size_t line_number_ = 0;
  int positions_ = 1;
  NameTable function_names_;
  NameTable object_names_;
  std::string_view object_;
  CallGraph graph_;
  CalledFunction* current_ = nullptr;
  CalledFunction* callee_ = nullptr;
  bool call_follows_ = false;
  std::uint64_t total_ = 0;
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

FunctionCounts main_functions(const Profile& profile) {
  FunctionCounts kept = profile.functions;
  std::erase_if(kept, [&](const auto& function) {
    return function.second * kLeastShareKept < profile.instructions;
  });
  return kept;
}

}  // namespace ndevm::analysis
