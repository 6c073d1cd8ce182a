// The operations named `..._mask` give the answers of their namesakes on shapes, but each variant
// starts and ends in its own form of a mask, and converts outside the measured call.
#pragma once

#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {

/// The engine's own form: the shape as it comes from a grid that just covers it.
Shape as_from_grid(const Shape& shape);

/// Times `run(masks)` on the engine's own form of the operands, without finding a result's
/// vertices.
template <class Run>
std::unique_ptr<Call> timed_on_masks(std::span<const Shape> operands, Run run) {
  using Result = std::invoke_result_t<Run&, std::span<const Shape>>;
  class CallOnMasks final : public Call {
   public:
    CallOnMasks(std::span<const Shape> shapes, Run work) : run_(std::move(work)) {
      for (const Shape& shape : shapes) masks_.push_back(as_from_grid(shape));
    }

    void run() override { result_.emplace(run_(masks_)); }
    std::any take_result() override {
      std::any taken;
      if (result_) taken = *std::move(result_);
      drop_result();
      return taken;
    }
    /// A call may have asked for a mask's vertices, which the next must not find ready. A moved
    /// copy has only the bits.
    void drop_result() override {
      if (!result_) return;
      result_.reset();
      for (Shape& mask : masks_) mask = mask.translated({});
    }

   private:
    Run run_;
    std::vector<Shape> masks_;
    std::optional<Result> result_;
  };
  return std::make_unique<CallOnMasks>(operands, std::move(run));
}

/// `operation` under its other name, with `prepare` as its only variant.
template <class Result>
OperationOf<Result> on_masks(OperationOf<Result> operation, const Prepare& prepare) {
  operation.name += "_mask";
  operation.summary += ", in each variant's own form of a mask";
  operation.variants = {{"fast", "The default", prepare}};
  return operation;
}

}  // namespace ndevm::experiments
