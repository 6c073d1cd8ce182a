#pragma once

#include "ndevm/support/temporaries.hpp"

namespace ndevm {

/// A new, private folder under the system's temporary one. Its path is absolute.
class TemporaryFolder : public Temporary {
 public:
  /// Throws InputError if it cannot be created.
  TemporaryFolder();
};

}  // namespace ndevm
