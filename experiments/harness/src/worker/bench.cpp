#include "worker/bench.hpp"

#include "ndevm/support/error.hpp"
#include "worker/about.hpp"

namespace ndevm::experiments {
namespace {

/// A newer runner may name what this build does not know.
template <class Parse>
auto parse_if_known(const nlohmann::json& definition, Parse parse) {
  try {
    return parse(Field(definition));
  } catch (const InputError& error) {
    throw Unsupported(std::string("unknown to this build: ") + error.what());
  }
}

template <class Work>
Reply attempt(Work work) {
  try {
    return work();
  } catch (const Unsupported& error) {
    return {StepStatus::unsupported, error.what()};
  } catch (const ProgramFailure& failure) {
    return {.status = failure.status, .message = failure.what(), .is_programs_failure = true};
  } catch (const InputError& error) {
    return {StepStatus::bad_input, error.what()};
  } catch (const std::bad_alloc&) {
    return {StepStatus::out_of_memory, "an allocation failed"};
  } catch (const std::exception& error) {
    return {StepStatus::crash, std::string("threw: ") + error.what()};
  }
}

}  // namespace

nlohmann::json Bench::about() { return about_this_process(); }

void Bench::select(const nlohmann::json& selection) {
  subjects_.clear();
  inputs_.clear();
  algorithms_.clear();
  source_.reset();
  selection_ = selection;
  if (!selection.contains("commands")) return;
  const nlohmann::json& commands = selection["commands"];
  launcher_.allowed_folder = commands.at("folder").get<std::string>();
  launcher_.limits = {commands.at("seconds"), commands.at("memory_mb")};
}

void Bench::add(std::uint64_t index, std::size_t algorithm, std::unique_ptr<Subject> subject) {
  subjects_[{index, algorithm}] = std::move(subject);
}

const Algorithm& Bench::algorithm_for(const Step& step) {
  if (!algorithms_.contains(step.algorithm)) {
    parse_if_known(selection_.at("algorithms").at(step.algorithm), [&](const Field& entry) {
      kind_ = &kind_of(entry);
      algorithms_.emplace(step.algorithm, kind_->read_algorithms(entry).front());
    });
  }
  return algorithms_.at(step.algorithm);
}

Specimen& Bench::input_for(const Step& step) {
  const Algorithm& algorithm = algorithm_for(step);
  if (!source_) {
    source_ = Source{
        parse_if_known(selection_.at("workload"), std::bind_front(&Kind::read_workload, kind_)),
        selection_.at("seed"), selection_.at("data").get<std::string>()};
  }
  std::unique_ptr<Specimen>& input = inputs_[{step.index, algorithm.input_form}];
  if (!input) input = kind_->make_input(*source_, step.index, algorithm, launcher_);
  return *input;
}

Reply Bench::make_inputs(std::span<const Step> steps) {
  return attempt([&] {
    for (const Step& step : steps) {
      if (step.task != Task::describe) input_for(step);
    }
    return Reply{};
  });
}

Reply Bench::take(const Step& step, bool keep_result) {
  if (step.task == Task::describe) return {.input = input_for(step).describe(algorithm_for(step))};
  std::unique_ptr<Subject>& subject = subjects_[{step.index, step.algorithm}];
  if (!subject) subject = input_for(step).subject(algorithm_for(step), launcher_);
  Reply reply = step.task == Task::time       ? subject->time()
                : step.task == Task::call     ? subject->call()
                : step.task == Task::count    ? subject->count(*step.measure)
                : step.task == Task::counters ? subject->counters()
                                              : subject->check(step.task == Task::invariants);
  if (!keep_result) subject->drop_result();
  return reply;
}

std::size_t Bench::perform(std::span<const Step> steps, const Listener& listener) {
  for (std::size_t next = 1; next <= steps.size(); ++next) {
    const bool check_follows = next < steps.size() && is_check(steps[next].task);
    Reply reply = attempt([&] { return take(steps[next - 1], check_follows); });
    const bool has_failed = reply.status != StepStatus::ok;
    listener(steps[next - 1], std::move(reply));
    if (has_failed) return next;
  }
  return steps.size();
}

}  // namespace ndevm::experiments
