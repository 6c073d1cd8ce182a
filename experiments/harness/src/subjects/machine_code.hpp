// Which instructions a program executed, wherever they were. It tells changed code from moved code.
#pragma once

#include <string>

#include "ndevm/analysis/profile.hpp"

namespace ndevm::experiments {

/// Asks objdump, so the program must still be there. Empty if a tenth of the instructions cannot
/// be read: objdump may be absent, or the code may have been made at run time.
analysis::MachineCode machine_code_of(const analysis::Profile& profile);

/// An instruction as objdump prints it, without whatever may be an address or an offset.
std::string without_addresses(const std::string& instruction);

}  // namespace ndevm::experiments
