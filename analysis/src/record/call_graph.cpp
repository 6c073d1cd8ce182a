#include "record/call_graph.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <map>

#include "ndevm/analysis/profile.hpp"
#include "record/source_lines.hpp"

namespace ndevm::analysis {
namespace {

/// A path with a smaller share of all instructions joins the function's main path. Otherwise the
/// number of paths could double with each call.
constexpr double kLeastShareOfAPath = 1e-5;

bool starts_with_any(std::string_view text, std::initializer_list<std::string_view> starts) {
  return std::ranges::any_of(starts, [&](auto start) { return text.starts_with(start); });
}

bool is_system_object(std::string_view object) {
  return starts_with_any(object.substr(object.rfind('/') + 1),
                         {"libc.so", "libc-", "libm.so", "libstdc++", "libc++", "libgcc_s", "ld-"});
}

bool is_library_name(std::string_view name) {
  // A program may bring its own.
  constexpr std::array<std::string_view, 7> allocator = {
      "malloc", "free", "calloc", "realloc", "memalign", "aligned_alloc", "posix_memalign"};
  return starts_with_any(name,
                         {"std::", "__", "operator new", "operator delete", "(below main)"}) ||
         std::ranges::count(allocator, name) > 0;
}

/// Debug information gives no scope to a function that is local to its file, as is any template
/// that takes a lambda. The file then tells whose it is.
Frame classified(Frame frame) {
  const bool is_standard = frame.file.find("/include/c++/") != std::string::npos;
  if (is_standard || is_library_name(frame.function) ||
      starts_with_any(frame.file, {"/usr/include/", "/usr/lib/"})) {
    const bool lacks_scope = is_standard && !is_library_name(frame.function);
    return {.function = (lacks_scope ? "std::" : "") + frame.function, .in_library = true};
  }
  if (frame.function == "operator()") {
    frame.function += " in " + std::filesystem::path(frame.file).filename().string();
  }
  return frame;
}

/// As in "std::__introsort_loop" or "std::vector::_M_realloc_insert".
bool is_inner_working(std::string_view name) {
  name = name.substr(0, name.find('<'));
  return name.starts_with('_') || name.find("::_") != std::string_view::npos ||
         name == "std::operator()" || name.starts_with("std::allocator");
}

/// Callers come first, and a call to an earlier function is a recursion. A function that spent
/// nothing only led to the measured code, and is left out.
std::vector<std::size_t> callers_first(const CallGraph& graph) {
  const std::size_t count = graph.functions.size();
  std::vector<bool> seen(count);
  std::vector<bool> is_called(count);
  for (std::size_t at = 0; at < count; ++at) {
    seen[at] = graph.functions[at].own.empty();
    if (seen[at]) continue;
    for (const CallGraph::Call& call : graph.functions[at].calls) is_called[call.callee] = true;
  }
  std::vector<std::size_t> order;
  for (const bool within_cycle : {false, true}) {
    for (std::size_t start = 0; start < count; ++start) {
      if (seen[start] || is_called[start] != within_cycle) continue;
      seen[start] = true;
      std::vector<std::pair<std::size_t, std::size_t>> open = {{start, 0}};
      while (!open.empty()) {
        auto& [function, calls_done] = open.back();
        const std::vector<CallGraph::Call>& calls = graph.functions[function].calls;
        if (calls_done == calls.size()) {
          order.push_back(function);
          open.pop_back();
        } else if (const std::size_t callee = calls[calls_done++].callee; !seen[callee]) {
          seen[callee] = true;
          open.emplace_back(callee, 0);
        }
      }
    }
  }
  std::ranges::reverse(order);
  return order;
}

class Unfolding {
 public:
  explicit Unfolding(const CallGraph& graph) : graph_(graph), ways_in_(graph.functions.size()) {
    std::map<std::string_view, std::map<std::uint64_t, double>> costs;
    for (const CallGraph::Function& function : graph.functions) {
      for (const auto& [address, cost] : function.own) least_ += cost * kLeastShareOfAPath;
      if (function.own.empty() || is_system_object(function.object)) continue;
      std::map<std::uint64_t, double>& wanted = costs[function.object];
      for (const auto& [address, cost] : function.own) wanted[address] += cost;
      for (const auto& call : function.calls) wanted[call.address] += call.instructions;
      wanted.erase(0);
    }
    for (const auto& [object, wanted] : costs) {
      lines_[object] = source_lines(std::string(object), wanted);
    }
    for (const std::size_t function : callers_first(graph)) place(function);
  }

