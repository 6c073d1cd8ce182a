// The worker process: generates, measures and checks, as a runner asks.
#include <fcntl.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <iostream>

#include "inputs/case_input.hpp"
#include "ndevm/experiments/detail/commands.hpp"
#include "ndevm/support/error.hpp"
#include "subjects/outside_program.hpp"
#include "subjects/subject.hpp"
#include "worker/about.hpp"
#include "worker/malloc_hooks.hpp"
#include "worker/measures.hpp"

namespace ndevm::experiments {
namespace {

/// Functions are most of a sample's bytes, and these shapes are enough to say where a cost rose.
constexpr std::uint64_t shapes_with_functions = 64;

/// A newer runner may name what this build does not know.
template <class Parse>
auto parse_if_known(Parse parse, const nlohmann::json& definition) {
  try {
    return parse(Field(definition));
  } catch (const InputError& error) {
    throw Unsupported(std::string("unknown to this build: ") + error.what());
  }
}

/// By label. They outlast a selection.
using OutsidePrograms = std::map<std::string, OutsideProgram>;

/// The selected workload and algorithms, and the inputs and subjects made for them so far.
class Bench {
 public:
  Bench(nlohmann::json selection, OutsidePrograms& programs)
      : selection_(std::move(selection)), programs_(programs) {}

  CaseInput& input_for(const Step& step) {
    const Operands operands = shared_operands(algorithm_for(step).operation->operands);
    if (!source_) {
      source_ = Source{parse_if_known(parse_workload, selection_.at("workload")),
                       selection_.at("seed"), selection_.at("data").get<std::string>()};
    }
    return inputs_.try_emplace({step.index, operands}, *source_, step.index, operands)
        .first->second;
  }

  Reply perform(const Step& step, bool keep_result) {
    const Algorithm& algorithm = algorithm_for(step);
    CaseInput& input = input_for(step);
    if (step.task == Task::describe) return {.input = input.summary(algorithm.operation->operands)};
    Subject& subject = subject_for(step);
    Reply reply = subject.perform(step.task);
    if (!keep_result) subject.drop_result();
    if (step.index >= shapes_with_functions) reply.functions.clear();
    return reply;
  }

 private:
  const Algorithm& algorithm_for(const Step& step) {
    if (!algorithms_.contains(step.algorithm)) {
      const nlohmann::json& definition = selection_.at("algorithms").at(step.algorithm);
      algorithms_.emplace(step.algorithm, parse_if_known(parse_algorithms, definition).front());
    }
    return algorithms_.at(step.algorithm);
  }

  OutsideProgram& program_for(const Algorithm& algorithm) {
    if (!selection_.contains("commands")) throw Unsupported("a command needs --allow-commands");
    const nlohmann::json& commands = selection_["commands"];
    const Limits limits{commands.at("seconds"), commands.at("memory_mb")};
    const std::string folder = commands.at("folder");
    return programs_.try_emplace(algorithm.label, algorithm.command->words, folder, limits)
        .first->second;
  }

  Subject& subject_for(const Step& step) {
    std::unique_ptr<Subject>& subject = subjects_[{step.index, step.algorithm}];
    if (subject) return *subject;
    const Algorithm& algorithm = algorithm_for(step);
    CaseInput& input = input_for(step);
    if (algorithm.options.order && algorithm.options.order->dimension() != input.dimension()) {
      throw Unsupported("the axis order is for another dimension");
    }
    if (const std::optional<int> meant = algorithm.options.connectivity_dimension;
        meant && *meant != input.dimension()) {
      throw Unsupported("the connectivity is for another dimension");
    }
    subject = algorithm.command ? outside_subject(algorithm, input, program_for(algorithm))
                                : built_in_subject(algorithm, input);
    return *subject;
  }

  nlohmann::json selection_;
  OutsidePrograms& programs_;
  std::optional<Source> source_;
  std::map<std::size_t, Algorithm> algorithms_;
  std::map<std::pair<std::uint64_t, Operands>, CaseInput> inputs_;
  std::map<std::pair<std::uint64_t, std::size_t>, std::unique_ptr<Subject>> subjects_;
};

template <class Work>
Reply attempt(Work work) {
  try {
    return work();
  } catch (const Unsupported& error) {
    return {Verdict::unsupported, error.what()};
  } catch (const ProgramFailure& failure) {
    return {.verdict = failure.verdict, .message = failure.what(), .is_programs_failure = true};
  } catch (const InputError& error) {
    return {Verdict::bad_input, error.what()};
  } catch (const std::bad_alloc&) {
    return {Verdict::out_of_memory, "an allocation failed"};
  } catch (const std::exception& error) {
    return {Verdict::crash, std::string("threw: ") + error.what()};
  }
}

/// Takes standard output for the protocol, and sends what a variant prints to standard error.
class RunnerChannel {
 public:
  RunnerChannel() : out_(fdopen(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3), "w"), std::fclose) {
    if (!out_ || dup2(STDERR_FILENO, STDOUT_FILENO) < 0) {
      throw std::runtime_error("the worker has no standard output");
    }
  }

  void send(const nlohmann::json& message) {
    std::fputs(to_line(message).c_str(), out_.get());
    std::fflush(out_.get());
  }
  bool send_reply(const Reply& reply) {
    send(reply);
    return reply.verdict == Verdict::ok;
  }

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> out_;
};

void perform_steps(Bench& bench, const std::vector<Step>& steps, RunnerChannel& channel) {
  // Generation comes first, so that it never counts against a call's time limit.
  const Reply ready = attempt([&] {
    for (const Step& step : steps) {
      if (step.task != Task::describe) bench.input_for(step);
    }
    return Reply{};
  });
  if (!channel.send_reply(ready)) return;
  for (std::size_t position = 0; position < steps.size(); ++position) {
    const bool check_follows = position + 1 < steps.size() && is_check(steps[position + 1].task);
    const Reply reply = attempt([&] { return bench.perform(steps[position], check_follows); });
    if (!channel.send_reply(reply)) return;
  }
}

}  // namespace

void serve_as_worker() {
  prctl(PR_SET_NAME, "ndevm-worker");
  // A scheduler signals a whole job. The runner's death ends this process, and no crash is
  // recorded.
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) std::signal(number, SIG_IGN);
  if (const char* file = std::getenv(counts_file_variable)) std::filesystem::remove(file);
  keep_freed_memory();

  RunnerChannel channel;
  channel.send({{"protocol", protocol_version}, {"vector_path", name_of(vector_path())}});
  OutsidePrograms programs;
  std::optional<Bench> bench;
  for (std::string line; std::getline(std::cin, line);) {
    nlohmann::json request = nlohmann::json::parse(line);
    if (request.contains("about")) channel.send(about_this_process());
    if (request.contains("select")) bench.emplace(std::move(request["select"]), programs);
    if (request.contains("steps")) {
      if (!bench) throw InputError("steps came before a selection");
      perform_steps(*bench, request["steps"].get<std::vector<Step>>(), channel);
    }
  }
  OutsideProgram::let_end(programs);
}

}  // namespace ndevm::experiments
