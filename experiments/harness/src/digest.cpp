#include "check/answer.hpp"

namespace ndevm::experiments {

Digest& Digest::add(std::string_view text) { return add_word(hash_text(text)); }
Digest& Digest::add(std::span<const Coord> numbers) { return add_word(hash_coordinates(numbers)); }
Digest& Digest::add(const Shape& shape) { return add_word(digest_of(shape)); }
Digest& Digest::add(const Digest& part) { return add_word(part.value()); }

Digest& Digest::add(const Measure& measure) {
  for (const std::uint64_t limb : measure.limbs()) add_word(limb);
  return *this;
}

Digest& Digest::add_unordered(const Digest& member) {
  members_ += member.value();
  return *this;
}

std::string Digest::hex() const { return to_hex(value()); }

Digest& Digest::add_word(std::uint64_t word) {
  sequence_ = chain(sequence_, word);
  return *this;
}

std::uint64_t Digest::value() const { return chain(sequence_, members_); }

}  // namespace ndevm::experiments
