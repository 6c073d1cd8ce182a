// One HTML file that needs nothing else. Every argument is plain text, and is escaped here.
#pragma once

#include <string>
#include <vector>

#include "documents/drawing.hpp"
#include "documents/table.hpp"
#include "report/findings.hpp"

namespace ndevm::analysis {

class Page {
 public:
  explicit Page(std::string title) : title_(std::move(title)) {}

  void heading(const std::string& text);
  void paragraph(const std::string& text);
  void list(const std::vector<Finding>& items);
  void table(const Table& content);
  void figure(const Figure& content, const Drawing& drawing);

  std::string html() const;

 private:
  std::string title_;
  std::string body_;
  std::size_t figures_ = 0;
};

}  // namespace ndevm::analysis
