// The answers of the engine's result types.
#pragma once

#include <cstdint>
#include <vector>

#include "ndevm/experiments/digest.hpp"
#include "ndevm/experiments/variant.hpp"
#include "ndevm/ndevm.hpp"

namespace ndevm::experiments {

/// The result of an operation from a grid to a mask: a byte for each cell, in the grid's order,
/// that is not 0 where filled.
struct CellMask {
  std::vector<std::uint8_t> cells;
};

void add_to(Digest& digest, const Measure& measure);
void add_to(Digest& digest, const Shape& shape);

/// The facts are `extreme_vertices` and `content`.
Answer answer_of(const Shape& shape);
/// In any order. The fact is `boxes`.
Answer answer_of(const BoxList& boxes);
/// In any order. The fact is `components`.
Answer answer_of(const Components& components);
/// The facts are `components` and `content`.
Answer answer_of(const LabelImage& image);
/// The fact is `content`.
Answer answer_of(const CellMask& mask);
/// In any order. The facts are `vertices`, `edges`, and in 2D `edge_length`.
Answer answer_of(const Boundary& boundary);

}  // namespace ndevm::experiments
