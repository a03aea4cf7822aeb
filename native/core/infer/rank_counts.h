// How many items are clearly above and below each item asked about.
#pragma once

#include "core/infer/contrasts.h"

namespace care {

struct RankCountRequest {
  Contrasts contrasts;
  // Per item.
  Span<double> scores;
  // Per item asked.
  Span<double> criticalValues;
};

struct RankCounts {
  Buffer<Index> above, below;
};

RankCounts countRanks(const Job& job, const RankCountRequest& request);

}  // namespace care
