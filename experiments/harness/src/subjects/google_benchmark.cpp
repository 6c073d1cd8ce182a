#include "subjects/google_benchmark.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>
#include <utility>

#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/temporary_folder.hpp"
#include "ndevm/support/text.hpp"
#include "subjects/callgrind.hpp"
#include "subjects/machine_code.hpp"

namespace ndevm::experiments {
namespace {

/// Short, so that the two sides of a pair meet the same load, and most escape preemption.
constexpr double seconds_to_time = 0.01;
constexpr double seconds_for_one_iteration = 1e-9;
/// The timer's own few hundred instructions are counted too, and must not matter.
constexpr std::uint64_t fewest_instructions = 100'000;

std::string filter_for(const std::string& name) {
  std::string pattern = "^";
  for (const char letter : name) {
    if (std::string_view(R"(.[\()*+?{|^$)").find(letter) != std::string_view::npos) pattern += '\\';
    pattern += letter;
  }
  return pattern + '$';
}

Invocation with_flags(Invocation program, const std::string& filter,
                      const std::vector<std::string>& flags) {
  program.words.push_back("--benchmark_filter=" + (filter.empty() ? ".*" : filter));
  program.words.insert(program.words.end(), flags.begin(), flags.end());
  program.hidden.insert(program.hidden.end(), {"BENCHMARK_", "VALGRIND_OPTS="});
  return program;
}

class GoogleBenchmark final : public ReportingSubject {
 public:
  /// A program may give one name to several benchmarks, which then run together. This is the one
  /// after so many `namesakes`.
  GoogleBenchmark(const analysis::Sample& sample, std::size_t namesakes,
                  std::shared_ptr<analysis::Readings> whole, Invocation program,
                  analysis::ImportOptions options, Seconds limit)
      : ReportingSubject(sample),
        name_(sample.facts.at("benchmark")),
        namesakes_(namesakes),
        whole_(std::move(whole)),
        program_(std::move(program)),
        options_(std::move(options)),
        limit_(limit) {
    options_.size = "none";
  }

  Reply count(const analysis::MeasureRow& measure) override {
    if (measure.name == "resident_memory") return peak_memory();
    if (measure.name != "instructions") return Subject::count(measure);
    const char* obstacle = obstacle_to_counting();
    if (obstacle != nullptr) return {.uncounted = obstacle};
    try {
      return count_instructions();
    } catch (const ProgramFailure& failure) {
      return {.uncounted = std::string("under Valgrind it ") + failure.what()};
    }
  }

 private:
  analysis::Readings run(const Invocation& program, double seconds) {
    const TemporaryFolder scratch;
    const std::filesystem::path out = scratch.path() / "out.json";
    // Without the unit, which versions before 1.8 refuse.
    const Completion done =
        run_to_end(with_flags(program, filter_for(name_),
                              {fmt::format("--benchmark_min_time={}", seconds),
                               "--benchmark_out=" + out.string(), "--benchmark_out_format=json"}),
                   {.time_limit = limit_});
    // The list had a line of the program's own output.
    if (done.err.find("Failed to match any benchmarks") != std::string::npos)
      throw Unsupported(not_a_benchmark);
    require_success(done);
    last_ending_ = done;
    try {
      analysis::Readings output = analysis::read_results(out, options_).front();
      if (output.benchmarks.size() > namesakes_) return output;
    } catch (const InputError& error) {
      throw ProgramFailure(StepStatus::crash, std::string("wrote no result: ") + error.what());
    }
    throw ProgramFailure(StepStatus::crash, "wrote no result");
  }

  analysis::Sample next_report() override {
    last_timed_ = run(program_, seconds_to_time);
    whole_->cpu = last_timed_.cpu;
    whole_->started = last_timed_.started;
    whole_->notes = last_timed_.notes;
    whole_->compiler = last_timed_.compiler;
    analysis::Sample report =
        analysis::import_readings({last_timed_}, options_).samples.at(namesakes_);
    // If it never waited, the clock ran on only while others had the processor.
    if (!last_ending_.has_waited && !report.processor_times_ns.empty()) {
      report.times_ns = report.processor_times_ns;
    }
    return report;
  }

  // What grows with each iteration would otherwise make a faster benchmark look larger.
  Reply peak_memory() {
    Invocation measured = program_;
    measured.measured = measured.fixed_addresses = true;
    run(measured, seconds_for_one_iteration);
    return {.value = static_cast<double>(last_ending_.peak_resident_bytes)};
  }

