// Distinct names, in the order in which they were first seen.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

namespace ndevm::analysis {

class NameOrder {
 public:
  /// The position of `name`, which is appended if it is new.
  std::size_t rank(const std::string& name) {
    const auto [found, added] = ranks_.try_emplace(name, names_.size());
    if (added) names_.push_back(name);
    return found->second;
  }

  [[nodiscard]] bool contains(const std::string& name) const { return ranks_.contains(name); }
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

 private:
  std::vector<std::string> names_;
  std::unordered_map<std::string, std::size_t> ranks_;
};

}  // namespace ndevm::analysis
