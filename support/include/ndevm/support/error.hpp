#pragma once

#include <stdexcept>

namespace ndevm {

/// Bad usage or input: exit status 2. The message names the file, the place and the cause, as in
/// "boxes.csv: row 7: xmin 5 is above xmax 3".
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace ndevm
