// The libFuzzer target of the reader that NDEVM_FUZZ_READER names. A reader may refuse its input
// with an InputError; anything else is a fault.
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <functional>
#include <map>
#include <nlohmann/json.hpp>

#include "filling.hpp"
#include "geojson.hpp"
#include "grid_readers.hpp"
#include "ndevm/analysis/time_table.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/table.hpp"
#include "ndevm/support/text.hpp"
#include "nrrd_header.hpp"
#include "text_readers.hpp"

namespace ndevm::formats {
namespace {

using FuzzTarget = std::function<void(std::string_view)>;

// Small limits keep the time in the readers rather than in the engine.
const ReadOptions fuzz_options{.limits = {.max_cells = 1 << 14, .max_vertices = 1 << 10}};

/// A refusal under one set of options must not keep the input from the next.
void unless_refused(const std::function<void()>& read) {
  try {
    read();
  } catch (const InputError&) {
    return;
  }
}

/// Reads as by default, and then with the options that take other paths through the readers.
void fuzz_grid(const std::function<Grid(const ReadOptions&)>& read) {
  ReadOptions chosen = fuzz_options;
  chosen.channel = chosen.frame = 2;
  chosen.ignore_geometry = true;
  chosen.labels = {1};
  chosen.array = "mask";
  ReadOptions all_axes = fuzz_options;
  all_axes.all_axes = true;
  all_axes.threshold = 0.5;
  for (const ReadOptions& options : {fuzz_options, chosen, all_axes}) {
    unless_refused([&] {
      const Grid grid = read(options);
      check_filling(grid, "f", options);
      fill_grid(grid, "f", options);
    });
  }
}

FuzzTarget grid_target(Grid (*parse)(const Source&), Codec codec = Codec::none) {
  return [=](std::string_view bytes) {
    fuzz_grid([&](const ReadOptions& options) {
      return parse({"absent/h_3x2_uint8", {bytes, codec}, options});
    });
  };
}

/// For the readers that open files themselves.
struct ScratchFolder {
  std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("ndevm-fuzz-" + std::to_string(getpid()));

  ScratchFolder() { create_directory(path); }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    remove_all(path, ignored);
  }

  void put(std::string_view name, std::string_view bytes) const {
    std::ofstream(path / name, std::ios::binary) << bytes;
  }
};

/// Analyze and NIfTI pairs. The bytes serve as both files.
void fuzz_pair(std::string_view bytes) {
  const ScratchFolder folder;
  folder.put("h.hdr", bytes);
  folder.put("h.img", bytes);
  const char* name = bytes.size() % 2 == 0 ? "h.hdr" : "h.img";
  fuzz_grid([&](const ReadOptions& options) {
    return parse_grid_file({folder.path / name, {}, options});
  });
}

/// Form feeds part the files, each of which starts with its name.
void fuzz_slices(std::string_view bytes) {
  const ScratchFolder folder;
  for (int count = 0; count < 8 && !bytes.empty(); ++count) {
    std::string_view file = take_word(bytes, "\f");
    const std::string_view name = take_word(file, " /");
    if (!file.empty()) folder.put(name, file.substr(1));
  }
  fuzz_grid([&](const ReadOptions& options) {
    return parse_grid_file({folder.path, {}, options});
  });
}

void fuzz_metaimage(std::string_view bytes) {
  // Keeps the fuzzer away from the machine's real files.
  for (std::string_view rest = bytes; !rest.empty();) {
    if (take_word(rest, " \t\n\r\v\f=:").starts_with('/')) return;
  }
  grid_target(parse_metaimage)(bytes);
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
  ReadOptions chosen = fuzz_options;
  chosen.where = {"1=1"};
  chosen.boxes = BoxConvention::inclusive;
  ReadOptions all_rows = fuzz_options;
  all_rows.all_rows = true;
  all_rows.header = bytes.size() % 2 == 0;
  for (const ReadOptions& options : {fuzz_options, chosen, all_rows}) {
    unless_refused([&] { parse_box_table(text, "f", options); });
  }
  const TextTable table(text, "f", bytes.size() % 2 == 0);
  unless_refused([&] { analysis::read_times(table, {}); });
  unless_refused([&] { analysis::read_times(table, {.x = "1", .t = "2", .all_rows = true}); });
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
      {"geojson",
       [](std::string_view bytes) {
         parse_geojson(decode_text(std::string(bytes), "f"), "f", fuzz_options);
       }},
      {"nrrd", fuzz_nrrd},
      {"npy", grid_target(parse_npy)},
      {"nifti", grid_target(parse_nifti)},
      {"netpbm", grid_target(parse_netpbm)},
      {"png", grid_target(parse_png)},
      {"analyze", fuzz_pair},
      {"tiff", grid_target(parse_tiff)},
      {"metaimage", fuzz_metaimage},
      {"npz", grid_target(parse_npz)},
      {"slices", fuzz_slices},
      {"raw", grid_target(parse_raw)},
      {"gzip", grid_target(parse_raw, Codec::gzip)},
      {"bzip2", grid_target(parse_raw, Codec::bzip2)}};
  const char* name = std::getenv("NDEVM_FUZZ_READER");
  return targets.at(name == nullptr ? "csv" : name);
}

}  // namespace
}  // namespace ndevm::formats

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  ndevm::formats::unless_refused([&] {
    ndevm::formats::chosen_target()({reinterpret_cast<const char*>(data), size});
  });
  return 0;
}
