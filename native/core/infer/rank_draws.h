// Ranks each draw of the scores, and keeps only each item's extremes.
#pragma once

#include "core/infer/sampler.h"

namespace care {

// StatisticKind::kRanks
Buffer<double> rankDraws(const Job& job, Sampler& sampler, const BootstrapRequest& request);

}  // namespace care
