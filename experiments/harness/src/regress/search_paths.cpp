#include "regress/search_paths.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdlib>
#include <set>

#include "ndevm/support/run_to_end.hpp"

namespace ndevm::experiments {
namespace {

constexpr std::array search_variables = {"PATH",          "LD_LIBRARY_PATH",
                                         "LD_PRELOAD",    "LIBRARY_PATH",
                                         "CPATH",         "CPLUS_INCLUDE_PATH",
                                         "PYTHONPATH",    "CLASSPATH",
                                         "NODE_PATH",     "JULIA_LOAD_PATH",
                                         "JULIA_PROJECT", "R_LIBS",
                                         "RUBYLIB",       "PERL5LIB"};

/// An editable install is a folder on the path, or a hook that leads into its project's folder.
constexpr const char* list_python_folders = R"(
import json, sys, urllib.parse
print(*sys.path, sep="\n")
import importlib.metadata
for package in importlib.metadata.distributions():
    origin = json.loads(package.read_text("direct_url.json") or "{}")
    if origin.get("dir_info", {}).get("editable"):
        print(urllib.parse.unquote(urllib.parse.urlparse(origin["url"]).path))
)";

std::vector<std::string> parts_between(const std::string& text, const char* separators) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start <= text.size(); start += parts.back().size() + 1)
    parts.push_back(text.substr(start, text.find_first_of(separators, start) - start));
  return parts;
}

std::set<std::string> pythons_among(const std::vector<std::string>& words) {
  std::set<std::string> pythons;
  for (const std::string& word : words) {
    const std::string name = std::filesystem::path(word).filename();
    if (name.substr(0, name.find_last_not_of("0123456789.") + 1) == "python") pythons.insert(word);
  }
  const auto is_script = [](const std::string& word) {
    return word.ends_with(".py") || word == "pytest";
  };
  if (pythons.empty() && std::ranges::any_of(words, is_script)) pythons.insert("python3");
  return pythons;
}

}  // namespace

std::filesystem::path path_under(const std::filesystem::path& top,
                                 const std::filesystem::path& path) {
  std::filesystem::path start;
  std::error_code ignored;
  for (const std::filesystem::path& part : path) {
    start /= part;
    if (equivalent(start, top, ignored)) return path.lexically_relative(start);
  }
  return {};
}

SearchPaths::SearchPaths(std::filesystem::path tree, const std::vector<std::string>& command_words,
                         const std::filesystem::path& folder)
    : tree_(std::move(tree)) {
  for (const std::string& python : pythons_among(command_words)) {
    // Through env, for which a Python that is not there yet is no error.
    const Completion done = run_to_end({.words = {"env", python, "-B", "-c", list_python_folders},
                                        .folder = folder,
                                        .hidden = {"PYTHONPATH="}},
                                       {.time_limit = Seconds(60)});
    std::ranges::move(parts_between(done.out, "\n"), std::back_inserter(python_folders_));
  }
}

std::string SearchPaths::counterpart(const std::filesystem::path& path,
                                     const std::filesystem::path& checkout) const {
  if (!path.is_absolute()) return {};
  const std::filesystem::path inside = path_under(tree_, path.lexically_normal());
  if (inside.empty()) return {};
  const std::filesystem::path own = inside == "." ? checkout : checkout / inside;
  std::error_code ignored;
  // A class path may end in a star, for all the archives of a folder.
  return exists(own.filename() == "*" ? own.parent_path() : own, ignored) ? own : "";
}

std::vector<std::string> SearchPaths::variables_for(const std::filesystem::path& checkout) const {
  std::vector<std::string> variables;
  for (const std::string_view name : search_variables) {
    const char* value = std::getenv(std::string(name).c_str());
    std::vector<std::string> entries;
    if (value != nullptr && *value != '\0') entries = parts_between(value, ":");
    const std::vector<std::string> before = entries;
    for (std::string& entry : entries) {
      if (const std::string own = counterpart(entry, checkout); !own.empty()) entry = own;
    }
    if (name == "PYTHONPATH") {
      for (const std::string& folder : python_folders_) {
        if (std::string own = counterpart(folder, checkout); !own.empty())
          entries.push_back(std::move(own));
      }
    }
    if (entries != before) variables.push_back(fmt::format("{}={}", name, fmt::join(entries, ":")));
  }
  return variables;
}

}  // namespace ndevm::experiments
