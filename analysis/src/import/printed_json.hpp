// JSON as a benchmark prints it: amid console output, with bare NaN and Infinity, and with a key
// twice where a user's counter has the name of a field.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace ndevm::analysis {

/// Every document in `text`. A number that is not finite becomes the text "NaN", and a repeated key
/// gets "counter." before it. Throws InputError, with the line in `file`.
std::vector<nlohmann::json> printed_documents(std::string_view text, const std::string& file);

}  // namespace ndevm::analysis
