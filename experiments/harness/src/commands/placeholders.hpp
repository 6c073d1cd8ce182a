// {name} in the words of a command. Other braces are the command's own, as in awk's '{print $1}',
// find's {} and the shell's ${HOME}. {{name}} stands for {name} itself.
#pragma once

#include <map>
#include <string>
#include <string_view>

namespace ndevm::experiments {

using Placeholders = std::map<std::string, std::string>;

/// Letters, digits and underscores, not starting with a digit.
bool is_placeholder_name(std::string_view name);

/// Throws InputError for a name that has no value.
std::string fill_placeholders(std::string_view word, const Placeholders& values);

}  // namespace ndevm::experiments
