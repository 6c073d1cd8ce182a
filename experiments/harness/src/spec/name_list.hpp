// Distinct names that keep their order, and are found without a search through all of them.
#pragma once

#include <string>
#include <unordered_set>
#include <vector>

namespace ndevm::experiments {

class NameList {
 public:
  NameList() = default;
  explicit NameList(const std::vector<std::string>& names) {
    for (const std::string& name : names) add(name);
  }

  /// False if it is there already.
  bool add(const std::string& name) {
    const bool is_new = known_.insert(name).second;
    if (is_new) in_order_.push_back(name);
    return is_new;
  }

  [[nodiscard]] bool contains(const std::string& name) const { return known_.contains(name); }
  [[nodiscard]] bool empty() const { return in_order_.empty(); }
  [[nodiscard]] const std::vector<std::string>& in_order() const { return in_order_; }

 private:
  std::vector<std::string> in_order_;
  std::unordered_set<std::string> known_;
};

}  // namespace ndevm::experiments
