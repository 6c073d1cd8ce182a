#include "runner/worker_handle.hpp"

#include <fmt/format.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstring>
#include <random>

#include "ndevm/support/error.hpp"
#include "worker/measures.hpp"

namespace ndevm::experiments {
namespace {

constexpr std::chrono::milliseconds watch_interval{10};
constexpr double seconds_to_start = 120;
/// Generating, checking and counting are not the variant's work, and get a wider limit.
constexpr double least_seconds_for_other_work = 600;
constexpr double valgrind_slowdown = 100;

Reply cause_of_death(int status) {
  if (WIFEXITED(status)) {
    return {Verdict::crash, fmt::format("the worker exited with status {}", WEXITSTATUS(status))};
  }
  if (WTERMSIG(status) == SIGKILL) {
    return {Verdict::killed, "the worker was killed, as the system does when memory runs out"};
  }
  return {Verdict::crash, fmt::format("the worker died of signal {} ({})", WTERMSIG(status),
                                      strsignal(WTERMSIG(status)))};
}

std::string escape_for_valgrind(const std::string& path) {
  std::string escaped;
  for (const char letter : path) escaped.append(letter == '%' ? 2 : 1, letter);
  return escaped;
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

void WorkerHandle::launch() {
  if (mode_ == Mode::native) {
    process_ = std::make_unique<ChildProcess>(
        executable_of(program_), std::vector<std::string>{display_name(program_), "worker"},
        program_.environment);
    return;
  }
  const std::string valgrind = find_on_path("valgrind");
  if (valgrind.empty()) throw InputError("counting instructions needs valgrind on the PATH");
  std::random_device entropy;
  const std::string counts = std::filesystem::temp_directory_path() /
                             fmt::format("ndevm-counts-{:08x}{:08x}", entropy(), entropy());
  std::vector<std::string> environment = program_.environment;
  environment.push_back(fmt::format("{}={}", counts_file_variable, counts));
  // Options from VALGRIND_OPTS or a .valgrindrc could change what is counted, or stop it.
  process_ = std::make_unique<ChildProcess>(
      valgrind,
      std::vector<std::string>{"valgrind", "--command-line-only=yes", "--tool=callgrind", "--quiet",
                               "--vgdb=no", "--collect-atstart=no",
                               "--callgrind-out-file=" + escape_for_valgrind(counts),
                               executable_of(program_), "worker"},
      environment);
}

ChildProcess& WorkerHandle::process() {
  if (process_) return *process_;
  launch();
  selection_sent_ = false;
  if (cpu_) process_->pin_to(*cpu_);
  const auto greeting = await(seconds_to_start);
  const auto* hello = std::get_if<nlohmann::json>(&greeting);
  if (hello == nullptr) {
    throw InputError(fmt::format("{}: cannot start it as a worker{}: {}", display_name(program_),
                                 mode_ == Mode::native ? "" : " under Valgrind",
                                 std::get<Reply>(greeting).message));
  }
  if (hello->value("protocol", 0) != protocol_version) {
    throw InputError(fmt::format("{}: its worker speaks protocol {}, and this runner {}",
                                 display_name(program_), hello->value("protocol", 0),
                                 protocol_version));
  }
  vector_path_ = hello->value("vector_path", "");
  return *process_;
}

std::variant<nlohmann::json, Reply> WorkerHandle::await(double seconds) {
  const auto give_up = [&](Reply failure) {
    process_->finish();
    process_.reset();
    return failure;
  };
  // Time is counted in waits, not read from a clock, so that a suspended run does not time out.
  for (std::chrono::duration<double> waited{};; waited += watch_interval) {
    const std::optional<std::string> line = process_->receive(watch_interval);
    if (process_->has_hung_up()) return give_up(cause_of_death(process_->finish()));
    if (mode_ == Mode::native && limits_.memory_mb != 0 &&
        process_->resident_bytes() > limits_.memory_mb << 20) {
      return give_up({Verdict::out_of_memory,
                      fmt::format("passed the memory limit of {} MB", limits_.memory_mb)});
    }
    if (line) {
      nlohmann::json message = nlohmann::json::parse(*line, nullptr, false);
      if (message.is_object()) return message;
      return give_up({Verdict::crash, "the worker's reply is not of the protocol"});
    }
    if (waited + watch_interval >= std::chrono::duration<double>(seconds)) break;
  }
  return give_up({Verdict::timeout, fmt::format("passed the time limit of {} s", seconds)});
}

Reply WorkerHandle::await_reply(double seconds) {
  auto outcome = await(seconds);
  if (auto* failure = std::get_if<Reply>(&outcome)) return std::move(*failure);
  return std::get<nlohmann::json>(outcome).get<Reply>();
}

double WorkerHandle::seconds_for(Task task) const {
  const double seconds = limits_.seconds * (mode_ == Mode::native ? 1 : valgrind_slowdown);
  const bool is_other_work = task == Task::describe || task == Task::counters || is_check(task);
  return is_other_work ? std::max(seconds, least_seconds_for_other_work) : seconds;
}

nlohmann::json WorkerHandle::about() {
  process().send(to_line({{"about", true}}));
  auto outcome = await(seconds_to_start);
  if (const auto* failure = std::get_if<Reply>(&outcome)) {
    throw InputError(fmt::format("{}: {}", display_name(program_), failure->message));
  }
  return std::get<nlohmann::json>(std::move(outcome));
}

std::string WorkerHandle::vector_path() {
  process();
  return vector_path_;
}

void WorkerHandle::select(const Spec& spec, const Workload& workload,
                          const std::filesystem::path& data) {
  nlohmann::json selection = {
      {"seed", spec.seed}, {"data", data.string()}, {"workload", workload.definition}};
  if (spec.command_folder && spec.has_commands()) {
    selection["commands"] = {{"folder", command_folder_of(spec, program_).string()},
                             {"seconds", limits_.seconds},
                             {"memory_mb", limits_.memory_mb}};
  }
  is_outside_.clear();
  for (const Algorithm& algorithm : spec.algorithms) {
    is_outside_.push_back(algorithm.command.has_value());
    // Only the workload's own algorithms are spelled out, or every block would pay for all.
    selection["algorithms"].push_back(
        shape_count(workload, algorithm) == 0 ? nlohmann::json() : definition_of(algorithm));
  }
  selection_ = to_line({{"select", selection}});
  selection_sent_ = false;
}

std::size_t WorkerHandle::perform(std::span<const Step> steps, const Listener& listener) {
  ChildProcess& child = process();
  if (!std::exchange(selection_sent_, true)) child.send(selection_);
  child.send(to_line({{"steps", std::vector<Step>(steps.begin(), steps.end())}}));
  if (std::ranges::any_of(steps, [&](const Step& step) { return is_outside_[step.algorithm]; })) {
    child.end_with_care(2 * time_for_programs_to_end);
  }
  Reply reply = await_reply(seconds_for(Task::describe));
  std::size_t answered = 0;
  for (const Step& step : steps) {
    // The worker holds an outside program to the limit itself, and has its files to write besides.
    const double margin = is_outside_[step.algorithm] ? least_seconds_for_other_work : 0;
    if (reply.verdict == Verdict::ok) reply = await_reply(seconds_for(step.task) + margin);
    const Verdict verdict = reply.verdict;
    const bool is_unharmed = verdict == Verdict::unsupported || reply.is_programs_failure;
    if (verdict == Verdict::bad_input) throw InputError(reply.message);
    listener(step, std::exchange(reply, {}));
    ++answered;
    if (verdict == Verdict::ok) continue;
    // After an exception, the process may hold a heap full of leftovers.
    if (!is_unharmed) process_.reset();
    break;
  }
  return answered;
}

void WorkerHandle::stop(std::optional<int> cpu) {
  process_.reset();
  cpu_ = cpu;
}

}  // namespace ndevm::experiments
