#include "subjects/copies.hpp"
#include "subjects/subject.hpp"
#include "worker/measures.hpp"

namespace ndevm::experiments {
namespace {

std::string paths_taken() {
  std::string names;
  for (const Path path : take_paths()) (names += names.empty() ? "" : "+") += name_of(path);
  return names;
}

class BuiltInSubject final : public Subject {
 public:
  BuiltInSubject(const Algorithm& algorithm, Input& input, std::unique_ptr<Call> call)
      : algorithm_(algorithm), input_(input), call_(std::move(call)) {}

  Reply perform(Task task) override {
    Reply reply;
    if (task == Task::call || task == Task::time) {
      // Making the input and checking other results have left paths of their own.
      take_paths();
      if (task == Task::call) call_->run();
      if (task == Task::time) reply.value = time_ns(*call_);
      reply.path = paths_taken();
    }
    if (task == Task::instructions) {
      const analysis::Profile profile = count_instructions(*call_);
      reply.value = profile.instructions;
      reply.functions = main_functions(profile);
    }
    if (task == Task::memory) reply.value = peak_bytes(*call_);
    if (task == Task::counters) reply.counters = counters_of(*call_, algorithm_.label);
    if (is_check(task)) {
      reply.has_counters = call_->take_counters != nullptr;
      const std::any result = call_->take_result();
      reply.answer = algorithm_.operation->answer(result, input_);
      if (task == Task::invariants) {
        reply.message = algorithm_.operation->violation(result, input_, algorithm_.options);
      }
    }
    return reply;
  }

  void drop_result() override { call_->drop_result(); }

 private:
  const Algorithm& algorithm_;
  Input& input_;
  std::unique_ptr<Call> call_;
};

}  // namespace

std::unique_ptr<Subject> built_in_subject(const Algorithm& algorithm, Input& input) {
  const Variant* variant = find_variant(algorithm.operation->name, algorithm.variant);
  if (variant == nullptr) throw Unsupported("this build has no variant " + algorithm.variant);
  return std::make_unique<BuiltInSubject>(
      algorithm, input, prepare_copies(*variant, input, algorithm.options, algorithm.copies));
}

}  // namespace ndevm::experiments
