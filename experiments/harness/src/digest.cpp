#include "ndevm/experiments/digest.hpp"

#include "hash.hpp"

namespace ndevm::experiments {

Digest& Digest::add(std::string_view text) { return add_word(hash_text(text)); }
Digest& Digest::add(std::span<const std::int64_t> numbers) {
  return add_word(hash_coordinates(numbers));
}
Digest& Digest::add(const Digest& part) { return add_word(part.value()); }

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

Answer answer_of_facts(std::uint64_t size, const std::map<std::string, std::string>& facts) {
  std::uint64_t hash = 0;
  for (const auto& [name, value] : facts) {
    hash = chain(chain(hash, hash_text(name)), hash_text(value));
  }
  return {size, to_hex(hash), facts};
}

Answer answer_of(const Facts& facts) {
  Answer answer = answer_of_facts(facts.output_size, facts.values);
  answer.partial = true;
  return answer;
}

std::string disagreement(const Answer& answer, const Answer& expected) {
  for (const auto& [name, value] : answer.facts) {
    const auto other = expected.facts.find(name);
    if (other != expected.facts.end() && other->second != value) {
      return fmt::format("{} is {}, not {}", name, value, other->second);
    }
    if (other == expected.facts.end() && answer.partial && !expected.partial) {
      return fmt::format(
          "this result has no fact named \"{}\"; a count of work belongs in the variant's "
          "counters, which are not checked (see with_counters)",
          name);
    }
  }
  if (!answer.partial && !expected.partial && answer.digest != expected.digest) {
    return fmt::format("the digest is {}, not {}", answer.digest, expected.digest);
  }
  return {};
}

}  // namespace ndevm::experiments
