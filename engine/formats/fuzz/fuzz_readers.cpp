// The libFuzzer target of the reader that NDEVM_FUZZ_READER names. A reader may refuse its input
// with an InputError; anything else is a fault.
#include <cstdlib>
#include <functional>
#include <map>
#include <nlohmann/json.hpp>

#include "grid_readers.hpp"
#include "ndevm/formats/table.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/text.hpp"
#include "nrrd_header.hpp"
#include "text_readers.hpp"

namespace ndevm::formats {
namespace {

using FuzzTarget = std::function<void(std::string_view)>;

// Small limits keep the time in the readers rather than in the engine.
const ReadOptions fuzz_options{.limits = {.max_cells = 1 << 14, .max_vertices = 1 << 10}};

FuzzTarget grid_target(Grid (*parse)(const Source&), Codec codec = Codec::none) {
  return [=](std::string_view bytes) {
    shape_from_grid(parse({"absent/h_3x2_uint8", {bytes, codec}, fuzz_options}).view());
  };
}

void fuzz_nrrd(std::string_view bytes) {
  std::string_view header = bytes;
  for (const std::string& name : take_nrrd_header(header).data_files) {
    // Keeps the fuzzer away from the machine's real files.
    if (name.starts_with('/')) return;
  }
  grid_target(parse_nrrd)(bytes);
}

void fuzz_table(std::string_view bytes) {
  const std::string text = decode_text(std::string(bytes), "f");
  parse_box_table(text, "f", fuzz_options);
  const Table table(text, "f");
  for (std::size_t row = 0; row < table.rows(); ++row) (void)table.number(row, table.column("1"));
}

void fuzz_json(std::string_view bytes) {
  const std::string text = decode_text(std::string(bytes), "f");
  parse_json(text, "f");
  parse_json_shape(text, "f", {.decimals = 3, .limits = fuzz_options.limits});
  parse_json_shape(text, "f", fuzz_options);
}

const FuzzTarget& chosen_target() {
  static const std::map<std::string, FuzzTarget> targets{
      {"csv", fuzz_table},
      {"json", fuzz_json},
      {"nrrd", fuzz_nrrd},
      {"npy", grid_target(parse_npy)},
      {"nifti", grid_target(parse_nifti)},
      {"netpbm", grid_target(parse_netpbm)},
      {"png", grid_target(parse_png)},
      {"gzip", grid_target(parse_raw, Codec::gzip)},
      {"bzip2", grid_target(parse_raw, Codec::bzip2)}};
  const char* name = std::getenv("NDEVM_FUZZ_READER");
  return targets.at(name == nullptr ? "csv" : name);
}

}  // namespace
}  // namespace ndevm::formats

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    ndevm::formats::chosen_target()({reinterpret_cast<const char*>(data), size});
  } catch (const ndevm::InputError&) {
    return 0;
  }
  return 0;
}
