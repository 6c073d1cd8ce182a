// Progress on standard error: one line redrawn on a terminal, and else a plain line now and then.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

namespace ndevm::experiments {

class Progress {
 public:
  /// Samples of one kind cost about the same. `remaining` has a count for each kind.
  Progress(const std::vector<std::uint64_t>& remaining, std::uint64_t done);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void add(std::size_t kind, double seconds);
  /// Unless it was shown a moment ago.
  void show();
  /// A line that stays.
  void say(const std::string& line);
  /// Makes way for such a line.
  void erase();
  void finish();

  [[nodiscard]] double seconds_left(double elapsed_seconds) const;

 private:
  struct Kind {
    std::uint64_t remaining = 0;
    std::uint64_t done = 0;
    double seconds = 0;
  };
  [[nodiscard]] double elapsed() const;

  std::vector<Kind> kinds_;
  std::uint64_t done_;
  std::uint64_t total_;
  bool on_terminal_;
  bool line_is_open_ = false;
  double next_show_ = 0;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace ndevm::experiments
