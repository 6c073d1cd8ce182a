// From the patterns in a spec's `files` to the names that workers and manifests get.
#pragma once

#include "spec/spec.hpp"

namespace ndevm::experiments {

/// Replaces each pattern by the files under `data` that it matches. Throws InputError, naming
/// `spec_file`, if there are none.
///
/// `resumed` is the spec in the manifest of the run that goes on, or null. Its workloads keep their
/// files, so that no shape changes its index. Returns a note for each that thereby leaves some out.
std::vector<std::string> expand_patterns(Spec& spec, const std::filesystem::path& spec_file,
                                         const std::filesystem::path& data,
                                         const Spec* resumed = nullptr);

bool has_patterns(const Spec& spec);

}  // namespace ndevm::experiments
