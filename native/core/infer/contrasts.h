// Which score differences are asked about, and their scales. lib/engine/engine.ts has the details.
#pragma once

#include <optional>

#include "core/api/matrix.h"
#include "core/runtime/job.h"

namespace care {

struct Contrasts {
  Span<Index> asked, among;
  Span<std::int32_t> group;
  Span<double> variance;
  std::optional<MatrixView> precision;
};

void checkContrasts(const Contrasts& contrasts, std::size_t itemCount);

// A list of items sorted by group and then by variance, without those that have no group.
struct GroupedItems {
  // Positions in the list.
  Buffer<Index> order;
  // Group g has order[offsets[g]] up to order[offsets[g + 1]].
  Buffer<Index> offsets;

  GroupedItems(const Job& job, const Contrasts& contrasts, Span<Index> list);

  std::size_t groupCount() const { return offsets.size() - 1; }
  Span<Index> of(std::size_t group) const {
    return {order.data() + offsets[group], std::size_t{offsets[group + 1]} - offsets[group]};
  }
};

}  // namespace care
