// Checks of a result that need no second variant. Each returns what is violated, or nothing.
#pragma once

#include <string>

#include "check/answer.hpp"

namespace ndevm::experiments {

/// The components XOR back to the shape.
std::string violation(const Components& components, const Shape& shape);
/// Every extreme vertex is a boundary vertex, and elements refer to listed vertices.
std::string violation(const Boundary& boundary, const Shape& shape);

/// The boxes XOR back to the shape, and do not overlap.
std::string violation(const BoxList& boxes, const Shape& shape);
std::string violation(const BoxGraph& graph, const Shape& shape);
std::string violation(const LabelledRuns& runs, const Shape& shape);

/// The parts, put back at their positions on the first axis, XOR to the shape.
std::string violation(const std::vector<Section>& sections, const Shape& shape);
std::string violation(const std::vector<Couplet>& couplets, const Shape& shape);
std::string violation(const std::vector<Differences>& differences, const Shape& shape);

/// Cells beside a spread of vertices are filled exactly where the operands say.
std::string boolean_violation(const Shape& result, BooleanOperation operation, const Shape& left,
                              const Shape& right);
std::string union_violation(const Shape& result, const BoxList& boxes);

/// The image labels as many cells as the shape holds.
std::string cell_count_violation(const LabelImage& image, const Shape& shape);
/// Labelling the shape's runs finds as many components.
std::string count_violation(std::size_t components, const Shape& shape, Connectivity connectivity);

/// The content is that of the shape's compact boxes.
std::string content_violation(const Measure& measure, const Shape& shape);
/// The boundary content is the same with the axes in another order.
std::string boundary_content_violation(const Measure& measure, const Shape& shape);

/// Pairs are distinct, and their bounding boxes touch.
std::string collision_violation(const std::vector<ShapePair>& pairs, std::span<const Shape> shapes);

}  // namespace ndevm::experiments
