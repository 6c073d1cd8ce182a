// Sorts and searches whose growth is known, by which to judge the forms that a report names.
#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <random>
#include <string>
#include <vector>

#include "ndevm/experiments/own_input.hpp"

namespace ndevm::experiments {
namespace {

using Key = std::uint32_t;
using Keys = std::vector<Key>;

// The standard fixes this generator's bits, but not what its distributions make of them.
Keys random_keys(std::size_t count, std::uint64_t seed) {
  Keys keys(count);
  std::ranges::generate(keys, [bits = std::mt19937_64(seed)]() mutable { return Key(bits()); });
  return keys;
}

Digest digest_of_keys(const Keys& keys) {
  Digest digest;
  for (const Key key : keys) digest.add(key);
  return digest;
}

Answer answer_of_keys(const Keys& keys) { return {keys.size(), digest_of_keys(keys).hex()}; }

Keys in_order(Keys keys) {
  std::sort(keys.begin(), keys.end());
  return keys;
}

void insertion_sort(Keys& keys) {
  for (std::size_t sorted = 1; sorted < keys.size(); ++sorted) {
    const Key key = keys[sorted];
    std::size_t hole = sorted;
    for (; hole > 0 && keys[hole - 1] > key; --hole) keys[hole] = keys[hole - 1];
    keys[hole] = key;
  }
}

void merge_sort(Keys& keys) {
  Keys merged(keys.size());
  const auto at = [&](std::size_t place) { return keys.data() + std::min(place, keys.size()); };
  for (std::size_t width = 1; width < keys.size(); width *= 2) {
    for (std::size_t first = 0; first < keys.size(); first += 2 * width) {
      std::merge(at(first), at(first + width), at(first + width), at(first + 2 * width),
                 &merged[first]);
    }
    keys.swap(merged);
  }
}

void radix_sort(Keys& keys) {
  Keys moved(keys.size());
  for (int shift = 0; shift < 32; shift += 8) {
    std::array<std::size_t, 257> starts{};
    for (const Key key : keys) ++starts[(key >> shift & 255) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const Key key : keys) moved[starts[key >> shift & 255]++] = key;
    keys.swap(moved);
  }
}

// One search is too short to time, and too much a matter of luck.
const Keys& sought_keys() {
  static const Keys sought = random_keys(1000, 0);
  return sought;
}

// Times the search of each sought key's place in the sorted list. The sorting is not timed.
template <class Search>
auto on_sorted(Search search) {
  return [search](const Keys& input, const ParameterValues& /*options*/) {
    return timed([search, keys = in_order(input), &sought = sought_keys()] {
      Keys places(sought.size());
      std::ranges::transform(sought, places.begin(),
                             [&](Key key) { return Key(search(keys, key) - keys.begin()); });
      return places;
    });
  };
}

const InputRegistration textbook_registration(
    InputsOf<Keys>{
        .one = "list",
        .many = "lists",
        .parameters = {Parameter::integer("keys", "a list's length", {1, 100'000'000})},
        .size = "keys",
        .make = [](const ParameterValues& values,
                   std::uint64_t seed) { return random_keys(values.integer("keys"), seed); },
        .digest = digest_of_keys,
    },
    OperationOn<Keys, Keys>{
        .name = "sort_keys",
        .summary = "A list of random 32-bit keys, in ascending order",
        .answer = answer_of_keys,
        .violation = [](const Keys& result, const Keys& input, const ParameterValues& /*options*/)
            -> std::string { return result == in_order(input) ? "" : "not the keys in order"; },
        .variants = {{"insertion", "Insertion sort: x^2", on_copy(insertion_sort)},
                     {"merge", "Merge sort, from the bottom up: x log x", on_copy(merge_sort)},
                     {"library", "std::sort: x log x",
                      on_copy([](Keys& keys) { std::sort(keys.begin(), keys.end()); })},
                     {"radix", "Radix sort, a byte at a time: x", on_copy(radix_sort)}},
    },
    OperationOn<Keys, Keys>{
        .name = "search_keys",
        .summary = "The places of 1,000 random keys in a sorted list",
        .answer = answer_of_keys,
        .variants = {{"linear", "From the front: x", on_sorted([](const Keys& keys, Key sought) {
                        return std::ranges::find_if(keys, [&](Key key) { return key >= sought; });
                      })},
                     {"binary", "By halving: log x", on_sorted([](const Keys& keys, Key sought) {
                        return std::ranges::lower_bound(keys, sought);
                      })}},
    });

}  // namespace
}  // namespace ndevm::experiments
