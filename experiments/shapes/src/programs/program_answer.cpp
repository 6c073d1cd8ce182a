#include "programs/program_answer.hpp"

#include <cmath>
#include <limits>

#include "ndevm/analysis/sample.hpp"
#include "ndevm/support/field.hpp"
#include "ndevm/support/json.hpp"

namespace ndevm::experiments {
namespace {

/// 62, 62.0 and "62" are one fact.
std::string fact_text(const Field& fact) {
  const nlohmann::json& value = fact.json();
  if (value.is_number_float() && std::abs(fact.number()) <= 0x1p53 &&
      fact.number() == std::floor(fact.number())) {
    return std::to_string(value.get<std::int64_t>());
  }
  if (!value.is_number() && !value.is_string()) fact.fail("must be a number or text");
  return fact.display();
}

}  // namespace

ProgramAnswer parse_program_answer(std::string_view line) {
  const nlohmann::json document = parse_json(line, "the answer");
  const Field root(document);
  root.allow_keys({"time_ns", "facts", "counters", "unsupported"});
  if (const auto why = root.find("unsupported")) throw Unsupported(why->text());

  ProgramAnswer answer;
  const Field time = root.require("time_ns");
  if (time.number() <= 0 || time.number() > 0x1p53) time.fail("must be above 0, up to 2^53");
  answer.time_ns = std::max(1LL, std::llround(time.number()));
  for (const auto& [name, fact] : root.members_of("facts")) {
    answer.facts.values[name] = fact_text(fact);
  }
  for (const auto& [name, count] : root.members_of("counters")) {
    const std::string problem = analysis::counter_name_problem(name);
    if (!problem.empty()) root.fail(problem);
    answer.counters[name] = count.whole(0, std::numeric_limits<std::uint64_t>::max());
  }
  return answer;
}

}  // namespace ndevm::experiments
