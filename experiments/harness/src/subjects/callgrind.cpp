#include "subjects/callgrind.hpp"

namespace ndevm::experiments {

std::vector<std::string> under_callgrind(const std::vector<std::string>& flags,
                                         const std::vector<std::string>& program) {
  // Options from VALGRIND_OPTS or a .valgrindrc could change what is counted, or stop it. The
  // caches would otherwise be this machine's, and the misses would not repeat on another. Even
  // with --quiet, it warns of this machine's.
  std::vector<std::string> words = {
      "valgrind",          "--command-line-only=yes",
      "--tool=callgrind",  "--log-file=/dev/null",
      "--vgdb=no",         "--dump-instr=yes",
      "--compress-pos=no", "--branch-sim=yes",
      "--cache-sim=yes",   "--I1=32768,8,64",
      "--D1=32768,8,64",   "--LL=" + std::to_string(simulated_cache_bytes) + ",16,64"};
  words.insert(words.end(), flags.begin(), flags.end());
  words.insert(words.end(), program.begin(), program.end());
  return words;
}

Reply reply_of(const analysis::Profile& profile, std::uint64_t calls) {
  const auto each = [&](std::initializer_list<const char*> events) {
    std::uint64_t sum = 0;
    for (const char* event : events)
      sum += profile.events.contains(event) ? profile.events.at(event) : 0;
    return static_cast<double>(sum) / static_cast<double>(calls);
  };
  // Misses in fetching instructions are left out, because they are what moved code changes.
  return {.value = each({"Ir"}),
          .functions = main_functions(profile, calls),
          .simulated = {{"cache_misses", each({"D1mr", "D1mw", "DLmr", "DLmw"})},
                        {"branch_mispredictions", each({"Bcm", "Bim"})}},
          .calls = main_calls(profile, calls)};
}

}  // namespace ndevm::experiments
