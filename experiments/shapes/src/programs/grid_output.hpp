// Results that an outside program writes as a .npy file on its input's grid.
#pragma once

#include "programs/case_files.hpp"

namespace ndevm::experiments {

/// The cells that are not zero.
Shape read_mask_output(const std::filesystem::path& path, const CaseFiles& files);

/// A shape for each value but zero, whatever the values and their integer type.
std::vector<Shape> read_label_output(const std::filesystem::path& path, const CaseFiles& files);

}  // namespace ndevm::experiments
