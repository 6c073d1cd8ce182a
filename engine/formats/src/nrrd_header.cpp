#include "nrrd_header.hpp"

#include <algorithm>
#include <map>

#include "data_files.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::formats {
namespace {

const std::vector<std::string> nrrd_field_names{"dimension",
                                                "type",
                                                "sizes",
                                                "encoding",
                                                "endian",
                                                "data file",
                                                "line skip",
                                                "byte skip",
                                                "block size",
                                                "content",
                                                "min",
                                                "max",
                                                "old min",
                                                "old max",
                                                "number",
                                                "sample units",
                                                "spacings",
                                                "thicknesses",
                                                "axis mins",
                                                "axis maxs",
                                                "centers",
                                                "centerings",
                                                "labels",
                                                "units",
                                                "kinds",
                                                "space",
                                                "space dimension",
                                                "space units",
                                                "space origin",
                                                "space directions",
                                                "measurement frame"};

/// Each choice lists its spellings, parted by bars.
template <class Value>
using Spellings = std::vector<std::pair<Value, std::string_view>>;

const Spellings<CellType> nrrd_types{
    {CellType::int8, "signed char|int8|int8_t"},
    {CellType::uint8, "uchar|unsigned char|uint8|uint8_t"},
    {CellType::int16, "short|short int|signed short|signed short int|int16|int16_t"},
    {CellType::uint16, "ushort|unsigned short|unsigned short int|uint16|uint16_t"},
    {CellType::int32, "int|signed int|int32|int32_t"},
    {CellType::uint32, "uint|unsigned int|uint32|uint32_t"},
    {CellType::int64,
     "longlong|long long|long long int|signed long long|signed long long int|int64|int64_t"},
    {CellType::uint64, "ulonglong|unsigned long long|unsigned long long int|uint64|uint64_t"},
    {CellType::float32, "float"},
    {CellType::float64, "double"}};

const Spellings<NrrdEncoding> nrrd_encodings{{NrrdEncoding::raw, "raw"},
                                             {NrrdEncoding::ascii, "ascii|text|txt"},
                                             {NrrdEncoding::hex, "hex"},
                                             {NrrdEncoding::gzip, "gzip|gz"},
                                             {NrrdEncoding::bzip2, "bzip2|bz2"}};

template <class Value>
Value choose(std::string_view kind, std::string_view text, const Spellings<Value>& choices) {
  const std::string typed = lower_case(text);
  std::vector<std::string> names;
  for (auto [value, spellings] : choices) {
    names.emplace_back(spellings.substr(0, spellings.find('|')));
    while (!spellings.empty()) {
      if (take_word(spellings, "|") == typed) return value;
    }
  }
  throw InputError(unknown_name(kind, text, names));
}

/// Fields are also spelled without their spaces, as in "datafile".
const std::string& nrrd_field_name(std::string_view typed) {
  const auto squeezed = [](std::string name) {
    std::erase(name, ' ');
    return name;
  };
  const auto found = std::ranges::find(nrrd_field_names, squeezed(lower_case(typed)), squeezed);
  if (found == nrrd_field_names.end()) {
    refuse("unknown field {}{}", excerpt(typed), suggestion(typed, nrrd_field_names));
  }
  return *found;
}

std::int64_t nrrd_integer(std::string_view field, std::string_view text, std::int64_t least) {
  const auto value = parse_number<std::int64_t>(text);
  if (!value || *value < least) {
    refuse("{} must be a whole number of at least {}, not {}", field, least, excerpt(text));
  }
  return *value;
}

void set_nrrd_field(NrrdHeader& header, const std::string& name, std::string_view value,
                    std::string_view& text) {
  if (name == "type") header.type = choose(name, value, nrrd_types);
  if (name == "encoding") header.encoding = choose(name, value, nrrd_encodings);
  if (name == "endian") {
    header.big_endian = choose<bool>(name, value, {{false, "little"}, {true, "big"}});
  }
  if (name == "line skip") header.line_skip = nrrd_integer(name, value, 0);
  if (name == "byte skip") header.byte_skip = nrrd_integer(name, value, -1);
  if (name == "data file") header.data_files = data_file_names(value, text);
  while (name == "sizes" && !value.empty()) {
    header.sizes.push_back(nrrd_integer("a size", take_word(value), 1));
  }
}

}  // namespace

NrrdHeader take_nrrd_header(std::string_view& text) {
  const std::string_view magic = trim(take_line(text));
  if (magic != "NRRD00.01" && !(magic.size() == 8 && magic >= "NRRD0001" && magic <= "NRRD0005")) {
    refuse("line 1: a NRRD file starts with NRRD0001 to NRRD0005, not {}", excerpt(magic));
  }
  NrrdHeader header;
  std::map<std::string, std::string_view>& fields = header.fields;
  for (std::size_t number = 2; !text.empty(); ++number) {
    const std::string_view line = trim(take_line(text));
    if (line.empty()) break;
    const std::size_t colon = line.find(':');
    if (line.starts_with('#')) continue;
    if (const std::size_t mark = line.find(":="); mark < line.find(": ")) {
      header.notes.emplace(line.substr(0, mark), trim(line.substr(mark + 2)));
      continue;
    }
    at_place(fmt::format("line {}", number), [&] {
      if (colon == std::string_view::npos) {
        refuse("expected \"field: value\", or an empty line before the data, not {}",
               excerpt(line));
      }
      const std::string& name = nrrd_field_name(line.substr(0, colon));
      const std::string_view value = trim(line.substr(colon + 1));
      if (!fields.emplace(name, value).second) refuse("the field \"{}\" is given twice", name);
      set_nrrd_field(header, name, value, text);
    });
  }
  for (const char* name : {"dimension", "type", "sizes", "encoding"}) {
    if (!fields.contains(name)) refuse("the header has no \"{}\" field", name);
  }
  if (nrrd_integer("dimension", fields["dimension"], 1) != std::ssize(header.sizes)) {
    refuse("the dimension is {}, but there are {} sizes", fields["dimension"], header.sizes.size());
  }
  if (!fields.contains("endian") && header.encoding != NrrdEncoding::ascii &&
      bytes_per_cell(header.type) > 1) {
    refuse("the header has no \"endian\" field, which this type and encoding need");
  }
  return header;
}

}  // namespace ndevm::formats
