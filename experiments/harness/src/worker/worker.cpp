// The worker process: makes inputs, measures and checks, as a runner asks.
#include <fcntl.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <iostream>

#include "ndevm/experiments/detail/commands.hpp"
#include "worker/about.hpp"
#include "worker/bench.hpp"
#include "worker/malloc_hooks.hpp"

namespace ndevm::experiments {
namespace {

/// Takes standard output for the protocol, and sends what a variant prints to standard error.
class RunnerChannel {
 public:
  RunnerChannel() : out_(fdopen(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3), "w"), std::fclose) {
    if (!out_ || dup2(STDERR_FILENO, STDOUT_FILENO) < 0) {
      throw std::runtime_error("the worker has no standard output");
    }
  }

  void send(const nlohmann::json& message) {
    std::fputs(to_line(message).c_str(), out_.get());
    std::fflush(out_.get());
  }

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> out_;
};

}  // namespace

void serve_as_worker() {
  prctl(PR_SET_NAME, "ndevm-worker");
  // A scheduler signals a whole job. The runner's death ends this process, and no crash is
  // recorded.
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) std::signal(number, SIG_IGN);
  if (const char* file = std::getenv(counts_file_variable)) std::filesystem::remove(file);
  keep_freed_memory();

  RunnerChannel channel;
  channel.send({{"protocol", protocol_version}, {"vector_path", vector_path_in_use()}});
  Bench bench;
  for (std::string line; std::getline(std::cin, line);) {
    const nlohmann::json request = nlohmann::json::parse(line);
    if (request.contains("about")) channel.send(bench.about());
    if (request.contains("select")) bench.select(request["select"]);
    if (!request.contains("steps")) continue;
    const auto steps = request["steps"].get<std::vector<Step>>();
    // Inputs come first, so that making them never counts against a call's time limit.
    const Reply ready = bench.make_inputs(steps);
    channel.send(ready);
    if (ready.status != StepStatus::ok) continue;
    bench.perform(steps, [&](const Step&, Reply&& reply) { channel.send(reply); });
  }
}

}  // namespace ndevm::experiments
