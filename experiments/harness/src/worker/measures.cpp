#include "worker/measures.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <exception>
#include <optional>

#include "ndevm/analysis/estimate.hpp"
#include "ndevm/support/error.hpp"
#include "subjects/callgrind.hpp"
#include "worker/malloc_hooks.hpp"

#if __has_include(<valgrind/callgrind.h>)
#include <valgrind/callgrind.h>
#endif

namespace ndevm::experiments {
namespace {

/// Google Benchmark's own reporters cannot be used twice, and the runner owns the files anyway.
class SingleTimeReporter final : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& runs) override {
    seconds = runs.front().real_accumulated_time;
  }

  double seconds = 0;
};

Call* call_to_time = nullptr;
std::exception_ptr timed_failure;
ThreadUse use_around_call;

/// The library's own timer also reads the thread's CPU time, a system call that adds most of a
/// microsecond. Manual time leaves only the clock.
void timed_case(benchmark::State& state) {
  for ([[maybe_unused]] auto iteration : state) {
    const ThreadWatch watch;
    const auto start = std::chrono::steady_clock::now();
    try {
      call_to_time->run();
    } catch (...) {
      timed_failure = std::current_exception();
    }
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    use_around_call = watch.stop();
    state.SetIterationTime(elapsed.count());
  }
}

// One case, pointed at each call in turn, because the runner decides the order.
BENCHMARK(timed_case)->Iterations(1)->Repetitions(1)->UseManualTime();

#ifdef CALLGRIND_TOGGLE_COLLECT
constexpr bool has_callgrind = true;

/// Returns the file.
std::string dump_counts() {
  static int dumps = 0;
  const char* base = std::getenv(counts_file_variable);
  if (base == nullptr) throw std::logic_error("instructions are counted only under Valgrind");
  CALLGRIND_DUMP_STATS;
  return fmt::format("{}.{}", base, ++dumps);
}

/// Otherwise a call's misses would depend on what the worker did before it.
void empty_simulated_caches() {
  constexpr std::size_t line = 64;
  [[maybe_unused]] static volatile char other_data[simulated_cache_bytes];
  for (std::size_t at = 0; at < simulated_cache_bytes; at += line) other_data[at] = 0;
}

Reply count_instructions(Call& call) {
  // The environment's size moves the stack, and memcpy takes other steps at other addresses.
  [[maybe_unused]] alignas(4096) const volatile char page_aligned = 0;
  std::exception_ptr failure;
  {
    const FreshHeap heap;
    empty_simulated_caches();
    CALLGRIND_TOGGLE_COLLECT;
    try {
      call.run();
    } catch (...) {
      failure = std::current_exception();
    }
    CALLGRIND_TOGGLE_COLLECT;
  }
  Reply reply{.dump = dump_counts()};
  if (failure) std::rethrow_exception(failure);
  return reply;
}
#else
constexpr bool has_callgrind = false;
constexpr Reply (*count_instructions)(Call&) = nullptr;
#endif

}  // namespace

CallTime time_call(Call& call, int threads) {
  std::optional<ProcessWatch> all_threads;
  if (threads > 1) all_threads.emplace(std::vector{getpid()});
  call_to_time = &call;
  SingleTimeReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter, ".*");
  call_to_time = nullptr;
  if (timed_failure) std::rethrow_exception(std::exchange(timed_failure, nullptr));
  const double interval = std::max(1.0, std::round(reporter.seconds * 1e9));
  if (!all_threads) return without_lost_time(interval, use_around_call, allowed_cpus());
  const double share = all_threads->lost_share(std::min(threads, allowed_cpus()));
  return {.time = interval, .disturbed = std::round(share * interval)};
}

std::uint64_t timer_floor_ns() {
  const std::unique_ptr<Call> nothing = timed([] { return 0; });
  std::vector<double> times(51);
  for (double& time : times) time = time_call(*nothing).time;
  return static_cast<std::uint64_t>(analysis::median(times));
}

std::uint64_t peak_bytes(Call& call) {
  const AllocationWatch watch;
  call.run();
  return watch.peak_bytes();
}

CounterValues counters_of(Call& call, const std::string& label) {
  CounterValues counters;
  try {
    if (call.take_counters) counters = call.take_counters();
  } catch (const Unsupported&) {
    // An input that cannot be counted is still a good sample.
    return {};
  }
  for (const auto& [name, value] : counters) {
    const std::string problem = analysis::counter_name_problem(name);
    if (!problem.empty()) throw InputError(fmt::format("{}: {}", label, problem));
  }
  return counters;
}

const std::vector<CallMeasure>& call_measures() {
  static const std::vector<CallMeasure> all = {
      {"instructions", count_instructions, has_callgrind && FreshHeap::available(), true},
      {"memory", [](Call& call) { return Reply{.value = static_cast<double>(peak_bytes(call))}; },
       AllocationWatch::available()}};
  return all;
}

std::vector<std::string> names_of_call_measures() {
  std::vector<std::string> names = {"time"};
  for (const CallMeasure& measure : call_measures()) names.push_back(measure.name);
  return names;
}

bool needs_valgrind(const std::string& measure) {
  const auto found = std::ranges::find(call_measures(), measure, &CallMeasure::name);
  return found != call_measures().end() && found->needs_valgrind;
}

}  // namespace ndevm::experiments
