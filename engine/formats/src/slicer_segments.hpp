// The segments that 3D Slicer describes in the notes of a .seg.nrrd file.
#pragma once

#include "nrrd_header.hpp"

namespace ndevm::formats {

/// Slicer numbers segments within each layer, so one value may stand for several of them.
void check_labels_name_one_segment(const NrrdHeader& header, const ReadOptions& options);

/// The notes for a copy that has these sizes. With a `layer`, only its segments are kept. There are
/// none if the segments are of several layers, as their values may then clash.
std::vector<std::string> segment_notes(const NrrdHeader& header, std::optional<std::size_t> layer,
                                       const std::vector<std::size_t>& sizes);

}  // namespace ndevm::formats
