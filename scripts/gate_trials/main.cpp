// Each iteration does its work once, and its ballast as often as the variable BALLAST says.
#include <benchmark/benchmark.h>

#include <cstdlib>
#include <string>

#include "work.hpp"

int main(int argc, char** argv) {
  const char* given = std::getenv("BALLAST");
  const int passes = given == nullptr ? 0 : std::stoi(given);
  for (const Work& work : all_work()) {
    benchmark::RegisterBenchmark(work.name, [=](benchmark::State& state) {
      const Step step = work.prepare();
      const Step ballast = work.ballast();
      for ([[maybe_unused]] auto iteration : state) {
        benchmark::DoNotOptimize(step());
        for (int pass = 0; pass < passes; ++pass) benchmark::DoNotOptimize(ballast());
      }
    });
  }
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
