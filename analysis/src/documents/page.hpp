// One HTML file that needs nothing else. Every argument is plain text, and is escaped here.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "documents/drawing.hpp"
#include "documents/table.hpp"
#include "documents/words.hpp"

namespace ndevm::analysis {

class Page {
 public:
  explicit Page(std::string title) : title_(std::move(title)) {}

  void heading(const std::string& text);
  void paragraph(const std::string& text);
  void list(const std::vector<Finding>& items);
  /// A table of each verdict and its gist.
  void verdicts(const std::vector<Finding>& items);
  /// Links, at this place, to every heading and to the tables and figures under it.
  void contents();
  void table(Table content, std::size_t most_rows = SIZE_MAX);
  void figure(const Figure& content, const Drawing& drawing);

  std::string html() const;

 private:
  std::string anchor(const std::string& name);

  std::string title_;
  std::string body_;
  std::string contents_;
  std::optional<std::size_t> contents_at_;
  std::size_t anchors_ = 0;
  std::size_t figures_ = 0;
};

}  // namespace ndevm::analysis
