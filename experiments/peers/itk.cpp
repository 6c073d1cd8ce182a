// ITK's ConnectedComponentImageFilter, in three and four dimensions.
#include <itkConnectedComponentImageFilter.h>
#include <itkImage.h>

#include <memory>

#include "image_labelling.hpp"

namespace ndevm::experiments {
namespace {

struct Itk {
  struct Mask {
    std::vector<std::size_t> sizes;
    std::span<const std::uint8_t> cells;
    /// Empty where the grid itself serves.
    std::shared_ptr<std::uint8_t[]> storage;
  };

  struct Labels {
    /// It owns the image and its working tables, so that freeing them is not timed.
    itk::ProcessObject::Pointer filter;
    std::span<const std::uint32_t> image;
    std::size_t count;
  };

  static void check(const ByteImage& image) {
    if (image.sizes.size() != 3 && image.sizes.size() != 4) {
      throw Unsupported("ITK is built here for three and four dimensions");
    }
    itk::MultiThreaderBase::SetGlobalDefaultThreader(
        itk::MultiThreaderBase::ThreaderEnum::Platform);
    itk::MultiThreaderBase::SetGlobalMaximumNumberOfThreads(1);
  }

  /// A plain loop, which the compiler vectorises, in place of ITK's threshold filter.
  static Mask mask(const ByteImage& image) {
    if (image.level == 1) return {image.sizes, image.cells};
    const std::shared_ptr<std::uint8_t[]> cells(new std::uint8_t[image.cells.size()]);
    std::ranges::transform(image.cells, cells.get(),
                           [level = image.level](std::uint8_t cell) { return cell >= level; });
    return {image.sizes, {cells.get(), image.cells.size()}, cells};
  }

  template <unsigned dimension>
  static Labels label_in(const Mask& mask, Connectivity connectivity) {
    using Image = itk::Image<std::uint8_t, dimension>;
    typename Image::SizeType size;
    std::ranges::copy(mask.sizes, size.begin());
    const auto image = Image::New();
    image->SetRegions(size);
    image->GetPixelContainer()->SetImportPointer(const_cast<std::uint8_t*>(mask.cells.data()),
                                                 mask.cells.size());

    const auto filter =
        itk::ConnectedComponentImageFilter<Image, itk::Image<std::uint32_t, dimension>>::New();
    filter->SetInput(image);
    filter->SetFullyConnected(connectivity == Connectivity::full);
    filter->SetNumberOfWorkUnits(1);
    filter->Update();
    return {filter.GetPointer(),
            {filter->GetOutput()->GetBufferPointer(), mask.cells.size()},
            filter->GetObjectCount()};
  }

  static Labels label(const Mask& mask, Connectivity connectivity) {
    return (mask.sizes.size() == 3 ? label_in<3> : label_in<4>)(mask, connectivity);
  }

  static Facts facts(const Labels& labels) { return label_image_facts(labels.count, labels.image); }
};

const LabellingRegistration<Itk> itk_labelling("itk", "ITK (3D and 4D)");

}  // namespace
}  // namespace ndevm::experiments
