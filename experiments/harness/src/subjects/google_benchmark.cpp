#include "subjects/google_benchmark.hpp"

#include <fmt/format.h>

#include <cmath>
#include <random>
#include <sstream>
#include <utility>

#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/text.hpp"
#include "worker/about.hpp"

namespace ndevm::experiments {
namespace {

/// Short, so that the two sides of a pair meet the same load, and most escape preemption.
constexpr double seconds_to_time = 0.01;
constexpr double seconds_to_count = 0.02;
/// The timer's own few hundred instructions are counted too, and must not matter.
constexpr std::uint64_t fewest_instructions = 100'000;
/// Callgrind takes some fifty times as long.
constexpr std::chrono::milliseconds longest_to_count{500};

class Uncountable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

std::string filter_for(const std::string& name) {
  std::string pattern = "^";
  for (const char letter : name) {
    if (std::string_view(R"(.[\()*+?{|^$)").find(letter) != std::string_view::npos) pattern += '\\';
    pattern += letter;
  }
  return pattern + '$';
}

Invocation invocation_of(const BuiltProgram& program, std::vector<std::string> flags) {
  flags.insert(flags.begin(), program.file);
  return {.words = flags,
          .folder = program.folder,
          .hidden = {"BENCHMARK_", "VALGRIND_OPTS="},
          .environment = program.environment};
}

std::vector<std::string> flags_to_run(const std::string& name, double seconds,
                                      const std::filesystem::path& out) {
  // Without the unit, which versions before 1.8 refuse.
  return {"--benchmark_filter=" + filter_for(name), fmt::format("--benchmark_min_time={}", seconds),
          "--benchmark_out=" + out.string(), "--benchmark_out_format=json"};
}

/// A number of the last repetition in a benchmark's JSON; 0 if there is none.
std::uint64_t last_reported(const std::string& json, std::string_view key) {
  const std::string label = fmt::format("\"{}\":", key);
  const std::size_t found = json.find(label, json.rfind(R"("run_type": "iteration")"));
  return found == std::string::npos ? 0 : std::strtoull(&json[found + label.size()], nullptr, 10);
}

/// What the benchmark would have written, had it failed politely.
analysis::BenchmarkOutput failure_as_output(const std::string& name, const Completion& failure) {
  const nlohmann::json row = {
      {"name", name}, {"error_occurred", true}, {"error_message", failure.explanation()}};
  const nlohmann::json document = {{"benchmarks", nlohmann::json::array({row})}};
  return {name, document.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)};
}

double log_distance(double one, double other) { return std::abs(std::log(one / other)); }

}  // namespace

struct BenchmarkPair::Count {
  analysis::Profile total;
  std::uint64_t iterations = 0;

  [[nodiscard]] double each() const {
    return static_cast<double>(total.instructions) / static_cast<double>(iterations);
  }
  [[nodiscard]] double kept() const { return std::round(each()); }
  [[nodiscard]] analysis::Profile rounded() const {
    analysis::Profile one = total;
    const auto divide = [&](std::uint64_t& count) {
      count = (count + iterations / 2) / iterations;
    };
    divide(one.instructions);
    for (auto& [name, count] : one.functions) divide(count);
    std::erase_if(one.functions, [](const auto& function) { return function.second == 0; });
    return one;
  }
};

BenchmarkPair::BenchmarkPair(BuiltProgram base, BuiltProgram changed, const std::string& filter,
                             std::chrono::seconds limit)
    : builds_{{{std::move(base)}, {std::move(changed)}}}, limit_(limit) {
  for (Build& build : builds_) list(build, filter);
}

