// One HTML file that needs nothing else. Every argument is plain text, and is escaped here.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "documents/drawing.hpp"
#include "documents/table.hpp"
#include "documents/words.hpp"

namespace ndevm::analysis {

class Page {
 public:
  /// Each of the `terms` is defined just before the first findings, table or figure that use it.
  explicit Page(std::string title, std::vector<Term> terms = {})
      : title_(std::move(title)), undefined_(std::move(terms)) {}

  void heading(const std::string& text);
  void paragraph(const std::string& text);
  void findings(std::span<const Finding> items);
  /// Links, at this place, to every heading and to the tables and figures under it.
  void contents();
  /// Side by side, as far as the window has room. One that has a name links to its files.
  void tables(std::span<const Table> contents);
  void table(const Table& content) { tables({&content, 1}); }
  void figure(const Figure& content, const Drawing& drawing);
  /// Links to files in the page's folder.
  void files(const std::vector<std::string>& names);

  std::string html() const;

 private:
  std::string anchor(const std::string& title);
  std::string definitions_for(const std::string& text);
  void define_terms_in(const std::string& text);

  std::string title_;
  std::vector<Term> undefined_;
  std::string body_;
  std::string contents_;
  std::optional<std::size_t> contents_at_;
  std::size_t anchors_ = 0;
  std::size_t figures_ = 0;
};

}  // namespace ndevm::analysis
