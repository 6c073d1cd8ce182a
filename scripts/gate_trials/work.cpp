// With -DSLOWED=1, eight of these get slower without executing more instructions.
#include "work.hpp"

#include <poll.h>

#include <algorithm>
#include <array>
#include <bit>
#include <chrono>
#include <memory>
#include <numeric>
#include <queue>
#include <random>
#include <string>
#include <thread>
#include <utility>

namespace {

constexpr bool slowed = SLOWED != 0;
constexpr std::size_t window = 256;

std::vector<std::uint32_t> random_numbers(std::size_t count) {
  std::vector<std::uint32_t> numbers(count);
  std::ranges::generate(numbers, std::mt19937(7));
  return numbers;
}

/// Every window has each kind equally often: in runs, or shuffled if slowed. There are too many
/// windows for a processor to learn.
std::vector<std::uint8_t> windows_of(std::size_t kinds) {
  std::vector<std::uint8_t> bytes(256 * window);
  for (std::size_t at = 0; at < bytes.size(); ++at) bytes[at] = at % window * kinds / window;
  std::mt19937 random(7);
  for (auto first = bytes.begin(); slowed && first != bytes.end(); first += window) {
    std::shuffle(first, first + window, random);
  }
  return bytes;
}

Step edit_distance() {
  return [one = std::string("orthogonal polytope"), other = std::string("extreme vertices")] {
    std::array<std::size_t, 32> row{};
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : one) {
      std::size_t diagonal = row[0]++;
      for (std::size_t at = 1; at <= other.size(); ++at) {
        const std::size_t replaced = diagonal + (letter == other[at - 1] ? 0 : 1);
        diagonal = std::exchange(row[at], std::min({replaced, row[at] + 1, row[at - 1] + 1}));
      }
    }
    return row[other.size()];
  };
}

Step multiply_matrices() {
  return [cells = random_numbers(200), size = std::size_t{10}] {
    std::uint64_t largest = 0;
    for (std::size_t row = 0; row < size; ++row) {
      for (std::size_t column = 0; column < size; ++column) {
        std::uint64_t sum = 0;
        for (std::size_t at = 0; at < size; ++at) {
          sum += std::uint64_t{cells[row * size + at]} * cells[(size + at) * size + column];
        }
        largest = std::max(largest, sum);
      }
    }
    return largest;
  };
}

Step drain_heap() {
  return [numbers = random_numbers(48)] {
    std::priority_queue<std::uint32_t> heap;
    for (const std::uint32_t number : numbers) heap.push(number);
    std::uint64_t sum = 0;
    for (; !heap.empty(); heap.pop()) sum = 3 * sum + heap.top();
    return sum;
  };
}

Step print_numbers() {
  return [numbers = random_numbers(32)] {
    std::string text;
    for (const std::uint32_t number : numbers) text += std::to_string(number) + ',';
    return text.size();
  };
}

Step move_particles() {
  struct alignas(slowed ? 128 : 16) Particle {
    double place = 0;
    double speed = 1;
  };
  return [particles = std::vector<Particle>(8192)]() mutable {
    for (Particle& particle : particles) particle.place += particle.speed;
    return static_cast<std::uint64_t>(particles[0].place);
  };
}

Step follow_links() {
  struct alignas(slowed ? 64 : 16) Node {
    const Node* next = nullptr;
    std::uint64_t value = 1;
  };
  std::vector<std::size_t> order(1024);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), std::mt19937(7));
  const auto nodes = std::make_shared<std::vector<Node>>(order.size());
  for (std::size_t at = 1; at < order.size(); ++at) {
    (*nodes)[order[at - 1]].next = &(*nodes)[order[at]];
  }
  return [nodes, first = &(*nodes)[order[0]]] {
    std::uint64_t sum = 0;
    for (const Node* node = first; node != nullptr; node = node->next) sum += node->value;
    return sum;
  };
}

Step select_rows() {
  return [flags = windows_of(2), kept = std::vector<std::size_t>(window),
          start = std::size_t{0}]() mutable {
    start = (start + window) % flags.size();
    std::size_t count = 0;
    for (std::size_t row = start; row < start + window; ++row) {
      if (flags[row] != 0) kept[count++] = row;
    }
    return count;
  };
}

Step interpret() {
  using Operation = std::uint64_t (*)(std::uint64_t);
  const std::vector<Operation> operations = {
      [](std::uint64_t x) { return x + 3; }, [](std::uint64_t x) { return x ^ 85; },
      [](std::uint64_t x) { return x * 5; }, [](std::uint64_t x) { return x >> 1; }};
  return [operations, code = windows_of(4), start = std::size_t{0}]() mutable {
    start = (start + window) % code.size();
    std::uint64_t value = 1;
    for (std::size_t at = start; at < start + window; ++at) value = operations[code[at]](value);
    return value;
  };
}

Step smooth() {
  return [values = std::vector<double>(256, 1.5), decay = slowed ? 1.25 : 0.8] {
    double level = 0;
    for (const double value : values) level = (slowed ? level / decay : level * decay) + value;
    return static_cast<std::uint64_t>(level);
  };
}

Step checksum() {
  const std::vector<std::uint32_t> numbers = random_numbers(512);
  return [words = std::vector<std::uint64_t>(numbers.begin(), numbers.end())] {
    std::uint64_t sum = 1;
    for (const std::uint64_t word : words) sum = std::rotl(slowed ? sum * word : sum + word, 7);
    return sum;
  };
}

Step poll_in_vain() {
  return [] {
    const timespec patience{0, slowed ? 590'000 : 500'000};
    return static_cast<std::uint64_t>(ppoll(nullptr, 0, &patience, nullptr));
  };
}

Step back_off() {
  return [] {
    std::this_thread::sleep_for(std::chrono::microseconds(slowed ? 70 : 20));
    return std::uint64_t{0};
  };
}

}  // namespace

std::vector<Work> all_work() {
  return {{"particles", move_particles, edit_distance},
          {"links", follow_links, print_numbers},
          {"select", select_rows, multiply_matrices},
          {"interpret", interpret, edit_distance},
          {"smooth", smooth, drain_heap},
          {"checksum", checksum, print_numbers},
          {"poll", poll_in_vain, drain_heap},
          {"backoff", back_off, multiply_matrices},
          {"distance", edit_distance, edit_distance},
          {"matrices", multiply_matrices, multiply_matrices},
          {"heap", drain_heap, drain_heap},
          {"print", print_numbers, print_numbers}};
}
