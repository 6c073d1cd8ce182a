#include "ndevm/analysis/call_tree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "ndevm/support/error.hpp"

namespace ndevm::analysis {

std::size_t CallTree::child(std::size_t parent, const Frame& frame) {
  for (const std::size_t known : nodes_[parent].children) {
    if (nodes_[known].frame.line == frame.line && nodes_[known].frame == frame) return known;
  }
  nodes_[parent].children.push_back(nodes_.size());
  nodes_.push_back({.frame = frame, .parent = parent});
  return nodes_.size() - 1;
}

CallTree& CallTree::operator+=(const CallTree& other) {
  std::vector<std::size_t> places(other.nodes_.size());
  for (std::size_t at = 1; at < places.size(); ++at) {
    places[at] = child(places[other.nodes_[at].parent], other.nodes_[at].frame);
    add(places[at], other.nodes_[at].own);
  }
  return *this;
}

std::vector<double> CallTree::totals() const {
  std::vector<double> sums(nodes_.size());
  for (std::size_t at = nodes_.size() - 1; at > 0; --at) {
    sums[at] += nodes_[at].own;
    sums[nodes_[at].parent] += sums[at];
  }
  return sums;
}

std::vector<std::size_t> CallTree::payers() const {
  std::vector<std::size_t> found(nodes_.size());
  for (std::size_t at = 1; at < nodes_.size(); ++at) {
    const Node& node = nodes_[at];
    found[at] = node.frame.in_library && node.parent != 0 ? found[node.parent] : at;
  }
  return found;
}

void to_json(nlohmann::json& json, const CallTree& tree) {
  json = {{"names", nlohmann::json::array()}, {"nodes", nlohmann::json::array()}};
  std::map<std::string_view, std::size_t> numbers;
  const auto number_of = [&](const std::string& name) {
    const auto [found, is_new] = numbers.emplace(name, numbers.size());
    if (is_new) json["names"].push_back(name);
    return found->second;
  };
  for (std::size_t at = 1; at < tree.nodes().size(); ++at) {
    const auto& [frame, parent, own, children] = tree.nodes()[at];
    nlohmann::json row = {parent, own, number_of(frame.function)};
    if (!frame.in_library) row.insert(row.end(), {number_of(frame.file), frame.line});
    json["nodes"].push_back(std::move(row));
  }
}

void from_json(const nlohmann::json& json, CallTree& tree) {
  tree = {};
  const nlohmann::json& names = json.at("names");
  const auto name_at = [&](const nlohmann::json& number) {
    if (!number.is_number_unsigned() || number >= names.size()) {
      throw InputError("a node of \"calls\" has a name that is not listed");
    }
    return names.at(number.get<std::size_t>()).get<std::string>();
  };
  for (const nlohmann::json& row : json.at("nodes")) {
    Frame frame{.function = name_at(row.at(2)), .in_library = row.size() == 3};
    if (!frame.in_library) {
      frame.file = name_at(row.at(3));
      row.at(4).get_to(frame.line);
    }
    if (!row[0].is_number_unsigned() || row[0] >= tree.nodes().size() || row[1] < 0) {
      throw InputError("a node of \"calls\" needs an earlier parent, and a count of 0 or more");
    }
    tree.add(tree.child(row[0].get<std::size_t>(), frame), row[1].get<double>());
  }
}

std::string to_callgrind(const CallTree& tree, const std::string& title) {
  const auto plain = [](std::string text) {
    std::ranges::replace_if(
        text, [](unsigned char letter) { return letter < ' '; }, ' ');
    return text.empty() ? "???" : text;
  };
  // Each cost is rounded first, so that the file adds up.
  CallTree whole = tree;
  const std::vector<CallTree::Node>& nodes = whole.nodes();
  for (std::size_t at = 1; at < nodes.size(); ++at) {
    whole.add(at, std::round(nodes[at].own) - nodes[at].own);
  }
  const std::vector<double> totals = whole.totals();
  std::string text = fmt::format(
      "# callgrind format\nversion: 1\ncreator: ndevm\ncmd: {}\npositions: line\nevents: Ir\n"
      "summary: {:.0f}\n",
      plain(title), totals[0]);
  for (std::size_t at = 1; at < nodes.size(); ++at) {
    const Frame& frame = nodes[at].frame;
    text += fmt::format("\nfl={}\nfn={}\n{} {:.0f}\n", plain(frame.file), plain(frame.function),
                        frame.line, nodes[at].own);
    for (const std::size_t called : nodes[at].children) {
      const Frame& callee = nodes[called].frame;
      if (callee.file != frame.file) text += "cfi=" + plain(callee.file) + '\n';
      text += fmt::format("cfn={}\ncalls=1 {}\n{} {:.0f}\n", plain(callee.function), callee.line,
                          frame.line, totals[called]);
    }
  }
  return text + fmt::format("\ntotals: {:.0f}\n", totals[0]);
}

}  // namespace ndevm::analysis
