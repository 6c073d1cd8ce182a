// An operation on inputs that are no shapes: three ways to sort a list of keys.
#include <algorithm>
#include <cstdint>
#include <ndevm/experiments/own_input.hpp>
#include <random>
#include <vector>

namespace {

using namespace ndevm;
using namespace ndevm::experiments;

using Keys = std::vector<std::uint32_t>;

Keys make_keys(const ParameterValues& values, std::uint64_t seed) {
  // The standard fixes this generator's bits, but not what its distributions make of them.
  std::mt19937_64 random(seed);
  Keys keys(values.integer("keys"));
  for (std::uint32_t& key : keys) key = static_cast<std::uint32_t>(random());
  if (values.choice("order") == "descending") std::sort(keys.rbegin(), keys.rend());
  return keys;
}

Digest digest_keys(const Keys& keys) {
  Digest digest;
  for (const std::uint32_t key : keys) digest.add(key);
  return digest;
}

Answer answer(const Keys& sorted) { return {sorted.size(), digest_keys(sorted).hex()}; }

std::string violation(const Keys& result, const Keys& input, const ParameterValues& /*options*/) {
  Keys expected = input;
  std::stable_sort(expected.begin(), expected.end());
  return result == expected ? "" : "these are not the input's keys in order";
}

void library_sort(Keys& keys) { std::sort(keys.begin(), keys.end()); }

void heap_sort(Keys& keys) {
  std::make_heap(keys.begin(), keys.end());
  std::sort_heap(keys.begin(), keys.end());
}

void merge_sort(Keys& keys) { std::stable_sort(keys.begin(), keys.end()); }

const InputRegistration registration(
    InputsOf<Keys>{
        .one = "list",
        .many = "lists",
        .parameters = {Parameter::integer("keys", "a list's length", {1, 100'000'000}),
                       Parameter::choice("order", "how the keys come", {"random", "descending"})},
        .size = "keys",
        .make = make_keys,
        .digest = digest_keys,
    },
    OperationOn<Keys, Keys>{
        .name = "sort",
        .summary = "The keys in ascending order",
        .answer = answer,
        .violation = violation,
        .variants = {{"library", "std::sort", on_copy(library_sort)},
                     {"heap", "Heapsort", on_copy(heap_sort)},
                     {"merge", "std::stable_sort", on_copy(merge_sort)}},
    });

}  // namespace
