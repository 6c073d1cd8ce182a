// Sizes inside names, such as BM_Sort/1024 and "./scan 10".
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ndevm::analysis {

struct NamedSizes {
  /// Zero for a name without a size.
  std::vector<double> sizes;
  /// If more than one number varies: a name with * for one of them, such as "BM_Fill/*/8".
  std::string doubtful;
};

/// Among names that differ only in their numbers, the size is the number that varies. A count
/// after "threads:" is a size only if nothing else varies.
NamedSizes sizes_in_names(const std::vector<std::string_view>& names);

/// Each name without the numbers that spell its row's size, so that a series shares one name.
std::vector<std::string> names_without_sizes(const std::vector<std::string_view>& names,
                                             const std::vector<double>& sizes);

}  // namespace ndevm::analysis
