// What a published run must not tell: where files lay on its machine, and secrets.
#pragma once

#include <map>
#include <nlohmann/json_fwd.hpp>
#include <set>
#include <string>
#include <string_view>

namespace ndevm::analysis {

/// As API_KEY, --password and authToken are, but not --tokens or --author.
bool is_named_like_a_secret(std::string_view name);

/// Rewrites the texts of one run. Equal texts stay equal.
///
///   /home/ada/lab/bench --token=abc  ->  bench --token=HIDDEN
class Redaction {
 public:
  /// A path under `start_folder` becomes relative to it. Any other keeps only its end.
  /// The secrets in this process's environment are sought too, since a command may have printed
  /// one.
  explicit Redaction(std::string start_folder);

  /// Every key and text in it. A secret that was seen once is then hidden wherever it stands, as in
  /// the message of a command that failed.
  void apply(nlohmann::json& json);

  /// Before `apply` meets this label or workload: numbers it if it would come out as another did.
  /// `owners` has those others, by how they come out.
  void keep_apart(const std::string& name, std::map<std::string, std::string>& owners);

 private:
  std::string redacted(const std::string& text, bool is_word = false);
  std::string without_secrets(std::string text, bool is_word);
  std::string without_paths(const std::string& text);
  const std::string& short_name(const std::string& path);
  const std::string& stand_in(const std::string& secret);

  std::string start_folder_;
  std::set<std::string> inherited_secrets_;
  std::map<std::string, std::string> secrets_;
  std::map<std::string, std::string> paths_;
  std::set<std::string> short_names_;
  std::map<std::string, std::string> numbered_;
};

}  // namespace ndevm::analysis
