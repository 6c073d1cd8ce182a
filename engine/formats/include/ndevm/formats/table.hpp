#pragma once

#include "ndevm/support/table.hpp"

namespace ndevm::formats {

using Table = TextTable;
using ndevm::read_table;

}  // namespace ndevm::formats
