#include "runner/worker_handle.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ndevm/support/refuse.hpp"
#include "subjects/callgrind.hpp"
#include "worker/measures.hpp"

namespace ndevm::experiments {
namespace {

constexpr std::chrono::milliseconds watch_interval{10};
constexpr double seconds_to_start = 120;

Reply cause_of_death(int status) {
  if (WIFEXITED(status)) {
    return {StepStatus::crash,
            fmt::format("the worker exited with status {}", WEXITSTATUS(status))};
  }
  if (WTERMSIG(status) == SIGKILL) {
    return {StepStatus::killed, "the worker was killed, as the system does when memory runs out"};
  }
  return {StepStatus::crash, "the worker " + failure_of(status)};
}

Reply read_dump(const std::filesystem::path& file) {
  const analysis::Profile profile = analysis::read_callgrind_file(file);
  remove(file);
  if (profile.instructions == 0) {
    throw InputError("Valgrind counted no instructions: something has switched its counting off");
  }
  return reply_of(profile);
}

}  // namespace

std::string executable_of(const Program& program) {
  return program.file.empty() ? fmt::format("/proc/{}/exe", getpid())
                              : absolute(program.file).string();
}

std::string display_name(const Program& program) {
  return program.file.empty() ? std::filesystem::read_symlink("/proc/self/exe")
                              : absolute(program.file);
}

Invocation WorkerHandle::invocation() const {
  Invocation worker{.words = {display_name(program_), "worker"},
                    .environment = program_.environment,
                    .file = executable_of(program_),
                    .cpu = cpu_};
  // Google Benchmark takes its flags from the environment too, where they would change or stop what
  // is measured. Other names that start alike may be the user's own.
  for (const char* flag : {"LIST_TESTS", "FILTER", "MIN_TIME", "MIN_WARMUP_TIME", "REPETITIONS",
                           "DRY_RUN", "ENABLE_RANDOM_INTERLEAVING", "REPORT_AGGREGATES_ONLY",
                           "DISPLAY_AGGREGATES_ONLY", "FORMAT", "OUT", "OUT_FORMAT", "COLOR",
                           "COUNTERS_TABULAR", "PERF_COUNTERS", "CONTEXT", "TIME_UNIT"}) {
    worker.hidden.push_back(fmt::format("BENCHMARK_{}=", flag));
  }
  if (mode_ == Mode::native) return worker;
  worker.file = find_on_path("valgrind");
  if (worker.file.empty()) throw InputError("counting instructions needs valgrind on the PATH");
  const std::string counts = dumps_->path() / "counts";
  worker.environment.push_back(fmt::format("{}={}", counts_file_variable, counts));
  worker.words = under_callgrind(
      {"--collect-atstart=no", fmt::format("--callgrind-out-file=%q{{{}}}", counts_file_variable)},
      {executable_of(program_), "worker"});
  return worker;
}

std::optional<std::string> WorkerHandle::receive(std::chrono::milliseconds patience) {
  std::size_t end = 0;
  while ((end = received_.find('\n')) == std::string::npos) {
    pollfd waiting{socket_.number(), POLLIN, 0};
    if (has_hung_up_ || poll(&waiting, 1, static_cast<int>(patience.count())) <= 0) return {};
    has_hung_up_ = !socket_.read_into(received_);
  }
  std::string line = received_.substr(0, end);
  received_.erase(0, end + 1);
  return line;
}

int WorkerHandle::kill_worker() {
  const int status = std::exchange(process_, nullptr)->stop().status;
  while (may_have_programs_ && receive(2 * time_for_programs_to_end)) continue;
  return status;
}

void WorkerHandle::dismiss() {
  if (!process_) return;
  shutdown(socket_.number(), SHUT_WR);
  while (may_have_programs_ && receive(2 * time_for_programs_to_end)) continue;
  kill_worker();
}

const Descriptor& WorkerHandle::channel() {
  if (process_) return socket_;
  if (mode_ == Mode::under_valgrind) dumps_.emplace();
  Descriptor far_end;
  std::tie(socket_, far_end) = socket_pair();
  process_ = std::make_unique<Process>(
      invocation(), std::vector{far_end.number(), far_end.number(), STDERR_FILENO});
  far_end = {};
  received_.clear();
  has_hung_up_ = has_selection_ = may_have_programs_ = false;
  const nlohmann::json hello = await_statement(
      mode_ == Mode::native ? "start it as a worker" : "start it as a worker under Valgrind");
  if (hello.value("protocol", 0) != protocol_version) {
    throw InputError(fmt::format("{}: its worker speaks protocol {}, and this runner {}",
                                 display_name(program_), hello.value("protocol", 0),
                                 protocol_version));
  }
  vector_path_ = hello.value("vector_path", "");
  return socket_;
}

nlohmann::json WorkerHandle::await(double seconds) {
  const auto give_up = [&](const Reply& failure) -> nlohmann::json {
    kill_worker();
    return failure;
  };
  // Time is counted in waits, not read from a clock, so that a suspended run does not time out.
  for (std::chrono::duration<double> waited{};; waited += watch_interval) {
    const std::optional<std::string> line = receive(watch_interval);
    if (has_hung_up_) return cause_of_death(kill_worker());
    if (mode_ == Mode::native && limits_.memory_mb != 0 &&
        process_->resident_bytes() > limits_.memory_mb << 20) {
      return give_up({StepStatus::out_of_memory,
                      fmt::format("passed the memory limit of {} MB", limits_.memory_mb)});
    }
    if (line) {
      nlohmann::json message = nlohmann::json::parse(*line, nullptr, false);
      if (message.is_object()) return message;
      return give_up({StepStatus::crash, "the worker's reply is not of the protocol"});
    }
    if (waited + watch_interval >= std::chrono::duration<double>(seconds)) break;
  }
  return give_up({StepStatus::timeout, fmt::format("passed the time limit of {} s", seconds)});
}

nlohmann::json WorkerHandle::await_statement(const std::string& task) {
  nlohmann::json statement = await(seconds_to_start);
  if (!statement.contains("status")) return statement;
  refuse("{}: cannot {}: {}", display_name(program_), task, statement.value("message", ""));
}

double WorkerHandle::seconds_for(Task task) const {
  const double seconds = limits_.seconds * (mode_ == Mode::native ? 1 : valgrind_slowdown);
  const bool is_other_work = task == Task::describe || task == Task::counters || is_check(task);
  return is_other_work ? std::max(seconds, least_seconds_for_other_work) : seconds;
}

nlohmann::json WorkerHandle::about() {
  channel().send(to_line({{"about", true}}));
  return await_statement("learn how it was built");
}

std::string WorkerHandle::vector_path() {
  channel();
  return vector_path_;
}

void WorkerHandle::select(const nlohmann::json& selection) {
  is_outside_ = selection.at("is_outside").get<std::vector<bool>>();
  selection_ = to_line({{"select", selection}});
  has_selection_ = false;
}

std::size_t WorkerHandle::perform(std::span<const Step> steps, const Listener& listener) {
  const Descriptor& worker = channel();
  if (!std::exchange(has_selection_, true)) worker.send(selection_);
  worker.send(to_line({{"steps", std::vector<Step>(steps.begin(), steps.end())}}));
  for (const Step& step : steps)
    may_have_programs_ = may_have_programs_ || is_outside_[step.algorithm];
  Reply reply = await(seconds_for(Task::describe));
  std::size_t answered = 0;
  for (const Step& step : steps) {
    // The worker holds an outside program to the limit itself, and has its files to write besides.
    const double margin = is_outside_[step.algorithm] ? least_seconds_for_other_work : 0;
    if (reply.status == StepStatus::ok) reply = await(seconds_for(step.task) + margin);
    if (!reply.dump.empty()) reply = read_dump(reply.dump);
    const StepStatus status = reply.status;
    const bool is_unharmed = status == StepStatus::unsupported || reply.is_programs_failure;
    listener(step, std::exchange(reply, {}));
    ++answered;
    if (status == StepStatus::ok) continue;
    // After an exception, the process may hold a heap full of leftovers.
    if (!is_unharmed) dismiss();
    break;
  }
  return answered;
}

void WorkerHandle::restart(std::optional<int> cpu) {
  dismiss();
  cpu_ = cpu;
}

}  // namespace ndevm::experiments
