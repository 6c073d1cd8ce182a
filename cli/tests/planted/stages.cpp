// A library of twenty small functions, each with a slower way to the same result, of a kind that
// gets into real code. scripts/measure_blame.sh builds it with GUILTY naming the one that takes it.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <deque>
#include <list>
#include <map>
#include <memory>
#include <numeric>
#include <set>
#include <sstream>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#define PLANTED (std::string_view(__func__) == GUILTY)

namespace stages {

using Number = std::uint64_t;
using Numbers = std::vector<Number>;

Number median(const Numbers& in) {
  Numbers copy = in;
  if constexpr (PLANTED) {
    std::sort(copy.begin(), copy.end());
  }
  std::nth_element(copy.begin(), copy.begin() + std::ssize(copy) / 2, copy.end());
  return copy[copy.size() / 2];
}

Number distinct(const Numbers& in) {
  if constexpr (PLANTED) {
    return std::set(in.begin(), in.end()).size();
  }
  std::vector<bool> seen(1024);
  for (const Number value : in) seen[value] = true;
  return std::count(seen.begin(), seen.end(), true);
}

Number histogram(const Numbers& in) {
  if constexpr (PLANTED) {
    std::unordered_map<Number, Number> counts;
    for (const Number value : in) ++counts[value];
    return counts[in[0]];
  }
  Numbers counts(1024);
  for (const Number value : in) ++counts[value];
  return counts[in[0]];
}

Number lookups(const Numbers& in) {
  Numbers keys(256);
  std::iota(keys.begin(), keys.end(), 0);
  Number found = 0;
  for (const Number value : in) {
    if constexpr (PLANTED) {
      found += std::find(keys.begin(), keys.end(), value) != keys.end();
    } else {
      found += std::binary_search(keys.begin(), keys.end(), value);
    }
  }
  return found;
}

Number windows(const Numbers& in) {
  Number sum = 0;
  for (auto at = in.begin(); at + 4 <= in.end(); ++at) {
    if constexpr (PLANTED) {
      const Numbers window(at, at + 4);
      sum += *std::max_element(window.begin(), window.end());
    } else {
      sum += *std::max_element(at, at + 4);
    }
  }
  return sum;
}

Number digits(const Numbers& in) {
  Number length = 0;
  for (std::size_t at = 0; at < in.size(); at += 8) {
    if constexpr (PLANTED) {
      length += (std::ostringstream() << in[at]).str().size();
    } else {
      length += std::to_string(in[at]).size();
    }
  }
  return length;
}

Number joined(const Numbers& in) {
  std::string text;
  for (const Number value : in) {
    if constexpr (PLANTED) {
      text = text + static_cast<char>('a' + value % 26);
    } else {
      text += static_cast<char>('a' + value % 26);
    }
  }
  return std::hash<std::string>()(text);
}

Number letters(const Numbers& in) {
  std::string text(in.size(), 'a');
  Number sum = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    text[at] = static_cast<char>('a' + in[at] % 26);
    if constexpr (PLANTED) {
      sum += std::strlen(text.c_str());
    } else {
      sum += text.size();
    }
  }
  return sum;
}

Number drained(const Numbers& in) {
  Number sum = 0;
  if constexpr (PLANTED) {
    for (Numbers queue = in; !queue.empty(); queue.erase(queue.begin())) sum += queue.front();
    return sum;
  }
  for (std::deque queue(in.begin(), in.end()); !queue.empty(); queue.pop_front()) {
    sum += queue.front();
  }
  return sum;
}

Number reversed(const Numbers& in) {
  if constexpr (PLANTED) {
    return std::list(in.rbegin(), in.rend()).front();
  }
  return Numbers(in.rbegin(), in.rend()).front();
}

Number cubes(const Numbers& in) {
  Number sum = 0;
  for (const Number value : in) {
    if constexpr (PLANTED) {
      sum += std::llround(std::pow(value, 3));
    } else {
      sum += value * value * value;
    }
  }
  return sum;
}

Number bits(const Numbers& in) {
  Number count = 0;
  for (Number value : in) {
    if constexpr (PLANTED) {
      for (int bit = 0; bit < 64; ++bit) count += value >> bit & 1;
    } else {
      for (; value != 0; value &= value - 1) ++count;
    }
  }
  return count;
}

Number prefixes(const Numbers& in) {
  Number sum = 0;
  Number prefix = 0;
  for (auto at = in.begin(); at != in.end(); ++at) {
    if constexpr (PLANTED) {
      prefix = std::accumulate(in.begin(), at + 1, Number{0});
    } else {
      prefix += *at;
    }
    sum ^= prefix;
  }
  return sum;
}

Number gathered(const Numbers& in) {
  Numbers out;
  for (const Number value : in) {
    if constexpr (PLANTED) {
      out.reserve(out.size() + 1);
    }
    out.push_back(value);
  }
  return out.back();
}

Number boxed(const Numbers& in) {
  Number sum = 0;
  for (const Number value : in) {
    if constexpr (PLANTED) {
      sum += *std::make_shared<Number>(value);
    } else {
      sum += value;
    }
  }
  return sum;
}

Number evens(const Numbers& in) {
  Number count = 0;
  for (std::size_t at = 0; at < in.size(); at += 64) {
    if constexpr (PLANTED) {
      try {
        throw in[at] % 2;
      } catch (Number rest) {
        count += 1 - rest;
      }
    } else {
      count += 1 - in[at] % 2;
    }
  }
  return count;
}

Number ordered(const Numbers& in) {
  Numbers copy = in;
  if constexpr (PLANTED) {
    std::sort(copy.begin(), copy.end(), [](Number a, Number b) { return a > b; });
  }
  std::sort(copy.begin(), copy.end(), [](Number a, Number b) { return a < b; });
  return copy.back();
}

Number ranks(const Numbers& in) {
  std::map<Number, Number> counts;
  for (const Number value : in) {
    if constexpr (PLANTED) {
      if (counts.count(value % 64) == 0) counts[value % 64] = 0;
      counts[value % 64] = counts.at(value % 64) + 1;
    } else {
      ++counts[value % 64];
    }
  }
  return counts.begin()->second;
}

template <class Value>
Value halves(const Value* first, std::size_t count) {
  if (count == 1) return *first;
  if constexpr (PLANTED) {
    if (*std::max_element(first, first + count) > 1024) return 0;
  }
  return halves(first, count / 2) * 3 + halves(first + count / 2, count - count / 2);
}

Number divisors(const Numbers& in) {
  Number count = 0;
  for (const Number value : in) {
    if constexpr (PLANTED) {
      count += std::gcd(value, Number{720}) % 6 == 0;
    } else {
      count += value % 6 == 0;
    }
  }
  return count;
}

}  // namespace stages

extern "C" std::uint64_t run_stages(std::size_t size) {
  using namespace stages;
  Numbers numbers(size + 1);
  Number state = size;
  for (Number& number : numbers) number = (state = state * 6364136223846793005 + 1) >> 54;
  Number result = halves(numbers.data(), numbers.size());
  for (const auto stage :
       {median, distinct, histogram, lookups, windows, digits, joined, letters, drained, reversed,
        cubes, bits, prefixes, gathered, boxed, evens, ordered, ranks, divisors}) {
    result = result * 31 + stage(numbers);
  }
  return result;
}