  CallTree tree;

 private:
  /// A node of the tree, and what the calls from it cost.
  using Ways = std::map<std::size_t, double>;

  void place(std::size_t number) {
    const CallGraph::Function& function = graph_.functions[number];
    // After a quote come the depth of a recursion, or the callers, and after @ a version.
    const std::string_view name = function.name.substr(0, function.name.find_first_of("'@"));
    // An address is all that a stripped function has, and the next build moves it.
    const Frame symbol{.function = name.starts_with("0x") ? "(unnamed)" : short_function_name(name),
                       .in_library = is_system_object(function.object)};

    const Ways& ways = ways_in_[number];
    std::vector<std::pair<double, std::size_t>> shares;
    double sum = 0;
    for (const auto& [node, cost] : ways) sum += cost;
    for (const auto& [node, cost] : ways) shares.emplace_back(cost / sum, node);
    if (shares.empty()) shares.emplace_back(1, 0);
    std::ranges::sort(shares, std::greater());

    const auto spread = [&](std::uint64_t address, double cost, const auto& give) {
      const std::vector<Frame> frames = frames_at(function.object, address, symbol);
      double rest = cost;
      for (std::size_t at = 1; at < shares.size() && shares[at].first * cost >= least_; ++at) {
        give(enter(shares[at].second, frames, symbol.in_library), shares[at].first * cost);
        rest -= shares[at].first * cost;
      }
      give(enter(shares[0].second, frames, symbol.in_library), rest);
    };
    for (const auto& [address, cost] : by_line(function)) {
      spread(address, cost, [&](std::size_t node, double part) { tree.add(node, part); });
    }
    for (const CallGraph::Call& call : function.calls) {
      spread(call.address, call.instructions,
             [&](std::size_t node, double part) { ways_in_[call.callee][node] += part; });
    }
  }

  /// Its own instructions, with one address standing for each run of them on one line.
  std::vector<std::pair<std::uint64_t, double>> by_line(const CallGraph::Function& function) {
    const SourceLines& lines = lines_[function.object];
    std::vector<std::pair<std::uint64_t, double>> runs;
    auto last = lines.end();
    for (const auto& [address, cost] : function.own) {
      const auto found = lines.find(address);
      const bool goes_on = found == last || (found != lines.end() && last != lines.end() &&
                                             found->second == last->second);
      if (runs.empty() || !goes_on) runs.emplace_back(address, 0);
      runs.back().second += cost;
      last = found;
    }
    return runs;
  }

  std::vector<Frame> frames_at(std::string_view object, std::uint64_t address,
                               const Frame& symbol) {
    if (symbol.in_library) return {symbol};
    const SourceLines& lines = lines_[object];
    const auto found = lines.find(address);
    std::vector<Frame> frames = found == lines.end() ? std::vector{symbol} : found->second;
    frames.front().function = symbol.function;
    for (Frame& frame : frames) frame = classified(std::move(frame));
    return frames;
  }

  std::size_t enter(std::size_t node, const std::vector<Frame>& frames, bool in_system) {
    for (const Frame& frame : frames) {
      const Frame& caller = tree.nodes()[node].frame;
      const bool is_detail =
          in_system ? in_system_[node] : is_inner_working(frame.function) || frame == caller;
      if (frame.in_library && caller.in_library && is_detail) continue;
      node = tree.child(node, frame);
      in_system_.resize(tree.nodes().size(), in_system);
    }
    return node;
  }

  const CallGraph& graph_;
  double least_ = 0;
  std::map<std::string_view, SourceLines> lines_;
  /// By function.
  std::vector<Ways> ways_in_;
  /// By node: it is in one of the system's shared libraries.
  std::vector<bool> in_system_ = {false};
};

}  // namespace

CallTree unfold(const CallGraph& graph) { return std::move(Unfolding(graph).tree); }

}  // namespace ndevm::analysis
