// The file that an outside program wrote, as the result that a compiled variant would return.
#pragma once

#include "programs/case_files.hpp"

namespace ndevm::experiments {

/// "result.npy" or "result.json".
std::string output_file_name(const Operation& operation, const CaseFiles& files);

/// Throws, with the place and the cause, if the file holds no result of the operation.
std::any read_program_output(const std::filesystem::path& path, const Operation& operation,
                             const Options& options, const CaseFiles& files);

}  // namespace ndevm::experiments
