#include "commands/command_input.hpp"

#include <fmt/format.h>

#include <cmath>

#include "commands/command_subject.hpp"
#include "hash.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/temporaries.hpp"
#include "subjects/outside_program.hpp"

namespace ndevm::experiments {
namespace {

std::string digest_of_file(const std::filesystem::path& path) {
  if (const auto hash = hash_file(path, hash_text)) return to_hex(*hash);
  throw InputError(path.string() + ": cannot read");
}

class CommandInput final : public Specimen {
 public:
  CommandInput(const Source& source, std::uint64_t index, Launcher& launcher)
      : workload_(source.workload),
        launcher_(launcher),
        values_(placeholders_of(workload_, source.seed, index)),
        file_(launcher.scratch() / fmt::format("input-{:08}", index)) {
    if (workload_.command.empty()) {
      Digest digest;
      for (const auto& [name, value] : values_) digest.add(name).add(value);
      summary_.digest = digest.hex();
      return;
    }
    summary_.digest = prepare();
    const std::uint64_t bytes = file_size(file_.path());
    summary_.weight = bytes / sizeof(std::uint64_t);
    values_["input"] = file_.path();
    if (bytes == 0 &&
        workload_.steps[workload_.step_of(index)].size ==
            std::ranges::max_element(workload_.steps, {}, &WorkloadStep::size)->size) {
      fail("printed nothing, and what it prints is the file {input}");
    }
  }

  InputSummary describe(const Algorithm& /*algorithm*/) override { return summary_; }
  std::unique_ptr<Subject> subject(const Algorithm& algorithm, Launcher& launcher) override;

  [[nodiscard]] Invocation invocation(std::vector<std::string> words) const {
    for (std::string& word : words) word = fill_placeholders(word, values_);
    const std::filesystem::path& folder = launcher_.folder();
    return {.words = words, .folder = folder, .environment = {"PWD=" + folder.string()}};
  }

  /// A command may sort its file in place, or remove it. The next must still get the same input.
  void restore() {
    std::error_code gone;
    if (workload_.command.empty() || last_write_time(file_.path(), gone) == prepared_at_) return;
    if (prepare() == summary_.digest) return;
    fail("wrote other bytes the second time; take its randomness from {seed}");
  }

 private:
  std::string prepare() {
    remove(file_.path());
    Invocation command = invocation(workload_.command);
    // Its children then end with this process, too.
    command.measured = true;
    const Seconds limit(std::max(launcher_.limits.seconds, least_seconds_for_other_work));
    const Completion done = run_to_end(command, {.output = file_.path(), .time_limit = limit});
    if (!done.ok()) fail(done.explanation());
    // An hour back, so that a change shows even within one tick of the file system's clock.
    last_write_time(file_.path(), last_write_time(file_.path()) - std::chrono::hours(1));
    prepared_at_ = last_write_time(file_.path());
    return digest_of_file(file_.path());
  }

  [[noreturn]] void fail(const std::string& cause) const {
    std::string words;
    for (const std::string& word : invocation(workload_.command).words)
      words += " " + shell_word(word);
    throw InputError(fmt::format("workload \"{}\": prepare:{}: {}", workload_.name, words, cause));
  }

  const Workload& workload_;
  Launcher& launcher_;
  Placeholders values_;
  Temporary file_;
  std::filesystem::file_time_type prepared_at_;
  InputSummary summary_;
};

/// Its result is its standard output. That is a file even if it goes unchecked: grep, for one,
/// stops early when it writes to /dev/null.
class CommandOnInput final : public CommandSubject {
 public:
  CommandOnInput(CommandInput& input, const Algorithm& algorithm, const Settings& settings)
      : CommandSubject(input.invocation(algorithm.command), settings),
        input_(input),
        output_(settings.output) {}

  Reply time() override {
    input_.restore();
    Reply reply = CommandSubject::time();
    if (checked_ && digest_of_file(output_) != checked_->digest) {
      reply.answer = checked_;
      reply.message = R"(a later call printed something else; if it may, set "check": false)";
    }
    return reply;
  }

  Reply count(const analysis::MeasureRow& measure) override {
    input_.restore();
    return CommandSubject::count(measure);
  }

  Reply check(bool /*alone*/) override {
    const std::uint64_t bytes = file_size(output_);
    checked_ = Answer{
        bytes, digest_of_file(output_), {{"the length of the output", std::to_string(bytes)}}};
    return {.answer = checked_};
  }

 private:
  CommandInput& input_;
  std::filesystem::path output_;
  std::optional<Answer> checked_;
};

std::unique_ptr<Subject> CommandInput::subject(const Algorithm& algorithm, Launcher& launcher) {
  return std::make_unique<CommandOnInput>(
      *this, algorithm,
      CommandSubject::Settings{.limits = launcher.limits,
                               .output = launcher.scratch() / "output",
                               .notices_disturbance = true});
}

}  // namespace

Placeholders placeholders_of(const Workload& workload, std::uint64_t seed, std::uint64_t index) {
  // 31 bits, which every language's generator takes.
  Placeholders values = {{"seed", std::to_string(seed_of_input(seed, index) >> 33)}};
  for (const auto& [name, value] : workload.steps[workload.step_of(index)].parameters) {
    values[name] =
        value == std::floor(value) ? fmt::format("{:.0f}", value) : fmt::format("{}", value);
  }
  return values;
}

std::unique_ptr<Specimen> make_command_input(const Source& source, std::uint64_t index,
                                             Launcher& launcher) {
  return std::make_unique<CommandInput>(source, index, launcher);
}

}  // namespace ndevm::experiments
