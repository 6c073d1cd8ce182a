// Not part of the public API.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>

#include "ndevm/detail/assertion.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm::detail {

/// A growable array of plain values. Unlike std::vector it leaves new elements uninitialised and
/// lets a kernel write ahead of its size, which spares results a pass of zeroing. With assertions,
/// AddressSanitizer stops any access past the size and the room that was asked for.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  using value_type = T;

  Buffer() = default;
  explicit Buffer(std::size_t size) { resize(size); }
  Buffer(std::size_t size, T value) { assign(size, value); }
  explicit Buffer(std::span<const T> values) { append(values); }
  Buffer(const Buffer& other) { append(other); }
  Buffer(Buffer&& other) noexcept { swap(other); }
  Buffer& operator=(Buffer other) noexcept {
    swap(other);
    return *this;
  }
  ~Buffer() {
    open_up_to(capacity_);
    if (data_ != nullptr) std::allocator<T>().deallocate(data_, capacity_);
  }

  void swap(Buffer& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
#ifdef NDEVM_ASSERTIONS
    std::swap(open_, other.open_);
#endif
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  T* data() { return data_; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  T& back() { return (*this)[size_ - 1]; }
  T& operator[](std::size_t index) {
    NDEVM_ASSERT(index < open_);
    return data_[index];
  }
  [[nodiscard]] const T* data() const { return data_; }
  [[nodiscard]] const T* begin() const { return data_; }
  [[nodiscard]] const T* end() const { return data_ + size_; }
  [[nodiscard]] const T& back() const { return (*this)[size_ - 1]; }
  const T& operator[](std::size_t index) const {
    NDEVM_ASSERT(index < open_);
    return data_[index];
  }

  void reserve(std::size_t capacity) {
    if (capacity > capacity_) [[unlikely]] {
      grow(capacity);
    }
  }
  void resize(std::size_t size) {
    reserve(size);
    open_up_to(size_ = size);
  }
  void clear() { open_up_to(size_ = 0); }
  void assign(std::size_t size, T value) {
    clear();
    resize(size);
    std::fill_n(data_, size, value);
  }
  void push_back(T value) {
    *room(1) = value;
    ++size_;
  }
  void append(std::span<const T> values) {
    std::copy_n(values.data(), values.size(), room(values.size()));
    size_ += values.size();
  }

  /// Makes room for `count` more elements and returns the end. Finish with `end_at`.
  T* room(std::size_t count) {
    reserve(size_ + count);
    open_up_to(size_ + count);
    return end();
  }
  void end_at(const T* new_end) {
    size_ = static_cast<std::size_t>(new_end - data_);
    NDEVM_ASSERT(size_ <= open_);
    open_up_to(size_);
  }

 private:
#ifdef NDEVM_ASSERTIONS
  void open_up_to(std::size_t count) {
    if (count > open_) NDEVM_ALLOW(data_ + open_, (count - open_) * sizeof(T));
    if (count < open_) NDEVM_FORBID(data_ + count, (open_ - count) * sizeof(T));
    open_ = count;
  }
  std::size_t open_ = 0;
#else
  void open_up_to(std::size_t /*count*/) {}
#endif

  [[gnu::noinline]] void grow(std::size_t capacity) {
    // Nearly every pass over much data first takes room for its result.
    poll_interrupt(capacity);
    Buffer larger;
    const std::size_t granted = std::max(capacity, 2 * capacity_);
    larger.data_ = std::allocator<T>().allocate(granted);
    larger.capacity_ = granted;
    larger.size_ = size_;
    if (size_ != 0) std::memcpy(static_cast<void*>(larger.data_), data_, size_ * sizeof(T));
#ifdef NDEVM_ASSERTIONS
    larger.open_ = granted;
    larger.open_up_to(size_);
#endif
    swap(larger);
  }

  T* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace ndevm::detail
