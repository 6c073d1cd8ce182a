#include "documents/page.hpp"

#include <fmt/format.h>

#include "documents/escape.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::string_view kPageStyle = R"css(
body { margin: 0 auto; padding: 1rem 1rem 3rem; max-width: 72rem; color: #1c1c1c;
       background: #fff; font: 16px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { font-size: 1.7rem; line-height: 1.2; }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ccc; font-size: 1.3rem; }
h3 { margin: 1.6rem 0 .4rem; font-size: 1rem; }
p, ul, figcaption { max-width: 52rem; }
ul { padding-left: 1.2rem; }
li { margin: .5rem 0; }
.note, figcaption { margin: .4rem 0; color: #555; font-size: .85rem; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; border-block: 1.5px solid #333; font-size: .8rem;
        font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: .2rem .45rem; text-align: right; }
th { border-bottom: 1px solid #333; vertical-align: bottom; }
td { white-space: nowrap; vertical-align: top; }
.text { text-align: left; }
td.long { min-width: 16rem; white-space: normal; overflow-wrap: anywhere; }
tbody tr:nth-child(even) { background: #f4f5f7; }
figure { margin: 1.8rem 0; break-inside: avoid; }
figure svg { display: block; width: 100%; max-width: 56rem; max-height: 150vh; height: auto; }
.verdicts { max-width: 62rem; font-size: .9rem; line-height: 1.35; overflow-wrap: anywhere; }
.verdicts th, .verdicts td { border: 0; text-align: left; white-space: normal; vertical-align: top; }
nav ul { padding: 0; list-style: none; }
nav li { margin: .25rem 0; }
nav a { margin-right: .6rem; color: #0b5394; text-decoration: none; }
nav a + a { font-size: .85rem; }
@media (max-width: 40rem) {
  .verdicts th, .verdicts td { display: block; }
  .verdicts td { padding-top: 0; }
  figure[id] svg { min-width: 32rem; }
}
@media print { .scroll { overflow: visible; } table { font-size: 6.5pt; } }
)css";

// gnuplot gives every drawing the same ids, which must be unique in a page.
std::string inline_svg(const std::string& svg, std::size_t number) {
  std::string result;
  bool in_tag = false;
  for (std::size_t at = svg.find("<svg"); at < svg.size(); ++at) {
    result += svg[at];
    if (svg[at] == '<' || svg[at] == '>') in_tag = svg[at] == '<';
    if (!in_tag) continue;
    for (const std::string_view start : {" id='", " id=\"", "href='#", "url(#"}) {
      if (result.ends_with(start)) result += fmt::format("f{}-", number);
    }
  }
  return result;
}

}  // namespace

void Page::heading(const std::string& text) {
  body_ += fmt::format("<h2 id=\"part{}\">{}</h2>\n", ++anchors_, escape_html(text));
  contents_ += fmt::format("{}<li><a href=\"#part{}\"><strong>{}</strong></a>",
                           contents_.empty() ? "" : "</li>\n", anchors_, escape_html(text));
}

std::string Page::anchor(const std::string& name) {
  if (name.empty() || contents_.empty()) return "";
  contents_ += fmt::format(" <a href=\"#part{}\">{}</a>", ++anchors_, escape_html(name));
  return fmt::format(" id=\"part{}\"", anchors_);
}

void Page::contents() { contents_at_ = body_.size(); }

void Page::verdicts(const std::vector<Finding>& items) {
  if (items.empty()) return;
  body_ += "<table class=\"verdicts\"><tbody>\n";
  for (const Finding& item : items) {
    body_ += fmt::format("<tr><th scope=\"row\">{}</th><td>{}</td></tr>\n",
                         escape_html(item.verdict), escape_html(item.gist));
  }
  body_ += "</tbody></table>\n";
}

void Page::paragraph(const std::string& text) {
  if (!text.empty()) body_ += "<p>" + escape_html(text) + "</p>\n";
}

void Page::list(const std::vector<Finding>& items) {
  body_ += "<ul>\n";
  for (const Finding& item : items) {
    body_ += fmt::format("<li><strong>{}</strong> {}</li>\n", escape_html(item.verdict),
                         escape_html(item.detail));
  }
  body_ += "</ul>\n";
}

void Page::table(Table content, std::size_t most_rows) {
  if (content.rows.size() > most_rows) {
    content.note += fmt::format(" These are the first {} of {} rows; {}.csv has them all.",
                                most_rows, content.rows.size(), content.name);
    content.rows.resize(most_rows);
  }
  body_ += fmt::format("<div{}>{}</div>\n", anchor(content.name), to_html(content));
}

void Page::figure(const Figure& content, const Drawing& drawing) {
  const std::string picture = drawing.problem.empty()
                                  ? inline_svg(drawing.svg, ++figures_)
                                  : "<p>Not drawn: " + escape_html(drawing.problem) + "</p>";
  body_ += fmt::format(
      "<figure{}><div class=\"scroll\">{}</div>\n<figcaption><strong>{}.</strong> {}</figcaption>"
      "</figure>\n",
      anchor(content.name), picture, escape_html(content.name), escape_html(content.caption));
}

std::string Page::html() const {
  std::string body = body_;
  if (contents_at_ && !contents_.empty()) {
    body.insert(*contents_at_,
                "<nav><h2>Contents</h2>\n<ul>\n" + contents_ + "</li>\n</ul></nav>\n");
  }
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
{2}</body>
</html>
)",
                     escape_html(title_), kPageStyle, body);
}

}  // namespace ndevm::analysis
