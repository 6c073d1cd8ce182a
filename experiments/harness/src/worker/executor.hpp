// Where a runner's steps are carried out: in a worker process (runner/worker_handle.hpp), or in
// this one (worker/bench.hpp). The runner cannot tell which, so its tests need no processes.
#pragma once

#include <functional>
#include <span>

#include "worker/protocol.hpp"

namespace ndevm::experiments {

class Executor {
 public:
  using Listener = std::function<void(const Step&, Reply&&)>;

  virtual ~Executor() = default;

  /// Its build and machine, with the keys of a manifest.
  virtual nlohmann::json about() = 0;
  /// Forgets all inputs. Later steps refer to this `select` of the protocol.
  virtual void select(const nlohmann::json& selection) = 0;
  /// Reports each step's reply, up to the first that is not `ok`, and returns how many that was.
  virtual std::size_t perform(std::span<const Step> steps, const Listener& listener) = 0;

  /// False if the next step will start a new process, which is cold.
  [[nodiscard]] virtual bool is_running() const { return true; }
  /// Makes that so. The new process runs on `cpu` alone if one is given.
  virtual void restart(std::optional<int> /*cpu*/) {}
};

}  // namespace ndevm::experiments
