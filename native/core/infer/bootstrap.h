// The Gaussian multiplier bootstrap. lib/engine/engine.ts defines each field.
#pragma once

#include "core/infer/contrasts.h"
#include "core/infer/sampler.h"

namespace care {

enum class StatisticKind { kLargest, kSimultaneous, kMarginal, kDraws };

struct Statistic {
  StatisticKind kind = StatisticKind::kLargest;
  Contrasts contrasts;
  bool twoSided = true;
  std::size_t keep = 0;
  std::size_t firstBlock = 0;
};

struct BootstrapRequest {
  Graph graph;
  Form noise;
  Estimator estimator;
  Statistic statistic;
  std::size_t draws = 0;
  std::uint64_t seed = 0;
};

struct Bootstrap {
  Buffer<double> values;
  bool converged = true;
};

// Each block of draws is reduced at once, so memory does not grow as items × draws.
Bootstrap bootstrap(Job& job, const BootstrapRequest& request);

}  // namespace care
