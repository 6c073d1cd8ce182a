// A report in about one screen.
#pragma once

#include <string>
#include <vector>

#include "documents/table.hpp"
#include "documents/words.hpp"

namespace ndevm::analysis {

/// The `opening` tables, and as much of the others as the verdicts and cautions leave room for.
std::string terminal_summary(const std::vector<Table>& opening, std::vector<Table> tables,
                             const std::vector<Finding>& verdicts,
                             const std::vector<Finding>& cautions);

}  // namespace ndevm::analysis
