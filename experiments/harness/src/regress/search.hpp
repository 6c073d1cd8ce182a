// Bisection over a line of commits, some of which cannot be tested.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

namespace ndevm::experiments {

enum class Probe : std::uint8_t { good, bad, untestable };

/// Of positions 0 to `last`, the first is known to be good and the last to be bad. Returns those
/// that may be the first bad one, in order: one, unless those just before it are untestable.
/// `test` is asked at most once about each position between.
std::vector<std::size_t> first_bad_positions(std::size_t last,
                                             const std::function<Probe(std::size_t)>& test);

}  // namespace ndevm::experiments
