// The options that an operation declares.
#pragma once

#include <functional>
#include <string>
#include <utility>

#include "ndevm/support/parameters.hpp"

namespace ndevm::experiments {

/// A key of an algorithm's `options` in a spec.
struct Option {
  /// How a value shows in a label, which leaves defaults out.
  struct Spelling {
    std::string text;
    bool is_default = false;
  };

  Option(Parameter declared) : parameter(std::move(declared)) {}

  Parameter parameter;
  /// Results are compared among the algorithms that agree on all options that change them.
  bool changes_result = true;
  /// Only for the options that ndevm declares itself. It may put the value in its usual form.
  std::function<Spelling(const Field& written, ParameterValues& values)> spell;
};

/// An option that changes how a result is reached but not what it is, such as a block size.
Option tuning(Parameter declared);

/// `threads`. The harness counts no instructions above 1, and asks Slurm for as many processors.
Option threads_option();

}  // namespace ndevm::experiments
