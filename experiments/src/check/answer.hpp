// What is kept of a result: a digest that does not depend on the order a variant lists things in.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "ndevm/experiments/variant.hpp"
#include "ndevm/ndevm.hpp"

namespace ndevm::experiments {

struct Answer {
  /// In vertices; a box counts as its 2^n corners.
  std::uint64_t output_size = 0;
  std::string digest;
  std::map<std::string, std::string> facts;
  /// The digest covers only the facts, because the result was of another kind.
  bool partial = false;
};

/// Content, then boundary content.
using Measures = std::array<Measure, 2>;

std::uint64_t digest_of(const Shape& shape);
/// Of a set of boxes, in any order.
std::uint64_t digest_of(const BoxList& boxes);
/// Modulo 2^64.
std::uint64_t box_content(const Box& box, int dimension);

Answer answer_of(const Shape& shape);
Answer answer_of(const Boundary& boundary);
Answer answer_of(const Components& components, const Shape& input);
Answer answer_of(const LabelledRuns& runs, const Shape& input);
Answer answer_of(const LabelImage& image);
Answer answer_of(const BoxLabels& labels);
Answer answer_of(const BoxList& boxes);
Answer answer_of(const BoxGraph& graph);
Answer answer_of(const std::vector<Section>& sections);
Answer answer_of(const std::vector<Couplet>& couplets);
Answer answer_of(const std::vector<Differences>& differences);
Answer answer_of(const std::vector<ShapePair>& pairs);
Answer answer_of(const Measures& measures);
Answer answer_of(const Measure& measure, const std::string& fact);
Answer answer_of(const Facts& facts);

/// How `answer` differs from `expected`, on all that both know; empty if they agree.
std::string disagreement(const Answer& answer, const Answer& expected);

}  // namespace ndevm::experiments
