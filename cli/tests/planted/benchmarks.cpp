// A plain Google Benchmark executable for testing the gate. Its benchmark does its work ten times
// an iteration, or eleven times if the file "slowed" in the current folder names it.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <random>
#include <string>
#include <vector>

namespace {

using Keys = std::vector<std::uint32_t>;

[[gnu::noinline]] std::uint64_t hash_keys(const Keys& keys) {
  std::uint64_t hash = 0;
  for (const std::uint32_t key : keys) hash = (hash ^ key) * 0x100000001b3;
  return hash;
}

std::string slowed() {
  std::string name;
  std::ifstream("slowed") >> name;
  return name;
}

void planted(benchmark::State& state, const std::string& name, std::uint64_t (*work)(const Keys&)) {
  Keys keys(state.range(0));
  std::ranges::generate(keys, std::mt19937());
  const int passes = slowed() == name ? 11 : 10;
  for ([[maybe_unused]] auto iteration : state) {
    for (int pass = 0; pass < passes; ++pass) benchmark::DoNotOptimize(work(keys));
  }
}

void BM_Hash(benchmark::State& state) { planted(state, "BM_Hash", hash_keys); }

/// With one, the library runs a further, shorter loop after the timed one.
struct IdleMemoryManager final : benchmark::MemoryManager {
  IdleMemoryManager() { benchmark::RegisterMemoryManager(this); }
  // NOLINTBEGIN(modernize-use-override): versions of the library differ in which Stop they have.
  void Start() {}
  void Stop(Result* /*result*/) {}
  void Stop(Result& /*result*/) {}
  // NOLINTEND(modernize-use-override)
};
IdleMemoryManager memory_manager;

BENCHMARK(BM_Hash)->Arg(1000);

}  // namespace

BENCHMARK_MAIN();
