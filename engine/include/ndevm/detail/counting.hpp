// Not part of the public API.
#pragma once

#include <compare>
#include <cstddef>
#include <iterator>

namespace ndevm::detail {

/// All of a random-access iterator that is an index, but for its `operator*`.
template <class Self, class Value>
class Counting {
 public:
  using iterator_concept = std::random_access_iterator_tag;
  using iterator_category = std::input_iterator_tag;
  using value_type = Value;
  using difference_type = std::ptrdiff_t;
  using reference = Value;
  using pointer = void;

  explicit Counting(std::size_t index = 0) : index_(index) {}

  Self& operator+=(difference_type steps) {
    index_ += steps;
    return static_cast<Self&>(*this);
  }
  Self& operator-=(difference_type steps) { return *this += -steps; }
  Self& operator++() { return *this += 1; }
  Self& operator--() { return *this -= 1; }
  Self operator++(int) { return ++*this - 1; }
  Self operator--(int) { return --*this + 1; }
  Value operator[](difference_type steps) const {
    return *(static_cast<const Self&>(*this) + steps);
  }

  friend Self operator+(Self at, difference_type steps) { return at += steps; }
  friend Self operator+(difference_type steps, Self at) { return at += steps; }
  friend Self operator-(Self at, difference_type steps) { return at -= steps; }
  friend difference_type operator-(const Self& left, const Self& right) {
    return static_cast<difference_type>(left.index() - right.index());
  }
  friend bool operator==(const Self& left, const Self& right) {
    return left.index() == right.index();
  }
  friend std::strong_ordering operator<=>(const Self& left, const Self& right) {
    return left.index() <=> right.index();
  }

  [[nodiscard]] std::size_t index() const { return index_; }

 private:
  std::size_t index_;
};

}  // namespace ndevm::detail
