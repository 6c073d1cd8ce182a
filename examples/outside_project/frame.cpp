// Cuts a window out of a square, with the engine alone.
#include <iostream>
#include <ndevm/ndevm.hpp>

int main() {  // NOLINT(bugprone-exception-escape)
  const auto square = ndevm::Shape::from_boxes(ndevm::BoxList(2, {{{0, 0}, {4, 4}}}));
  const auto window = ndevm::Shape::from_boxes(ndevm::BoxList(2, {{{1, 1}, {3, 3}}}));
  const ndevm::Shape frame = square - window;
  std::cout << "area " << ndevm::content(frame).to_string() << ", components "
            << ndevm::components(frame).size() << '\n';
}
