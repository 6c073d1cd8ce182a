// The operations named `..._mask` give the answers of their namesakes on shapes, but each variant
// starts and ends in its own form of a mask, and converts outside the measured call.
#pragma once

#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {

/// The engine's own form: the shape as it comes from a grid that just covers it.
Shape as_from_grid(const Shape& shape);

/// Times `run`, which returns a Shape, without finding the result's vertices.
template <class Run>
std::unique_ptr<Call> timed_in_own_form(Run run) {
  return timed([run] { return AnyForm{run()}; },
               [](AnyForm result) { return detail::vertices_alone(std::move(result.shape)); });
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
