// What the adapters of ITK share: one thread, and a grid as a mask that ITK reads in place.
#pragma once

#include <itkImage.h>
#include <itkMultiThreaderBase.h>

#include <memory>

#include "peer_image.hpp"

namespace ndevm::experiments {

inline void keep_itk_to_one_thread() {
  itk::MultiThreaderBase::SetGlobalDefaultThreader(itk::MultiThreaderBase::ThreaderEnum::Platform);
  itk::MultiThreaderBase::SetGlobalMaximumNumberOfThreads(1);
}

class ItkMask {
 public:
  /// Some filters take whatever is not zero for filled, and others one value only.
  enum class Filled { not_zero, one };

  /// A plain loop, which the compiler vectorises, in place of ITK's threshold filter.
  ItkMask(const PeerImage& image, Filled filled)
      : sizes_(image.sizes),
        count_(image.count),
        cells_(static_cast<const std::uint8_t*>(image.cells)) {
    if (image.is_mask() && filled == Filled::not_zero) return;
    storage_.reset(new std::uint8_t[count_]);
    cells_ = storage_.get();
    if (image.type == CellType::uint8) compare<std::uint8_t>(image);
    if (image.type == CellType::uint16) compare<std::uint16_t>(image);
    if (image.type == CellType::int16) compare<std::int16_t>(image);
  }

  [[nodiscard]] std::size_t dimension() const { return sizes_.size(); }
  [[nodiscard]] std::size_t count() const { return count_; }

  /// It is valid while this mask, or a copy of it, lives.
  template <unsigned axes>
  [[nodiscard]] typename itk::Image<std::uint8_t, axes>::Pointer image() const {
    itk::Size<axes> size;
    std::ranges::copy(sizes_, size.begin());
    const auto image = itk::Image<std::uint8_t, axes>::New();
    image->SetRegions(size);
    image->GetPixelContainer()->SetImportPointer(const_cast<std::uint8_t*>(cells_), count_);
    return image;
  }

 private:
  template <class Cell>
  void compare(const PeerImage& image) {
    std::ranges::transform(
        std::span(static_cast<const Cell*>(image.cells), count_), storage_.get(),
        [level = static_cast<Cell>(image.level)](Cell cell) { return cell >= level; });
  }

  std::vector<std::size_t> sizes_;
  std::size_t count_;
  const std::uint8_t* cells_;
  /// Empty where the grid itself serves.
  std::shared_ptr<std::uint8_t[]> storage_;
};

/// Throws Unsupported for another dimension, which would only cost time to compile.
inline PeerImage itk_volume(Input& input) {
  PeerImage image(input);
  if (image.sizes.size() != 3) throw Unsupported("this filter is built here for three dimensions");
  keep_itk_to_one_thread();
  return image;
}

}  // namespace ndevm::experiments
