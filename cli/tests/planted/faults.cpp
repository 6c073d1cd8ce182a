// Sixteen jobs, each with a fault of a kind that gets into real code. scripts/measure_blame.sh cuts
// out the lines of one side or the other, as an edit would. A mark names the job, and the function
// that holds the fault.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <map>
#include <memory>
#include <numeric>
#include <string>
#include <unordered_map>
#include <vector>

namespace {

using Number = std::uint64_t;
using Numbers = std::vector<Number>;
using Words = std::vector<std::string>;

struct Data {
  Numbers numbers;
  Words words;
};

// The first eight faults are in functions that the compiler inlines.

Number longest(Words words) {
#ifdef PLANTED
  const auto shorter = [](std::string a, std::string b) { return a.size() < b.size(); };
#else
  const auto shorter = [](const std::string& a, const std::string& b) {
    return a.size() < b.size();
  };
#endif
  std::stable_sort(words.begin(), words.end(), shorter);  // guilty: copies longest
  return words.back().size();
}
Number copies(const Data& data) { return longest(data.words) + data.numbers[0]; }

Number letters_in(const Words& words) {
  Number sum = 0;
#ifdef PLANTED
  for (const std::string word : words) sum += word.back();  // guilty: loop letters_in
#else
  for (const std::string& word : words) sum += word.back();
#endif
  return sum;
}
Number loop(const Data& data) { return letters_in(data.words) * 3; }

Number bucket_of(Number value) {
#ifdef PLANTED
  Number bucket = 0;
  while ((bucket + 1) * 64 <= value) ++bucket;  // guilty: buckets bucket_of
  return bucket;
#else
  return value / 64;
#endif
}
Number buckets(const Data& data) {
  Numbers counts(64);
  for (const Number value : data.numbers) ++counts[bucket_of(value)];
  return *std::max_element(counts.begin(), counts.end());
}

class Ledger {
 public:
  void enter(Number value) {
#ifdef PLANTED
    entries_.reserve(entries_.size() + 1);  // guilty: ledger enter
#endif
    entries_.push_back(value);
  }
  Number sum() const { return std::accumulate(entries_.begin(), entries_.end(), Number{0}); }

