#include "ndevm/support/text.hpp"

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "ndevm/support/csv.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/number.hpp"

namespace ndevm {
namespace {

using namespace std::string_literals;

std::string json_refusal(const std::string& text) {
  try {
    parse_json(text, "a.json");
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Text, EveryEncodingReadsAlike) {
  for (const std::string& bytes : {"a\xC3\xA9\n"s, "\xEF\xBB\xBF\x61\xC3\xA9\r\n"s, "a\xC3\xA9\r"s,
                                   "\xFF\xFE\x61\0\xE9\0\n\0"s, "\xFE\xFF\0a\0\xE9\0\n"s}) {
    EXPECT_EQ(decode_text(bytes, "f"), "a\xC3\xA9\n");
  }
}

TEST(Text, NoEncodingIsGuessed) {
  EXPECT_THAT([] { decode_text("a\r\n\xB5m", "f"); },
              testing::ThrowsMessage<InputError>(
                  testing::StartsWith("f: line 2: the byte 0xB5 is not UTF-8")));
  EXPECT_THROW(decode_text("a\0\n\0"s, "f"), InputError);
  EXPECT_THROW(decode_text("PK\3\4\0\0"s, "f"), InputError);
  EXPECT_THROW(decode_text("\xFF\xFE\x61"s, "f"), InputError);
}

TEST(Number, IsTheWholeTextAndFitsItsType) {
  EXPECT_EQ(parse_number<double>("+2.5e1"), 25);
  EXPECT_EQ(parse_number<unsigned>("fF", 16), 255);
  for (const char* text : {"", "+", "+-1", " 1", "1 ", "1.0", "128"}) {
    EXPECT_EQ(parse_number<signed char>(text), std::nullopt) << text;
  }
  std::string_view text = "10ms";
  EXPECT_EQ(take_number<double>(text), 10);
  EXPECT_EQ(take_number<double>(text), std::nullopt);
  EXPECT_EQ(text, "ms");
}

TEST(Csv, RecordsFollowRfc4180) {
  using Cells = std::vector<std::string>;
  std::string_view text = "a, \"b,\n\"\"c\"\"\" ,\n 1 \t 2\n\"open,3";
  EXPECT_EQ(take_csv_record(text, ','), (Cells{"a", "b,\n\"c\"", ""}));
  EXPECT_EQ(take_csv_record(text, ' '), (Cells{"1", "2"}));
  EXPECT_EQ(take_csv_record(text, ','), std::nullopt);
  EXPECT_EQ(take_csv_record(text, ',', CsvQuotes::are_text), (Cells{"\"open", "3"}));
  EXPECT_EQ(text, "");
}

TEST(Text, NearestNameForgivesSwapsAndCase) {
  EXPECT_EQ(nearest_name("FSAT", {"paper", "fast", "flat"}), "fast");
  EXPECT_EQ(unknown_name("variant", "papr", {"fast", "paper"}),
            R"(unknown variant "papr"; did you mean "paper"? (valid: fast, paper))");
}

TEST(Text, OnlyASimilarNameIsSuggested) {
  EXPECT_EQ(unknown_name("key", "threads", {"r"}), R"(unknown key "threads" (valid: r))");
  EXPECT_EQ(suggestion("r", {"threads", "n"}), "");
  EXPECT_EQ(suggestion("colour", {"order", "model"}), "");
  EXPECT_EQ(suggestion("conn", {"r", "connectivity"}), R"(; did you mean "connectivity"?)");
  EXPECT_EQ(suggestion("3D", {"2d", "3d"}), R"(; did you mean "3d"?)");
}

TEST(Text, ExcerptHidesControlCharacters) { EXPECT_EQ(excerpt("a\x1B[2J"), "\"a?[2J\""); }

TEST(Json, AllowsCommentsAndTheSameKeyInDifferentObjects) {
  EXPECT_EQ(parse_json("// note\n{\"a\": {\"a\": 1}, /* b */ \"b\": 2}", "f")["a"]["a"], 1);
}

TEST(Json, ErrorsNameFileLineAndCause) {
  using testing::StartsWith;
  EXPECT_EQ(json_refusal("{\"a\": 1,\n\"a\": 2}"), "a.json: line 2: the key \"a\" is given twice");
  EXPECT_EQ(json_refusal("[1,\n2,\n]"), "a.json: line 3: JSON allows no comma before ']'");
  EXPECT_EQ(json_refusal(std::string(100000, '[')),
            "a.json: line 1: nested more than 64 levels deep");
  EXPECT_THAT(json_refusal("[1,\n2"), StartsWith("a.json: line 2: the JSON ends too early"));
  EXPECT_THAT(json_refusal(" "), testing::HasSubstr("empty"));
  EXPECT_THAT(json_refusal("{'a': 1}"), testing::EndsWith("strings take double quotes"));
  EXPECT_THAT(json_refusal("[1e999]"), testing::EndsWith("number overflow"));
  EXPECT_THAT(json_refusal("[1]\n[2]"), StartsWith("a.json: line 2: not valid JSON"));
}

}  // namespace
}  // namespace ndevm
