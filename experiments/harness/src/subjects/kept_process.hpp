// One start of an outside program, as its worker sees it: three streams, and a keeper that ends it.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <optional>

#include "ndevm/support/process.hpp"

namespace ndevm::experiments {

class KeptProcess {
 public:
  struct Ending {
    /// As waitpid gives it.
    int status = 0;
    bool out_of_memory = false;
  };

  /// Throws InputError if the program cannot be started. Zero megabytes means no limit.
  /// Without words there is no program, but only `scratch`.
  KeptProcess(const std::vector<std::string>& words, const std::filesystem::path& folder,
              std::uint64_t memory_mb);
  /// Returns once the program, all that it started, and `scratch` are gone.
  ~KeptProcess();
  KeptProcess(const KeptProcess&) = delete;
  KeptProcess& operator=(const KeptProcess&) = delete;

  [[nodiscard]] const std::filesystem::path& scratch() const { return scratch_; }

  /// The program, and all that it has started.
  [[nodiscard]] std::map<pid_t, std::uint64_t> processes() const { return descendants_of(keeper_); }

  /// Queues text for the program's standard input, which `exchange` delivers.
  void write(std::string_view text) { unsent_ += text; }
  [[nodiscard]] bool has_read_all() const;
  void close_input() { input_.writing = {}; }

  /// Moves what is ready on each stream, after waiting at most `patience` for there to be any.
  void exchange(std::chrono::milliseconds patience);

  /// Its standard output, less what the caller has taken out.
  std::string output;
  /// The end of its standard error, all of which is passed on to this process's.
  std::string errors;
  /// Set once it has ended and the two texts above are complete.
  std::optional<Ending> ending;

 private:
  nlohmann::json keeper_message();
  void dismiss_keeper();
  void read_errors();

  pid_t keeper_ = -1;
  Descriptor control_;
  std::string from_keeper_;
  /// The reading end stays open here too, so that writing never raises SIGPIPE.
  Pipe input_;
  std::string unsent_;
  Descriptor output_;
  Descriptor errors_;
  std::filesystem::path scratch_;
};

}  // namespace ndevm::experiments
