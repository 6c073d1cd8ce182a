// What a kind of experiment supplies. The harness does the rest alike for all: sweeps, order,
// limits, comparing results, resuming, shards, `verify` and `replay`.
//
//   spec file --read_workload--> Workload --make_input--> Specimen --subject--> Subject
//             --read_algorithms--> Algorithm ----------------------^
//
// A runner only reads the spec. Its workers read their part of it again, and make the inputs and
// subjects. own_input.cpp is the shortest kind, and shapes/src/shape_kind.cpp the
// fullest. All of a spec is of one kind: the one that claims its first algorithm.
#pragma once

#include <memory>
#include <span>

#include "spec/spec.hpp"
#include "subjects/subject.hpp"

namespace ndevm::experiments {

class Launcher;

/// One input in a worker's memory. It outlives its subjects.
class Specimen {
 public:
  virtual ~Specimen() = default;

  /// In the form that the algorithm starts from.
  virtual InputSummary describe(const Algorithm& algorithm) = 0;
  /// The arguments outlive it. Throws Unsupported if the algorithm does not handle this input.
  virtual std::unique_ptr<Subject> subject(const Algorithm& algorithm, Launcher& launcher) = 0;
};

/// All that an input may depend on, besides its index.
struct Source {
  Workload workload;
  std::uint64_t seed = 0;
  std::filesystem::path data;
};

class Kind {
 public:
  virtual ~Kind() = default;

  /// The operations that an algorithm can name. By default the kind claims those that do.
  std::vector<OperationInfo> operations;
  /// Rows of the table of measures.
  std::vector<std::string> measures = names_of_call_measures();
  std::vector<std::string> default_measures = {"time"};
  /// One call may take minutes, so blocks are kept short: an interruption loses a whole one.
  bool has_long_calls = false;

  [[nodiscard]] virtual bool claims(const Field& algorithm) const;

  /// Both throw InputError through the field. They also read stored specs, so they leave unchecked
  /// whether this build has a variant.
  [[nodiscard]] virtual Workload read_workload(const Field& entry) const = 0;
  [[nodiscard]] virtual std::vector<Algorithm> read_algorithms(const Field& entry) const = 0;
  /// Refuses an algorithm that does not fit the workloads that it runs on.
  virtual void check_fit(const Field& /*entry*/, const Algorithm& /*algorithm*/,
                         std::span<const Workload* const> /*workloads*/) const {}

  /// For workloads that read files: settles which those are before a run starts. `resumed` gives
  /// the spec of the run that goes on, if one does. Returns notes for the user.
  virtual std::vector<std::string> find_files(
      Spec& /*spec*/, const std::filesystem::path& /*spec_file*/,
      const std::filesystem::path& /*data*/,
      const std::function<std::optional<Spec>()>& /*resumed*/) const {
    return {};
  }
  /// A file that the input needs and `data` lacks. Its samples are skipped until it is there.
  [[nodiscard]] virtual std::string absent_file(const Workload& /*workload*/,
                                                std::uint64_t /*index*/,
                                                const Algorithm& /*algorithm*/,
                                                const std::filesystem::path& /*data*/) const {
    return {};
  }

  /// Adds to a manifest what the inputs are called, and whatever else its report should know.
  virtual void describe_run(const Spec& /*spec*/, const Program& /*program*/,
                            nlohmann::json& /*manifest*/) const {}
  /// Makes the spec of a stored run mean what it meant to the release that ran it.
  virtual void upgrade(Spec& /*spec*/, const nlohmann::json& /*manifest*/) const {}
  /// The vector instructions that its compiled code uses in this process, if it chooses.
  [[nodiscard]] virtual std::string vector_path() const { return {}; }

  /// The same for every algorithm of one `input_form`, and on every machine.
  [[nodiscard]] virtual std::unique_ptr<Specimen> make_input(const Source& source,
                                                             std::uint64_t index,
                                                             const Algorithm& algorithm,
                                                             Launcher& launcher) const = 0;
};

/// `make` is called when a kind is first needed, so it may throw for a faulty registration.
struct KindRegistration {
  explicit KindRegistration(std::function<std::unique_ptr<Kind>()> make);
};

const std::vector<std::unique_ptr<Kind>>& all_kinds();
/// Throws InputError if none claims this entry of a spec's `algorithms`.
const Kind& kind_of(const Field& algorithm);

}  // namespace ndevm::experiments
