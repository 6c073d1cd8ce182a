// The worker process: makes inputs, measures and checks, as a runner asks.
#include <fcntl.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <iostream>

#include "ndevm/experiments/detail/commands.hpp"
#include "ndevm/support/descriptor.hpp"
#include "worker/about.hpp"
#include "worker/bench.hpp"
#include "worker/malloc_hooks.hpp"

namespace ndevm::experiments {

void serve_as_worker() {
  prctl(PR_SET_NAME, "ndevm-worker");
  // A scheduler signals a whole job. The runner's death ends this process, and no crash is
  // recorded.
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) std::signal(number, SIG_IGN);
  if (const char* file = std::getenv(counts_file_variable)) std::filesystem::remove(file);
  keep_freed_memory();

  // Standard output is the protocol's. What a variant prints goes to standard error.
  const Descriptor runner(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3));
  dup2(STDERR_FILENO, STDOUT_FILENO);
  const auto send = [&](const nlohmann::json& message) {
    dprintf(runner.number(), "%s", to_line(message).c_str());
  };
  send({{"protocol", protocol_version}, {"vector_path", vector_path_in_use()}});
  Bench bench;
  for (std::string line; std::getline(std::cin, line);) {
    const nlohmann::json request = nlohmann::json::parse(line);
    if (request.contains("about")) send(bench.about());
    if (request.contains("select")) bench.select(request["select"]);
    if (!request.contains("steps")) continue;
    const auto steps = request["steps"].get<std::vector<Step>>();
    // Inputs come first, so that making them never counts against a call's time limit.
    const Reply ready = bench.make_inputs(steps);
    send(ready);
    if (ready.status != StepStatus::ok) continue;
    bench.perform(steps, [&](const Step&, Reply&& reply) { send(reply); });
  }
}

}  // namespace ndevm::experiments
