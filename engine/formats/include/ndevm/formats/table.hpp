#pragma once

#include "ndevm/support/table.hpp"

namespace ndevm::formats {

struct Table : TextTable {
  [[nodiscard]] static std::vector<std::string> warnings() { return {}; }
};
inline Table read_table(const std::filesystem::path& path) { return {ndevm::read_table(path)}; }

}  // namespace ndevm::formats