void BenchmarkPair::list(Build& build, const std::string& filter) const {
  const Completion done = run_to_end(
      invocation_of(build.program, {"--benchmark_list_tests=true",
                                    "--benchmark_filter=" + (filter.empty() ? ".*" : filter)}),
      {.time_limit = limit_});
  std::istringstream lines(done.out);
  for (std::string name; done.ok() && std::getline(lines, name);) {
    if (!name.empty()) build.benchmarks[name];
  }
  if (!build.benchmarks.empty()) return;
  const std::string file = build.program.file;
  if (done.ok()) {
    throw InputError(fmt::format("{}: lists no benchmark{}", file,
                                 filter.empty() ? "" : " that matches " + filter));
  }
  throw InputError(
      fmt::format("{}: asked for its benchmarks, it {}\nAn ndevm program needs --spec.", file,
                  done.explanation()));
}

BenchmarkPair::Names BenchmarkPair::names() const {
  Names all;
  for (const Build& build : builds_) {
    for (const auto& [name, benchmark] : build.benchmarks) all.insert(name);
  }
  return all;
}

void BenchmarkPair::time(const Names& names, std::uint64_t rounds) {
  for (std::uint64_t round = 0; round < rounds; ++round) {
    for (const std::string& name : names) {
      time_once(builds_[round % 2], name);
      time_once(builds_[1 - round % 2], name);
    }
  }
}

void BenchmarkPair::time_once(Build& build, const std::string& name) const {
  const auto found = build.benchmarks.find(name);
  if (found == build.benchmarks.end() || !found->second.failure.ok()) return;
  const TemporaryFolder scratch;
  const std::filesystem::path out = scratch.path() / "out.json";
  Completion done =
      run_to_end(invocation_of(build.program, flags_to_run(name, seconds_to_time, out)),
                 {.time_limit = limit_});
  if (done.ok() && done.err.find("Failed to match any benchmarks") != std::string::npos) {
    // It was a line of the program's own output.
    build.benchmarks.erase(found);
    return;
  }
  std::string json = exists(out) ? read_file(out) : "";
  if (done.ok() && json.find("\"name\":") == std::string::npos) done.failure = "wrote no result";
  Benchmark& benchmark = found->second;
  if (!done.ok()) {
    benchmark.failure = std::move(done);
    return;
  }
  benchmark.processor_time = done.processor_time;
  benchmark.outputs.push_back({build.program.file, std::move(json)});
}

BenchmarkPair::Count BenchmarkPair::count_once(const Build& build, const std::string& name,
                                               double seconds) const {
  const TemporaryFolder scratch;
  const std::filesystem::path out = scratch.path() / "out.json";
  const std::string dumps = scratch.path() / "counts";
  Invocation invocation = invocation_of(build.program, flags_to_run(name, seconds, out));
  // The library calls these two around the timed loop, and its last loop is the one it reports.
  invocation.words.insert(invocation.words.begin(),
                          {"valgrind", "--tool=callgrind", "--command-line-only=yes", "--quiet",
                           "--vgdb=no", "--zero-before=benchmark::State::StartKeepRunning()",
                           "--dump-before=benchmark::State::FinishKeepRunning()",
                           "--callgrind-out-file=%q{NDEVM_DUMPS}"});
  // Versions before 1.7 would refuse the warm-up as a flag.
  invocation.environment.insert(
      invocation.environment.end(),
      {"NDEVM_DUMPS=" + dumps, "BENCHMARK_MIN_WARMUP_TIME=0.001", "LD_BIND_NOW=1"});
  invocation.fixed_addresses = true;
  const Completion done = run_to_end(invocation, {.time_limit = limit_});
  if (!done.ok()) throw Uncountable("under Valgrind it " + done.failure);

  int last = 0;
  while (std::filesystem::exists(fmt::format("{}.{}", dumps, last + 1))) ++last;
  if (last == 0) throw Uncountable("the program is stripped, or the library's calls are inlined");
  const std::string dump = read_file(fmt::format("{}.{}", dumps, last));
  if (dump.find("benchmark::State::PauseTiming") != std::string::npos)
    throw Uncountable("it pauses its timer");
  Count count{analysis::parse_callgrind(dump, "Callgrind's output"),
              last_reported(read_file(out), "iterations")};
  if (count.iterations == 0 || count.total.instructions < fewest_instructions) {
    throw Uncountable("its loop is too short");
  }
  return count;
}

