// ITK's dilation and erosion by a box, in three dimensions.
#include <itkAnchorDilateImageFilter.h>
#include <itkAnchorErodeImageFilter.h>
#include <itkBinaryDilateImageFilter.h>
#include <itkBinaryErodeImageFilter.h>
#include <itkFlatStructuringElement.h>
#include <itkVanHerkGilWermanDilateImageFilter.h>
#include <itkVanHerkGilWermanErodeImageFilter.h>

#include "itk_image.hpp"
#include "ndevm/experiments/answer.hpp"
#include "quickest.hpp"

namespace ndevm::experiments {
namespace {

using ByteVolume = itk::Image<std::uint8_t, 3>;
using BoxKernel = itk::FlatStructuringElement<3>;

template <class Filter>
std::unique_ptr<Call> timed_filter(const PeerImage& image, const BoxKernel& box) {
  constexpr bool is_binary = requires(Filter & filter) { filter.SetForegroundValue(1); };
  const auto run = [image, box] {
    const ItkMask mask(image, is_binary ? ItkMask::Filled::one : ItkMask::Filled::not_zero);
    const auto filter = Filter::New();
    filter->SetInput(mask.image<3>());
    filter->SetKernel(box);
    filter->SetNumberOfWorkUnits(1);
    if constexpr (is_binary) {
      filter->SetForegroundValue(1);
      filter->SetBackgroundValue(0);
      filter->SetBoundaryToForeground(false);
    } else {
      filter->SetBoundary(0);
    }
    filter->Update();
    return std::pair(filter, mask);
  };
  return timed(run, [count = image.count](const auto& kept) {
    const std::uint8_t* cells = kept.first->GetOutput()->GetBufferPointer();
    return CellMask{{cells, cells + count}};
  });
}

template <class Anchor, class VanHerk, class Binary>
std::unique_ptr<Call> prepare_itk_box(Input& input, const Options& options) {
  const PeerImage image = itk_volume(input);
  const Point half_widths = by_axis(options, 3);
  const Coord widest = std::ranges::max(half_widths);
  if (widest > 100)
    throw Unsupported("ITK holds the box cell by cell, so its radius is kept to 100");
  BoxKernel::RadiusType radius;
  for (unsigned place = 0; place < 3; ++place) radius[place] = half_widths[image.axis(place)];
  const BoxKernel box = BoxKernel::Box(radius);

  std::vector<std::unique_ptr<Call>> filters;
  filters.push_back(timed_filter<Anchor>(image, box));
  filters.push_back(timed_filter<VanHerk>(image, box));
  // Its cost grows with the box's surface, and that of the other two does not.
  if (widest <= 2) filters.push_back(timed_filter<Binary>(image, box));
  return quickest_of(std::move(filters));
}

const VariantRegistration itk_dilate(
    {"dilate_grid", "itk", "The quickest of ITK's filters for a box (3D)",
     prepare_itk_box<itk::AnchorDilateImageFilter<ByteVolume, BoxKernel>,
                     itk::VanHerkGilWermanDilateImageFilter<ByteVolume, BoxKernel>,
                     itk::BinaryDilateImageFilter<ByteVolume, ByteVolume, BoxKernel>>});
const VariantRegistration itk_erode(
    {"erode_grid", "itk", "The quickest of ITK's filters for a box (3D)",
     prepare_itk_box<itk::AnchorErodeImageFilter<ByteVolume, BoxKernel>,
                     itk::VanHerkGilWermanErodeImageFilter<ByteVolume, BoxKernel>,
                     itk::BinaryErodeImageFilter<ByteVolume, ByteVolume, BoxKernel>>});

}  // namespace
}  // namespace ndevm::experiments
