// A report in about one screen.
#pragma once

#include <string>
#include <vector>

#include "documents/table.hpp"
#include "documents/words.hpp"

namespace ndevm::analysis {

/// As much of the tables as the verdicts and cautions leave room for, the first table first.
std::string terminal_summary(const std::vector<Finding>& verdicts,
                             const std::vector<Finding>& cautions, std::vector<Table> tables);

}  // namespace ndevm::analysis
