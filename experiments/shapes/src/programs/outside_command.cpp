#include "programs/outside_command.hpp"

#include <algorithm>

namespace ndevm::experiments {
namespace {

constexpr std::uint64_t max_warm_up_calls = 1'000'000;
/// In the order of InputForm.
const std::vector<std::string> input_form_names = {"vertices", "boxes", "mask", "grid"};

std::vector<std::string> parse_command_words(const Field& field) {
  if (field.json().is_string()) {
    field.fail(R"(must be a list of words, as in ["python3", "label.py"]; no shell reads it)");
  }
  std::vector<std::string> words;
  for (const Field& word : field.items()) {
    words.push_back(word.text());
    if (words.front().empty()) word.fail("must name a program");
    if (words.back().find('\0') != std::string::npos) word.fail("must not hold a null character");
  }
  return words;
}

}  // namespace

std::optional<OutsideCommand> parse_command(const Field& entry) {
  const auto words = entry.find("command");
  if (!words) {
    for (const char* key : {"input", "warm_up"}) {
      if (const auto stray = entry.find(key)) stray->fail(R"(is only for a "command")");
    }
    return {};
  }
  if (!entry.find("variant")) words->fail(R"(needs a "variant", which names the program)");
  OutsideCommand command{parse_command_words(*words)};
  if (const auto input = entry.find("input")) {
    const auto form = std::ranges::find(input_form_names, input->choice("input", input_form_names));
    command.input = static_cast<InputForm>(form - input_form_names.begin());
  }
  if (const auto calls = entry.find("warm_up"))
    command.warm_up = calls->whole(1, max_warm_up_calls);
  return command;
}

void add_command_keys(const OutsideCommand& command, nlohmann::json& entry) {
  entry["command"] = command.words;
  if (command.input) entry["input"] = input_form_names[static_cast<std::size_t>(*command.input)];
  if (command.warm_up != 1) entry["warm_up"] = command.warm_up;
}

}  // namespace ndevm::experiments