  [[nodiscard]] const char* obstacle_to_counting() const {
    if (name_.find("/manual_time") != std::string::npos) return "it keeps its own time";
    if (last_timed_.benchmarks.size() != 1) return "another benchmark has its name";
    if (last_timed_.benchmarks[0].threads == 0) return "it reports only aggregates";
    if (last_timed_.benchmarks[0].threads > 1) return "it has several threads";
    if (!was_counted_ && last_ending_.processor_time > longest_to_count)
      return "it runs too long for Valgrind";
    return nullptr;
  }

  Reply count_instructions() {
    const TemporaryFolder scratch;
    const std::string dumps = scratch.path() / "counts";
    Invocation counted = program_;
    // The library calls these two around each loop.
    counted.words = under_callgrind({"--zero-before=benchmark::State::StartKeepRunning()",
                                     "--dump-before=benchmark::State::FinishKeepRunning()",
                                     "--callgrind-out-file=%q{NDEVM_DUMPS}"},
                                    counted.words);
    // Versions before 1.7 would refuse the warm-up as a flag.
    counted.environment.insert(
        counted.environment.end(),
        {"NDEVM_DUMPS=" + dumps, "BENCHMARK_MIN_WARMUP_TIME=0.001", "LD_BIND_NOW=1"});
    // Recent versions otherwise execute themselves anew to get these, and so leave Valgrind.
    counted.fixed_addresses = true;
    // The library picks the number of iterations by the clock. A second count takes several times
    // as many, so that one which depends on that number, or on the heap's state, shows it.
    const double seconds = std::exchange(was_counted_, true) ? 0.1 : 0.02;
    const analysis::Reading reading = run(counted, seconds).benchmarks[0];

    int last = 0;
    while (std::filesystem::exists(fmt::format("{}.{}", dumps, last + 1))) ++last;
    // It reports its last loop, unless it ran another for a MemoryManager.
    if (reading.numbers.contains("allocs_per_iter")) --last;
    if (last <= 0)
      return {.uncounted = "the program is stripped, or the library's calls are inlined"};
    const std::string dump = read_file(fmt::format("{}.{}", dumps, last));
    if (dump.find("benchmark::State::PauseTiming") != std::string::npos)
      return {.uncounted = "it pauses its timer"};
    const analysis::Profile loop = analysis::parse_callgrind(dump, "Callgrind's output");
    if (reading.iterations == 0 || loop.instructions < fewest_instructions)
      return {.uncounted = "its loop executes too few instructions, as when it only sleeps"};
    Reply reply = reply_of(loop, reading.iterations);
    reply.machine_code = machine_code_of(loop);
    return reply;
  }

  std::string name_;
  std::size_t namesakes_;
  /// Of all the program's benchmarks.
  std::shared_ptr<analysis::Readings> whole_;
  Invocation program_;
  analysis::ImportOptions options_;
  Seconds limit_;

  analysis::Readings last_timed_;
  Ending last_ending_;
  bool was_counted_ = false;
};

}  // namespace

Invocation google_benchmark_rehearsal(Invocation program, const std::string& filter) {
  return with_flags(std::move(program), filter,
                    {"--benchmark_min_time=0.000001", "--benchmark_out=/dev/null"});
}

Suite google_benchmark_suite(const Invocation& program, const std::string& filter,
                             const analysis::ImportOptions& options, Seconds limit) {
  const std::string& file = program.words[0];
  const Completion done = run_to_end(with_flags(program, filter, {"--benchmark_list_tests=true"}),
                                     {.time_limit = limit});
  if (!done.ok()) {
    throw InputError(fmt::format(
        "{}: asked for its benchmarks, it {}\nAn ndevm program needs --spec, and any other --run.",
        file, done.explanation()));
  }
  std::vector<std::string> names;
  std::istringstream lines(done.out);
  for (std::string name; std::getline(lines, name);) {
    if (!name.empty()) names.push_back(name);
  }
  if (names.empty()) {
    throw InputError(fmt::format("{}: lists no benchmark{}", file,
                                 filter.empty() ? "" : " that matches " + filter));
  }
  Suite suite({analysis::google_benchmarks_named(names, options)});
  const std::shared_ptr<analysis::Readings> whole(suite.sources, suite.sources->data());
  whole->program = std::filesystem::path(file).filename();
  suite.subject = [=](std::size_t position, analysis::Sample& sample) {
    const std::string& name = names.at(position);
    sample.replay = shell_word(file) + ' ' + shell_word("--benchmark_filter=" + filter_for(name));
    const std::size_t namesakes = std::count(names.data(), &name, name);
    return std::make_unique<GoogleBenchmark>(sample, namesakes, whole, program, options, limit);
  };
  return suite;
}

}  // namespace ndevm::experiments
