// ITK's ConnectedComponentImageFilter, in three and four dimensions.
#include <itkConnectedComponentImageFilter.h>

#include "image_labelling.hpp"
#include "itk_image.hpp"

namespace ndevm::experiments {
namespace {

struct Itk {
  struct Labels {
    /// It owns the image and its working tables, so that freeing them is not timed.
    itk::ProcessObject::Pointer filter;
    std::span<const std::uint32_t> image;
    std::size_t count;
  };

  static void check(const PeerImage& image) {
    if (image.sizes.size() != 3 && image.sizes.size() != 4) {
      throw Unsupported("ITK is built here for three and four dimensions");
    }
    keep_itk_to_one_thread();
  }

  static ItkMask mask(const PeerImage& image) { return {image, ItkMask::Filled::not_zero}; }

  template <unsigned dimension>
  static Labels label_in(const ItkMask& mask, Connectivity connectivity) {
    using Image = itk::Image<std::uint8_t, dimension>;
    const auto filter =
        itk::ConnectedComponentImageFilter<Image, itk::Image<std::uint32_t, dimension>>::New();
    filter->SetInput(mask.image<dimension>());
    filter->SetFullyConnected(connectivity == Connectivity::full);
    filter->SetNumberOfWorkUnits(1);
    filter->Update();
    return {filter.GetPointer(),
            {filter->GetOutput()->GetBufferPointer(), mask.count()},
            filter->GetObjectCount()};
  }

  static Labels label(const ItkMask& mask, Connectivity connectivity) {
    return (mask.dimension() == 3 ? label_in<3> : label_in<4>)(mask, connectivity);
  }

  static Facts facts(const Labels& labels) { return label_image_facts(labels.count, labels.image); }
};

const LabellingRegistration<Itk> itk_labelling("itk", "ITK (3D and 4D)");

}  // namespace
}  // namespace ndevm::experiments
