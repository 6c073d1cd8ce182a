#include "spec/value_lists.hpp"

#include <fmt/format.h>

#include <set>

namespace ndevm::experiments {

std::vector<Field> listed_values(const Field& field) {
  field.allow_keys({"values"});
  const Field list = field.require("values");
  if (list.json().size() > max_combinations) {
    list.fail(fmt::format("has more than {} values", max_combinations));
  }
  std::vector<Field> values = list.items();
  std::set<nlohmann::json> seen;
  for (const Field& value : values) {
    if (!seen.insert(value.json()).second) value.fail("is listed twice");
  }
  return values;
}

std::vector<std::vector<std::size_t>> combinations(const Field& field,
                                                   const std::vector<std::size_t>& sizes) {
  std::size_t count = 1;
  for (const std::size_t size : sizes) {
    count *= size;
    if (count > max_combinations) {
      field.fail(fmt::format("has more than {} combinations of values", max_combinations));
    }
  }
  std::vector<std::vector<std::size_t>> all(count, sizes);
  for (std::size_t number = 0; number < count; ++number) {
    std::size_t rest = number;
    for (std::size_t list = sizes.size(); list-- > 0; rest /= sizes[list]) {
      all[number][list] = rest % sizes[list];
    }
  }
  return all;
}

}  // namespace ndevm::experiments
