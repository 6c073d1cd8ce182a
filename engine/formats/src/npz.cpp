// NumPy's .npz through libzip: an archive of .npy files, of which one is read.
#include <zip.h>

#include <algorithm>
#include <array>
#include <memory>

#include "grid_readers.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::formats {
namespace {

using ZipArchive = std::unique_ptr<zip_t, void (*)(zip_t*)>;

ZipArchive open_zip(std::string_view bytes) {
  zip_error_t error;
  zip_error_init(&error);
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, &error);
  zip_t* archive = source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, &error);
  const std::string cause = zip_error_strerror(&error);
  zip_error_fini(&error);
  if (archive != nullptr) return {archive, zip_discard};
  zip_source_free(source);
  refuse("not a readable .npz, or one that is cut short: {}", cause);
}

std::string chosen_array(zip_t* archive, const std::string& wanted) {
  std::vector<std::string> names;
  for (zip_int64_t index = 0; index < zip_get_num_entries(archive, 0); ++index) {
    const char* entry = zip_get_name(archive, index, 0);
    const std::string_view name = entry == nullptr ? "" : entry;
    if (name.ends_with(".npy")) names.emplace_back(name.substr(0, name.size() - 4));
  }
  if (names.empty()) refuse("it holds no array");
  if (wanted.empty() && names.size() == 1) return names[0];
  if (wanted.empty()) {
    std::ranges::transform(names, names.begin(), excerpt);
    refuse("it holds {} arrays; pick one with --array: {}", names.size(), fmt::join(names, ", "));
  }
  if (!contains(names, wanted)) throw InputError(unknown_name("array", wanted, names));
  return wanted;
}

/// Memory is taken as the bytes are unpacked, whatever size the archive claims.
std::string unpacked_member(zip_t* archive, const std::string& name, const Limits& limits) {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> member(
      zip_fopen(archive, name.c_str(), 0), zip_fclose);
  if (!member) refuse("cannot unpack it: {}", zip_strerror(archive));
  constexpr std::size_t header_room = std::size_t{1} << 21;
  std::string bytes;
  std::array<char, 1 << 16> piece;
  while (const zip_int64_t count = zip_fread(member.get(), piece.data(), piece.size())) {
    if (count < 0) refuse("cannot unpack it: {}", zip_file_strerror(member.get()));
    bytes.append(piece.data(), count);
    if (bytes.size() > header_room && (bytes.size() - header_room) / 8 > limits.max_cells) break;
  }
  return bytes;
}

}  // namespace

Grid parse_npz(const Source& source) {
  const ZipArchive archive = open_zip(source.bytes.stored);
  const std::string name = chosen_array(archive.get(), source.options.array);
  source.note_acted("--array");
  return at_place("array " + excerpt(name), [&] {
    const std::string bytes = unpacked_member(archive.get(), name + ".npy", source.options.limits);
    return parse_npy({source.path, {bytes}, source.options});
  });
}

}  // namespace ndevm::formats
