#include "ndevm/support/descriptor.hpp"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <system_error>

namespace ndevm {

Descriptor::Descriptor(int number) : number_(number) {
  if (number < 0) throw std::system_error(errno, std::generic_category(), "cannot open a channel");
}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

bool Descriptor::read_into(std::string& text) const {
  std::array<char, 1 << 16> block;
  ssize_t size = 0;
  while ((size = read(number_, block.data(), block.size())) < 0 && errno == EINTR) continue;
  if (size > 0) text.append(block.data(), size);
  return size > 0;
}

std::size_t Descriptor::unread_bytes() const {
  int bytes = 0;
  return ioctl(number_, FIONREAD, &bytes) == 0 ? bytes : 0;
}

void Descriptor::send(std::string_view text) const {
  while (!text.empty()) {
    const ssize_t sent = ::send(number_, text.data(), text.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) return;
    if (sent > 0) text.remove_prefix(sent);
  }
}

std::pair<Descriptor, Descriptor> socket_pair() {
  std::array<int, 2> ends = {-1, -1};
  socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data());
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

Pipe::Pipe() {
  std::array<int, 2> ends = {-1, -1};
  [[maybe_unused]] const int shown_by_the_ends = pipe2(ends.data(), O_CLOEXEC);
  reading = Descriptor(ends[0]);
  writing = Descriptor(ends[1]);
}

}  // namespace ndevm
