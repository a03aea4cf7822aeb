// The largest scaled differences in a block of draws, found without visiting every pair.
#pragma once

#include <array>
#include <functional>
#include <memory>

#include "core/infer/contrasts.h"
#include "core/simd/kernels.h"

namespace care {

using Row = std::array<float, kLanes>;

class Maxima {
 public:
  // Is given an item's position among those asked, and its G_m.
  using Receiver = std::function<void(std::size_t position, const Row& maxima)>;

  virtual ~Maxima() = default;

  // max_m G_m, for `noise` with a row for each item.
  virtual Row overall(const Job& job, const float* noise) const = 0;

  // G_m for the positions in [begin, end). Those without a group may be left out.
  virtual void perItem(const Job& job, const float* noise, std::size_t begin, std::size_t end,
                       const Receiver& receive) const = 0;
};

std::unique_ptr<Maxima> separableMaxima(const Job& job, const Contrasts& contrasts, bool twoSided);
std::unique_ptr<Maxima> exactMaxima(const Contrasts& contrasts, MatrixView precision,
                                    bool twoSided);

}  // namespace care