void BenchmarkPair::count_both(const std::string& name, double threshold) {
  if (name.find("/manual_time") != std::string::npos) throw Uncountable("it keeps its own time");
  for (const Build& build : builds_) {
    const Benchmark& benchmark = build.benchmarks.at(name);
    const std::uint64_t threads = last_reported(benchmark.outputs.back().text, "threads");
    if (threads == 0) throw Uncountable("it reports only aggregates");
    if (threads > 1) throw Uncountable("it has several threads");
    if (benchmark.processor_time > longest_to_count)
      throw Uncountable("it runs too long for Valgrind");
  }
  const auto count_sides = [&](double seconds) {
    return std::array{count_once(builds_[0], name, seconds), count_once(builds_[1], name, seconds)};
  };
  const auto gap = [](const std::array<Count, 2>& sides) {
    return log_distance(sides[0].kept(), sides[1].kept());
  };
  std::array counts = count_sides(seconds_to_count);
  if (gap(counts) > threshold / 2) {
    // The library picks the number of iterations by the clock. Over several times as many, a count
    // that depends on that number, on the heap's state or on chance shows how far it can move.
    const std::array shorter = std::exchange(counts, count_sides(5 * seconds_to_count));
    for (std::size_t side = 0; side < 2 && gap(counts) > threshold / 2; ++side) {
      if (log_distance(counts[side].kept(), shorter[side].each()) > gap(counts) / 5) {
        throw Uncountable("its count does not repeat");
      }
    }
  }
  for (std::size_t side = 0; side < 2; ++side) {
    builds_[side].benchmarks.at(name).profile = counts[side].rounded();
  }
}

std::map<std::string, std::string> BenchmarkPair::count(const Names& names, double threshold) {
  std::map<std::string, std::string> reasons;
  for (const std::string& name : names) {
    const auto ran = [&](const Build& build) {
      const auto found = build.benchmarks.find(name);
      if (found == build.benchmarks.end() || !found->second.failure.ok()) return false;
      const std::string& json = found->second.outputs.back().text;
      return json.find(R"("error_occurred": true)") == std::string::npos &&
             json.find(R"("skipped": true)") == std::string::npos;
    };
    try {
      if (std::ranges::all_of(builds_, ran)) count_both(name, threshold);
    } catch (const Uncountable& reason) {
      reasons[name] = reason.what();
    }
  }
  return reasons;
}

std::array<analysis::ImportedRun, 2> BenchmarkPair::runs(analysis::ImportOptions options) const {
  nlohmann::json shared = about_this_machine();
  options.machine = shared.at("machine");
  std::random_device entropy;
  shared["pairing"] = fmt::format("{:08x}{:08x}", entropy(), entropy());
  shared["machines"][options.machine] = shared.at("cpu");

  const auto run_of = [&](const Build& build) {
    std::vector<analysis::BenchmarkOutput> outputs;
    for (const auto& [name, benchmark] : build.benchmarks) {
      outputs.insert(outputs.end(), benchmark.outputs.begin(), benchmark.outputs.end());
      if (!benchmark.failure.ok()) outputs.push_back(failure_as_output(name, benchmark.failure));
    }
    analysis::ImportedRun run = analysis::import_benchmarks(outputs, options);
    run.manifest.update(shared);
    for (analysis::Sample& sample : run.samples) {
      const auto found = build.benchmarks.find(sample.facts["benchmark"]);
      if (found == build.benchmarks.end()) continue;
      const Benchmark& benchmark = found->second;
      if (benchmark.failure.timed_out) sample.status = analysis::Status::timeout;
      sample.replay = fmt::format("{} {}", shell_word(build.program.file),
                                  shell_word("--benchmark_filter=" + filter_for(found->first)));
      if (!benchmark.profile) continue;
      sample.instructions = benchmark.profile->instructions;
      sample.functions = analysis::main_functions(*benchmark.profile);
    }
    return run;
  };
  return {run_of(builds_[0]), run_of(builds_[1])};
}

}  // namespace ndevm::experiments
