// Carries out steps in this process. It makes the inputs and subjects that they need, and keeps
// them.
#pragma once

#include "kind.hpp"
#include "subjects/outside_program.hpp"
#include "worker/executor.hpp"

namespace ndevm::experiments {

// NOLINTNEXTLINE(bugprone-exception-escape): making an empty json does not throw.
class Bench final : public Executor {
 public:
  nlohmann::json about() override;
  void select(const nlohmann::json& selection) override;
  std::size_t perform(std::span<const Step> steps, const Listener& listener) override;

  /// Otherwise the steps make them as they go.
  Reply make_inputs(std::span<const Step> steps);
  /// A subject that no spec describes.
  void add(std::uint64_t index, std::size_t algorithm, std::unique_ptr<Subject> subject);

 private:
  const Algorithm& algorithm_for(const Step& step);
  Specimen& input_for(const Step& step);
  Reply take(const Step& step, bool keep_result);

  Launcher launcher_;
  nlohmann::json selection_;
  const Kind* kind_ = nullptr;
  std::optional<Source> source_;
  std::map<std::size_t, Algorithm> algorithms_;
  /// By index and form, and by index and algorithm.
  std::map<std::pair<std::uint64_t, int>, std::unique_ptr<Specimen>> inputs_;
  std::map<std::pair<std::uint64_t, std::size_t>, std::unique_ptr<Subject>> subjects_;
};

}  // namespace ndevm::experiments
