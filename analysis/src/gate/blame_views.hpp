// Where a regressed case rose: as a table, a call path, JSON, and a page of flame graphs.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "documents/table.hpp"
#include "gate/call_changes.hpp"

namespace ndevm::analysis {

Table functions_table(const CaseVerdict& of, const CallChanges& changes);

/// Of the function that rose most, a line for each call. They are indented, which makes them code
/// in Markdown. Empty if the runs do not tell.
std::string call_path_lines(const CaseVerdict& of, const CallChanges& changes);

nlohmann::ordered_json functions_json(const CaseVerdict& of, const CallChanges& changes);

/// Fills in the outcome's `profiles` and `page`.
void add_profiles(const RunVerdict& result, const Run& before, const Run& after,
                  const std::string& tally, GateOutcome& outcome);

}  // namespace ndevm::analysis
