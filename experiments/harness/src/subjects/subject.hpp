// What a worker can measure: one algorithm, ready to run on one input.
#pragma once

#include "spec/algorithm.hpp"
#include "worker/protocol.hpp"

namespace ndevm::experiments {

class Subject {
 public:
  virtual ~Subject() = default;

  /// Any task but `describe`. A check takes the result of the task before it.
  virtual Reply perform(Task task) = 0;
  virtual void drop_result() = 0;
};

/// A variant that is compiled into this program. Both arguments outlive it. Throws Unsupported if
/// this build lacks the variant.
std::unique_ptr<Subject> built_in_subject(const Algorithm& algorithm, Input& input);

class OutsideProgram;

/// The algorithm's command, as `program` runs it. The arguments outlive it.
std::unique_ptr<Subject> outside_subject(const Algorithm& algorithm, Input& input,
                                         OutsideProgram& program);

}  // namespace ndevm::experiments
