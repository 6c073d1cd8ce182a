// What a compiled variant hands to the harness: one call, ready to be measured.
#pragma once

#include <any>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

namespace ndevm::experiments {

/// Stands in for a result of another kind than the operation's, such as a label image. It is
/// compared on the values that it names, such as {"components", "62"}. Without values it is a
/// baseline, which is timed but not checked.
struct Facts {
  std::uint64_t output_size = 0;
  std::map<std::string, std::string> values;
};

/// Thrown while preparing an input that a variant does not handle. The sample is `skipped`.
class Unsupported : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Counts of work by name, such as {"comparisons", 913}. A name is 1 to 40 letters, digits and
/// underscores, starts with a letter, and is not that of a sample's own field.
using CounterValues = std::map<std::string, std::uint64_t>;

/// A variant ready to run on one input, any number of times. `timed` makes one.
class Call {
 public:
  virtual ~Call() = default;

  /// All that is measured. It keeps the result.
  virtual void run() = 0;
  /// Hands over the kept result, as the operation's result type or as Facts.
  virtual std::any take_result() = 0;
  virtual void drop_result() = 0;

  /// Empty unless `with_counters` set it.
  std::function<CounterValues()> take_counters;
};

/// `run()` is measured. `convert(result)` is not: it gives the operation's result type, or Facts.
template <class Run, class Convert = std::identity>
std::unique_ptr<Call> timed(Run run, Convert convert = {}) {
  class TimedCall final : public Call {
   public:
    TimedCall(Run work, Convert conversion)
        : run_(std::move(work)), convert_(std::move(conversion)) {}

    void run() override { result_.emplace(run_()); }
    std::any take_result() override {
      if (!result_) return {};
      std::any converted = convert_(std::move(*result_));
      result_.reset();
      return converted;
    }
    void drop_result() override { result_.reset(); }

   private:
    Run run_;
    Convert convert_;
    std::optional<std::invoke_result_t<Run&>> result_;
  };
  return std::make_unique<TimedCall>(std::move(run), std::move(convert));
}

/// `count()` is called once for each input, apart from the measured calls, so it may be slow. Its
/// values are stored and fitted, and take no part in checking the result.
inline std::unique_ptr<Call> with_counters(std::unique_ptr<Call> call,
                                           std::function<CounterValues()> count) {
  call->take_counters = std::move(count);
  return call;
}

}  // namespace ndevm::experiments
