// File descriptors that close themselves, and that no started program inherits by accident.
#pragma once

#include <string>
#include <string_view>
#include <utility>

namespace ndevm {

class Descriptor {
 public:
  Descriptor() = default;
  /// Takes what a system call returned, and throws its error if that is negative.
  explicit Descriptor(int number);
  ~Descriptor();
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }

  /// Negative if there is none, which `poll` passes over.
  [[nodiscard]] int number() const { return number_; }

  /// Waits for some bytes and appends them. False at the end.
  bool read_into(std::string& text) const;
  /// Of a pipe, at either end.
  [[nodiscard]] std::size_t unread_bytes() const;
  /// On a socket. A peer that has gone shows at the next read.
  void send(std::string_view text) const;

 private:
  int number_ = -1;
};

/// Two ends, each of which reads what the other sends.
std::pair<Descriptor, Descriptor> socket_pair();

struct Pipe {
  Pipe();

  Descriptor reading;
  Descriptor writing;
};

}  // namespace ndevm
