// The benchmarks on which scripts/measure_gate.sh tries the gate. No rule was designed on them.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

using Step = std::function<std::uint64_t()>;

struct Work {
  const char* name;
  Step (*prepare)();
  /// Other work, which a trial adds until the slowdown is 15% of the whole.
  Step (*ballast)();
};

std::vector<Work> all_work();
