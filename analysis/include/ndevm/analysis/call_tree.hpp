// Instructions by call path and source line.
#pragma once

#include <cstddef>
#include <cstdint>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

namespace ndevm::analysis {

/// A function, inlined or not, at one of its lines.
struct Frame {
  std::string function;  ///< As `short_function_name` gives it.
  /// Empty, and 0, in a library or without debug information.
  std::string file;
  std::uint32_t line = 0;
  /// It is not the user's own code, and its caller pays for it.
  bool in_library = false;

  bool operator==(const Frame&) const = default;
};

class CallTree {
 public:
  struct Node {
    Frame frame;
    std::size_t parent = 0;
    double own = 0;  ///< Instructions, without those of its children.
    std::vector<std::size_t> children;

    bool operator==(const Node&) const = default;
  };

  /// The first is a root without a name, and each comes after its parent.
  const std::vector<Node>& nodes() const { return nodes_; }
  bool empty() const { return nodes_.size() == 1; }

  /// The position of that child, which is made if need be.
  std::size_t child(std::size_t parent, const Frame& frame);
  void add(std::size_t node, double instructions) { nodes_[node].own += instructions; }
  CallTree& operator+=(const CallTree& other);

  /// For each node, its instructions with those of all below it.
  std::vector<double> totals() const;
  /// For each node, the nearest of the user's own at or above it, or else the outermost.
  std::vector<std::size_t> payers() const;

  bool operator==(const CallTree&) const = default;

 private:
  std::vector<Node> nodes_ = std::vector<Node>(1);
};

/// A sample's `calls`: a list of `names` and a list of `nodes`. A node is [parent, instructions,
/// function, file, line], or only the first three in a library. `function` and `file` are positions
/// in `names`, from 0. `parent` counts nodes from 1, and is 0 for none. `from_json` throws
/// InputError with the cause.
void to_json(nlohmann::json& json, const CallTree& tree);
void from_json(const nlohmann::json& json, CallTree& tree);

/// For callgrind_annotate and KCachegrind. Each call counts as one, since a tree has no counts.
std::string to_callgrind(const CallTree& tree, const std::string& title);

}  // namespace ndevm::analysis
