#include "documents/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "documents/escape.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kMostPageRows = 200;

constexpr std::string_view kPageStyle = R"css(
body { margin: 0 auto; padding: 1rem 1rem 3rem; max-width: 82rem; color: #1c1c1c;
       background: #fff; font: 16px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { font-size: 1.7rem; line-height: 1.2; }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ccc; font-size: 1.3rem; }
h3 { margin: 1.6rem 0 .4rem; font-size: 1rem; }
p, ul, figcaption { max-width: 52rem; }
ul { padding-left: 1.2rem; }
li { margin: .5rem 0; }
.note, figcaption { margin: .4rem 0; color: #555; font-size: .85rem; }
/* A shade on the right says that there is more. The white one scrolls, and hides it at the end. */
.scroll { overflow-x: auto;
          background: linear-gradient(#fff, #fff) right / 1.5rem 100% no-repeat local,
                      linear-gradient(to left, #0004, #0000) right / 1.5rem 100% no-repeat scroll; }
table { border-collapse: collapse; border-block: 1.5px solid #333; font-size: .8rem;
        font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: .2rem .45rem; text-align: right; }
th { border-bottom: 1px solid #333; vertical-align: bottom; }
th:not(.text) { width: 1px; }  /* Wraps a long heading over short numbers. */
td { white-space: nowrap; vertical-align: top; }
.text { text-align: left; }
td.long { min-width: 16rem; white-space: normal; overflow-wrap: anywhere; }
tbody tr:nth-child(even) { background: #1020500c; }
figure { margin: 1.8rem 0; break-inside: avoid; }
figure svg { display: block; width: 100%; max-width: 56rem; max-height: 150vh; height: auto; }
a { color: #0b5394; }
summary { cursor: pointer; }
details p { margin: .3rem 0 .6rem; color: #444; font-size: .9rem; }
.findings { padding: 0; list-style: none; }
.terms { display: grid; grid-template-columns: fit-content(30%) 1fr; gap: .1rem .8rem;
         max-width: 50.3rem; margin: .8rem 0; padding: .4rem .8rem; border-left: 3px solid #9db8d4;
         background: #f6f9fc; font-size: .85rem; line-height: 1.35; }
.terms dt { font-weight: 600; }
.terms dd { margin: 0; }
.abreast { display: flex; flex-wrap: wrap; column-gap: 1.5rem; }
.abreast > div { flex: 1 1 auto; min-width: 0; }
.abreast .note, .abreast h3 { contain: inline-size; }
sup { line-height: 0; }
.files a { margin-right: .5rem; white-space: nowrap; }
nav ul { margin: 0; padding-left: 1rem; list-style: none; font-size: .9rem; }
nav > ul { max-width: none; padding: 0; columns: 22rem; }
nav li { margin: .15rem 0; }
nav a { text-decoration: none; }
@media (max-width: 40rem) {
  .terms { display: block; }
  .terms dd { margin-bottom: .3rem; }
  figure svg { min-width: 32rem; }
  table { font-size: .7rem; }
  th, td { padding: .2rem .25rem; }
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

// As a whole word, or its plural. A symbol such as b keeps its case and has no plural.
bool uses_word(const std::string& text, const std::string& lowered, const std::string& word) {
  const bool is_symbol = text_width(word) <= 2;
  const std::string& within = is_symbol ? text : lowered;
  const std::string wanted = is_symbol ? word : lower_case(word);
  const auto is_letter = [&](std::size_t at) {
    return at < within.size() &&
           (std::isalnum(static_cast<unsigned char>(within[at])) != 0 || within[at] == '_');
  };
  for (std::size_t at = within.find(wanted); at < within.size(); at = within.find(wanted, at + 1)) {
    std::size_t end = at + wanted.size();
    if (!is_symbol && within[end] == 's') ++end;
    if ((at == 0 || !is_letter(at - 1)) && !is_letter(end)) return true;
  }
  return false;
}

std::string file_links(const std::vector<std::string>& names) {
  std::string html = "<p class=\"note files\">";
  for (const std::string& name : names) {
    html += fmt::format("<a href=\"./{0}\">{0}</a> ", escape_html(name));
  }
  return html + "</p>\n";
}

}  // namespace

// A meaning may use other terms, which then come before it.
std::string Page::definitions_for(const std::string& text) {
  const std::string lowered = lower_case(text);
  const auto is_used = [&](const Term& term) { return uses_word(text, lowered, term.word); };
  std::string html;
  for (auto used = std::ranges::find_if(undefined_, is_used); used != undefined_.end();
       used = std::ranges::find_if(undefined_, is_used)) {
    const Term term = *used;
    undefined_.erase(used);
    html += definitions_for(term.meaning);
    html +=
        fmt::format("<dt>{}</dt><dd>{}</dd>\n", escape_html(term.word), escape_html(term.meaning));
  }
  return html;
}

void Page::define_terms_in(const std::string& text) {
  const std::string html = definitions_for(text);
  if (!html.empty()) body_ += "<dl class=\"terms\">\n" + html + "</dl>\n";
}

void Page::heading(const std::string& text) {
  body_ += fmt::format("<h2 id=\"part{}\">{}</h2>\n", ++anchors_, escape_html(text));
  contents_ += fmt::format("{}<li><a href=\"#part{}\"><strong>{}</strong></a><ul>\n",
                           contents_.empty() ? "" : "</ul></li>\n", anchors_, escape_html(text));
}

std::string Page::anchor(const std::string& title) {
  if (contents_.empty()) return "";
  contents_ += fmt::format("<li><a href=\"#part{}\">{}</a></li>\n", ++anchors_, escape_html(title));
  return fmt::format(" id=\"part{}\"", anchors_);
}

void Page::contents() { contents_at_ = body_.size(); }

void Page::paragraph(const std::string& text) {
  if (!text.empty()) body_ += "<p>" + escape_html(text) + "</p>\n";
}

void Page::files(const std::vector<std::string>& names) { body_ += file_links(names); }

void Page::findings(std::span<const Finding> items) {
  if (items.empty()) return;
  std::string text;
  std::string html;
  for (const Finding& item : items) {
    text += fmt::format("{} {} {} ", item.verdict, item.gist, item.detail);
    const bool folds = !item.gist.empty() && item.gist != item.detail;
    const std::string line = fmt::format("<strong>{}</strong> {}", escape_html(item.verdict),
                                         escape_html(folds ? item.gist : item.detail));
    html += folds ? fmt::format("<li><details><summary>{}</summary><p>{}</p></details></li>\n",
                                line, escape_html(item.detail))
                  : "<li>" + line + "</li>\n";
  }
  define_terms_in(text);
  body_ += "<ul class=\"findings\">\n" + html + "</ul>\n";
}

void Page::tables(std::span<const Table> contents) {
  std::string text;
  std::string html;
  for (Table table : contents) {
    const std::string& name = table.name;
    if (table.rows.size() > kMostPageRows) {
      table.note += fmt::format(" These are the first {} of {} rows; {}.csv has them all.",
                                kMostPageRows, table.rows.size(), name);
      table.rows.resize(kMostPageRows);
    }
    text += to_terminal(table) + table.note + ' ';
    html += name.empty() ? "<div>" + to_html(table) + "</div>\n"
                         : fmt::format("<div{}>{}{}</div>\n", anchor(table.title), to_html(table),
                                       file_links({name + ".csv", name + ".tex", name + ".md"}));
  }
  define_terms_in(text);
  body_ += "<div class=\"abreast\">" + html + "</div>\n";
}

void Page::figure(const Figure& content, const Drawing& drawing) {
  std::string text = content.title + ' ' + content.caption;
  for (const Panel& panel : content.panels) {
    text += fmt::format(" {} {} {}", panel.title, panel.x.label, panel.y.label);
    for (const Trace& trace : panel.traces) text += ' ' + trace.name;
  }
  define_terms_in(text);
  std::vector<std::string> names;
  for (const char* ending : {".pdf", ".svg", ".dat", ".gp"}) {
    if (drawing.files.contains(content.name + ending)) names.push_back(content.name + ending);
  }
  const std::string picture = drawing.problem.empty()
                                  ? inline_svg(drawing.svg, ++figures_)
                                  : "<p>Not drawn: " + escape_html(drawing.problem) + "</p>";
  body_ += fmt::format(
      "<figure{}><h3>{}</h3><div "
      "class=\"scroll\">{}</div>\n<figcaption>{}{}</figcaption></figure>\n",
      anchor(content.title), escape_html(content.title), picture, escape_html(content.caption),
      file_links(names));
}

std::string Page::html() const {
  std::string body = body_;
  if (contents_at_ && !contents_.empty()) {
    body.insert(*contents_at_,
                "<nav><h2>Contents</h2>\n<ul>\n" + contents_ + "</ul></li>\n</ul></nav>\n");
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
