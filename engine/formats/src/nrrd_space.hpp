// What a NRRD header says of its axes: where they lie, and which of them are not space.
#pragma once

#include "grid_readers.hpp"
#include "nrrd_header.hpp"

namespace ndevm::formats {

/// The signs that turn a vector of this `space` into RAS, and back. A space that is not named
/// after the patient is taken as LPS, as ITK and 3D Slicer take it.
WorldVector nrrd_space_signs(const std::string& space);

/// Whether `keep_nrrd_space` is sure to leave the cells and their axes as they are.
bool keeps_nrrd_axes(const NrrdHeader& header, const ReadOptions& options);

/// Gives the grid its geometry, and settles the axes that are not space.
void keep_nrrd_space(Grid& grid, const NrrdHeader& header, const Source& source);

}  // namespace ndevm::formats
