// The option `by` of morphology.
#pragma once

#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {

inline Option radius_option() {
  return Parameter::integers("by", "the box's half-width, for all axes or for each",
                             {0, Coord{1} << 60}, {1});
}

}  // namespace ndevm::experiments