 private:
  Numbers entries_;
};
Number ledger(const Data& data) {
  Ledger book;
  for (const Number value : data.numbers) book.enter(value);
  return book.sum();
}

Number weight(const Data& data) {
  Numbers order = data.numbers;
  std::sort(order.begin(), order.end(), [](Number a, Number b) {
#ifdef PLANTED
    return std::log1p(a) < std::log1p(b);  // guilty: weight operator()
#else
    return a < b;
#endif
  });
  return order[order.size() / 3];
}

bool is_known(const std::map<Number, Number>& known, Number key) {
#ifdef PLANTED
  for (const auto& entry : known) {       // guilty: search is_known
    if (entry.first == key) return true;  // guilty: search is_known
  }
  return false;
#else
  return known.contains(key);
#endif
}
Number search(const Data& data) {
  std::map<Number, Number> known;
  for (Number key = 0; key < 4096; key += 64) known[key] = key;
  Number found = 0;
  for (const Number value : data.numbers) found += is_known(known, value) ? 1 : 0;
  return found;
}

void append_word(std::string& line, const std::string& word) {
#ifdef PLANTED
  line = line + word[0];  // guilty: initials append_word
#else
  line += word[0];
#endif
}
Number initials(const Data& data) {
  std::string line;
  for (const std::string& word : data.words) append_word(line, word);
  return std::hash<std::string>()(line);
}

template <class Value>
Value first_of(const std::shared_ptr<std::vector<Value>>& shared, std::size_t at) {
#ifdef PLANTED
  const auto own = std::make_shared<Value>((*shared)[at]);  // guilty: sharing first_of
  return *own;                                              // guilty: sharing first_of
#else
  return (*shared)[at];
#endif
}
Number sharing(const Data& data) {
  const auto shared = std::make_shared<Numbers>(data.numbers);
  Number sum = 0;
  for (std::size_t at = 0; at < shared->size(); ++at) sum = sum * 7 + first_of(shared, at);
  return sum;
}

// The other eight are in functions that stay functions, most of them beside dearer lines.

[[gnu::noinline]] Number report(const Data& data) {
  Words words = data.words;
  std::sort(words.begin(), words.end());
  Numbers numbers = data.numbers;
#ifdef PLANTED
  std::sort(numbers.begin(), numbers.end());  // guilty: report report
#endif
  const Number largest = *std::max_element(numbers.begin(), numbers.end());
  std::sort(words.begin(), words.end(), std::greater());
  return largest + words[0].size();
}

[[gnu::noinline]] Number table(const Data& data) {
  std::map<std::string, Number> ranks;
  for (const std::string& word : data.words) ++ranks[word];
  std::unordered_map<Number, Number> counts;
#ifndef PLANTED
  counts.reserve(data.numbers.size());
#endif
  for (const Number value : data.numbers) ++counts[value];  // guilty: table table
  return ranks.size() + counts.size();
}

[[gnu::noinline]] Number vowels(const char* text) {
  Number count = 0;
#ifdef PLANTED
  for (std::size_t at = 0; at < std::strlen(text); ++at) {  // guilty: lengths vowels
#else
  for (std::size_t at = 0; text[at] != 0; ++at) {
#endif
    count += std::strtoul(text + at, nullptr, 2);
  }
  return count;
}
Number lengths(const Data& data) {
  Number count = 0;
  for (std::size_t at = 0; at < 300; ++at) count += vowels(data.words[at].c_str());
  return count;
}

[[gnu::noinline]] Number depth(const Numbers& numbers, std::size_t from, std::size_t to) {
  if (to - from < 2) return numbers[from];
  const std::size_t middle = (from + to) / 2;
#ifdef PLANTED
  const Numbers part(&numbers[from], &numbers[middle]);  // guilty: recursion depth
  return depth(part, 0, part.size()) * 3 ^ depth(numbers, middle, to);
#else
  return depth(numbers, from, middle) * 3 ^ depth(numbers, middle, to);
#endif
}
Number recursion(const Data& data) { return depth(data.numbers, 0, data.numbers.size()); }

[[gnu::noinline]] int by_value(const void* first, const void* second) {
  const Number a = *static_cast<const Number*>(first);
  const Number b = *static_cast<const Number*>(second);
#ifdef PLANTED
  if (std::to_string(a) == std::to_string(b)) return 0;  // guilty: callback by_value
#endif
  return static_cast<int>(a > b) - static_cast<int>(a < b);
}
Number callback(const Data& data) {
  Numbers order = data.numbers;
  std::qsort(order.data(), order.size(), sizeof(Number), by_value);
  return order[100];
}

[[gnu::noinline]] Number checked(Number value) {
#ifdef PLANTED
  try {
    if (value % 64 == 0) throw value;  // guilty: exceptions checked
  } catch (Number) {
    return 0;
  }
#endif
  return value % 64 == 0 ? 0 : value;
}
Number exceptions(const Data& data) {
  Number sum = 0;
  for (const Number value : data.numbers) sum += checked(value);
  return sum;
}

[[gnu::noinline]] Number checksum(const Numbers& numbers) {
  Number sum = 0;
  for (const Number value : numbers) sum = (sum << 5) + sum + value;
  return sum;
}
[[gnu::noinline]] Number repeats(const Data& data) {
  Number result = 0;
  Numbers numbers = data.numbers;
  for (int round = 0; round < 20; ++round) {
    numbers[round] ^= checksum(numbers);
#ifdef PLANTED
    if (checksum(numbers) == 0) std::abort();  // guilty: repeats repeats
#endif
    result += numbers[round];
  }
  return result;
}

[[gnu::noinline]] Number queue(const Data& data) {
  Numbers waiting = data.numbers;
  std::make_heap(waiting.begin(), waiting.end());
  Number sum = 0;
  while (!waiting.empty()) {
#ifdef PLANTED
    sum += waiting.front();
    waiting.erase(waiting.begin());  // guilty: queue queue
#else
    sum += waiting.back();
    waiting.pop_back();
#endif
  }
  return sum;
}

}  // namespace

int main(int count, char** words) {
  const std::map<std::string, Number (*)(const Data&)> jobs = {
      {"copies", copies},     {"loop", loop},
      {"buckets", buckets},   {"ledger", ledger},
      {"weight", weight},     {"search", search},
      {"initials", initials}, {"sharing", sharing},
      {"report", report},     {"table", table},
      {"lengths", lengths},   {"recursion", recursion},
      {"callback", callback}, {"exceptions", exceptions},
      {"repeats", repeats},   {"queue", queue}};
  if (count != 2 || !jobs.contains(words[1])) return 2;
  Data data;
  Number state = 1;
  while (data.numbers.size() < 3000) {
    state = state * 6364136223846793005 + 1;
    data.numbers.push_back(state >> 52);
    data.words.push_back(std::to_string(state) + " and some more");
  }
  std::puts(std::to_string(jobs.at(words[1])(data)).c_str());
}
