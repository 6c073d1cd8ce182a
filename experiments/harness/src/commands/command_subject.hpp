// A plain command as a subject: it is started for each call, and measured from outside.
#pragma once

#include "ndevm/support/run_to_end.hpp"
#include "spec/spec.hpp"
#include "subjects/subject.hpp"

namespace ndevm::experiments {

class CommandSubject : public Subject {
 public:
  struct Settings {
    CallLimits limits;
    /// The file that gets its standard output. Without one, that is held in memory and dropped.
    std::filesystem::path output;
    /// The processor time of it and its children, in place of the clock's.
    bool cpu_time = false;
    /// Replies say how much of a time was lost to other processes.
    bool notices_disturbance = false;
  };

  CommandSubject(Invocation invocation, Settings settings);

  Reply time() override;
  /// `resident_memory` is the median over the calls so far. `instructions` takes a call under
  /// Callgrind, and includes every process that the command starts.
  Reply count(const analysis::MeasureRow& measure) override;

 private:
  Invocation invocation_;
  Settings settings_;
  std::vector<double> resident_peaks_;
};

/// The median time of a program that does nothing. Every time of a command includes as much.
double process_start_ns();

}  // namespace ndevm::experiments
