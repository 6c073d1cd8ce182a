#include <fmt/format.h>

#include <cmath>

#include "ndevm/support/error.hpp"
#include "programs/program_answer.hpp"
#include "programs/program_output.hpp"

namespace ndevm::experiments {
namespace {

/// A whole one stays whole, so that a program can compare it with integer cells as they are.
nlohmann::ordered_json threshold_json(Threshold threshold) {
  if (!threshold) return nullptr;
  if (std::abs(*threshold) < 0x1p63L && *threshold == std::floor(*threshold)) {
    return static_cast<std::int64_t>(*threshold);
  }
  return static_cast<double>(*threshold);
}

class OutsideSubject final : public Subject {
 public:
  OutsideSubject(const Algorithm& algorithm, Input& input, OutsideProgram& program)
      : algorithm_(algorithm),
        operation_(*find_operation(algorithm.operation)),
        options_(options_of(algorithm)),
        input_(input),
        files_(input, operation_.operands, input_form_of(algorithm)),
        program_(program) {}

  // The inputs are written anew, because a program may change them.
  Reply time() override {
    output_ = program_.scratch() / output_file_name(operation_, files_);
    remove_all(output_);
    nlohmann::ordered_json request{{"operation", operation_.name},
                                   {"options", options_in_full(algorithm_)},
                                   {"dimension", input_.dimension()},
                                   {"inputs", files_.write(program_.scratch())},
                                   {"output", output_.string()}};
    if (files_.is_grid()) request["threshold"] = threshold_json(input_.threshold());
    const std::string line = program_.ask(request);
    try {
      answer_ = parse_program_answer(line);
    } catch (const InputError& error) {
      program_.fail(StepStatus::crash, fmt::format("wrote {}, which is no answer: {}",
                                                   quoted_words(line), error.what()));
    }
    const auto time = static_cast<double>(answer_.time_ns);
    return {.value = time, .disturbed_time = std::round(time * program_.lost_share())};
  }

  Reply check(bool alone) override {
    Reply reply{.answer = operation_.answer(answer_.facts, input_), .counters = answer_.counters};
    if (exists(output_)) check_output(reply);
    if (reply.message.empty() && alone) {
      reply.message = difference_from_default_variant(*reply.answer);
    }
    return reply;
  }

 private:
  /// Puts the whole result's answer in place of that of the stated facts, which it must bear out.
  void check_output(Reply& reply) const {
    try {
      const std::any result = read_program_output(output_, operation_, options_, files_);
      const Answer stated = std::exchange(*reply.answer, operation_.answer(result, input_));
      reply.message = operation_.violation(result, input_, options_);
      if (const std::string difference = disagreement(stated, *reply.answer); !difference.empty()) {
        reply.message = "its facts differ from its output: " + difference;
      }
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::exception& error) {
      std::string cause = error.what();
      // The folder's name changes with every start.
      const std::string folder = output_.parent_path() / "";
      if (cause.starts_with(folder)) cause.erase(0, folder.size());
      reply.message = "its output is no result: " + cause;
    }
  }

  /// Invariants alone would let a program pass that, say, gives all cells one label.
  [[nodiscard]] std::string difference_from_default_variant(const Answer& answer) const {
    if (operation_.variants.empty() || (answer.partial && answer.facts.empty())) return {};
    const OwnVariant& variant = operation_.variants.front();
    if (!variant.knows(options_.connectivity)) return {};
    const std::unique_ptr<Call> expected = variant.prepare(input_, options_);
    expected->run();
    const std::string difference =
        disagreement(answer, operation_.answer(expected->take_result(), input_));
    if (difference.empty()) return {};
    return fmt::format("differs from the {} variant: {}", variant.name, difference);
  }

  const Algorithm& algorithm_;
  const Operation& operation_;
  Options options_;
  Input& input_;
  CaseFiles files_;
  OutsideProgram& program_;
  std::filesystem::path output_;
  ProgramAnswer answer_;
};

}  // namespace

std::unique_ptr<Subject> outside_subject(const Algorithm& algorithm, Input& input,
                                         OutsideProgram& program) {
  return std::make_unique<OutsideSubject>(algorithm, input, program);
}

}  // namespace ndevm::experiments
