// The difference between the call trees of one case in two runs.
#pragma once

#include <string>
#include <vector>

#include "ndevm/analysis/call_tree.hpp"
#include "ndevm/analysis/verdicts.hpp"

namespace ndevm::analysis {

class CallChanges {
 public:
  /// Sums the trees of the inputs that are the same in both runs, and have one in both.
  CallChanges(const Run& base_run, const Run& new_run, const CaseVerdict& of);

  bool empty() const { return inputs == 0; }

  /// The path on which `function` rose most, from the outermost of the user's functions, and on
  /// into the libraries that it pays for. It is at the line that rose most. Lines are the new
  /// run's. Empty if it did not rise on these inputs.
  std::vector<Frame> path_of_rise(const std::string& function) const;

  std::size_t inputs = 0;
  CallTree base;
  CallTree candidate;
  /// Both together, without lines, which an edit moves. These two trees have the same nodes.
  CallTree was;
  CallTree is;

 private:
  /// For each node of `base` and of `candidate`, its node in `was` and `is`.
  std::vector<std::size_t> base_places_;
  std::vector<std::size_t> new_places_;
};

/// As in "src/rank.cpp:12", from the current folder if it lies below that. Empty without a line.
std::string source_of(const Frame& frame);

}  // namespace ndevm::analysis
