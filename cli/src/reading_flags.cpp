#include "reading_flags.hpp"

#include "ndevm/formats/read_options.hpp"
#include "ndevm/support/refuse.hpp"

namespace ndevm::cli {
namespace {

CLI::Option* add_reading_flag(CLI::App& app, const formats::ReadOption& option,
                              const std::string& flag, formats::ReadOptions& options) {
  const auto store = [&option, &options, flag](const nlohmann::json& value) {
    option.set(options, Field(value, flag));
  };
  CLI::Option* added = nullptr;
  if (*option.placeholder == '\0') {
    added = app.add_flag_callback(flag, [store] { store(true); });
  } else if (flag == "--where") {
    added = app.add_option_function<std::vector<std::string>>(flag, store)->allow_extra_args(false);
  } else {
    added = app.add_option_function<std::string>(flag, store);
  }
  return added->description(option.help)->type_name(option.placeholder)->group("Reading");
}

bool says_what_is_filled(const formats::ReadOptions& options) {
  return options.threshold || !options.labels.empty();
}

}  // namespace

ReadingFlags::ReadingFlags(CLI::App& app, std::function<void(const std::string&)> warn)
    : app_(app) {
  options_.warn = std::move(warn);
  for (const formats::ReadOption& option : formats::read_option_table()) {
    add_reading_flag(app, option, option.flag, options_);
  }
  app.get_option("--label")->excludes("--threshold");
  app.add_option("--like", like_, "Answer on the grid of this file, with its size and geometry")
      ->type_name("GRID")
      ->check([](const std::string& name) { return name.empty() ? "the name is empty" : ""; })
      ->group("Reading");
}

void ReadingFlags::add_operand_flags() {
  for (const std::size_t at : {0, 1}) {
    const std::string suffix = at == 0 ? "-a" : "-b";
    for (const formats::ReadOption& option : formats::read_option_table()) {
      const std::string flag = option.flag;
      if (flag != "--threshold" && flag != "--label") continue;
      add_reading_flag(app_, option, flag + suffix, operand_fillings_[at])
          ->description(fmt::format("As {}, for the {} file", flag, at == 0 ? "first" : "second"));
    }
    app_.get_option("--label" + suffix)->excludes("--threshold" + suffix);
  }
}

formats::LabelMap ReadingFlags::read_label_map(const std::string& file,
                                               formats::ValueUse use) const {
  if (!like_.empty()) {
    refuse("{} answers on the file's own grid, not --like",
           use == formats::ValueUse::labels ? "--each-label" : "--keep-values");
  }
  return {file, options_, use};
}

std::vector<formats::ShapeFile> ReadingFlags::read(const std::vector<std::string>& files,
                                                   int threads) const {
  std::vector<formats::Operand> operands;
  const auto add = [&](const std::string& file, const formats::ReadOptions& filling) {
    operands.push_back({file, options_});
    operands.back().options.threshold = filling.threshold;
    operands.back().options.labels = filling.labels;
    operands.back().options.threads = threads;
  };
  if (!like_.empty()) {
    if (formats::is_list_file(like_)) throw InputError("--like: " + like_ + " is not a grid");
    add(like_, {});
    operands[0].grid_only = true;
  }
  bool is_shared = false;
  for (std::size_t at = 0; at < files.size(); ++at) {
    const bool has_own = at < 2 && says_what_is_filled(operand_fillings_[at]);
    if (has_own && formats::is_list_file(files[at])) {
      refuse("--threshold-{0} and --label-{0} act on a grid, and {1} is none", at == 0 ? 'a' : 'b',
             files[at]);
    }
    add(files[at], has_own ? operand_fillings_[at] : options_);
    is_shared = is_shared || !has_own;
  }
  if (says_what_is_filled(options_) && !is_shared) {
    throw InputError("--threshold and --label would not act, since each file has its own");
  }
  std::vector<formats::ShapeFile> shapes = formats::read_operands(operands);
  if (!like_.empty()) shapes.erase(shapes.begin());
  return shapes;
}

}  // namespace ndevm::cli
