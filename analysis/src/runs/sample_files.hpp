// Loading a run while writing its samples in another form, in the same pass.
#pragma once

#include <filesystem>

#include "runs/run.hpp"

namespace ndevm::analysis {

/// Writes `out`/samples.csv.
Run load_run_writing_csv(const std::filesystem::path& folder, const std::filesystem::path& out);

/// Makes `out` a run folder of its own, with manifest.json and samples.jsonl.gz.
Run load_run_publishing(const std::filesystem::path& folder, const std::filesystem::path& out);

}  // namespace ndevm::analysis
