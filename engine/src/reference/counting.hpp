// Counting as a compile-time policy: the algorithms count only when given a Counting coding.
#pragma once

#include "ndevm/paper_work.hpp"

namespace ndevm::detail::paper {

template <class Coding>
struct Counting : Coding {
  PaperWork& work;
};

template <class Coding>
inline constexpr bool is_counting = false;
template <class Coding>
inline constexpr bool is_counting<Counting<Coding>> = true;

}  // namespace ndevm::detail::paper
