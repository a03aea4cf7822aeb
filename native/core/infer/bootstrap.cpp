// Reduces draws to the statistic asked for.
#include <numeric>

#include "core/infer/contrasts.h"
#include "core/infer/sampler.h"

namespace care {
namespace {

constexpr std::size_t kMaxDraws = std::size_t{1} << 24;

template <class Reduce>
Buffer<double> perDraw(Sampler& sampler, std::size_t draws, const Reduce& reduce) {
  Buffer<double> values(draws, 0.0);
  sampler.forEachBlock([&](const DrawBlock& block) {
    std::copy_n(reduce(block.noise.data()).begin(), block.count, &values[block.first]);
  });
  return values;
}

Row largestMagnitude(const float* noise, std::size_t itemCount) {
  Row largest{};
  for (std::size_t item = 0; item < itemCount; ++item, noise += kLanes) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      largest[lane] = std::max(largest[lane], std::fabs(noise[lane]));
    }
  }
  return largest;
}

Buffer<double> rawDraws(Sampler& sampler, std::size_t draws, std::size_t itemCount) {
  require(draws * itemCount <= kMaxRecords, "too many raw draws");
  Buffer<double> values(draws * itemCount, 0.0);
  sampler.forEachBlock([&](const DrawBlock& block) {
    for (std::size_t item = 0; item < itemCount; ++item) {
      for (std::size_t lane = 0; lane < block.count; ++lane) {
        values[(block.first + lane) * itemCount + item] = block.noise[item * kLanes + lane];
      }
    }
  });
  return values;
}

Buffer<double> meanSquares(Sampler& sampler, const BootstrapRequest& request) {
  const std::size_t items = request.estimator.rows.rows;
  const double share = 1 / static_cast<double>(request.draws);
  Buffer<double> values(items, 0.0);
  sampler.forEachBlockInOrder(nullptr, [&](const DrawBlock& block) {
    for (std::size_t item = 0; item < items; ++item) {
      const float* row = &block.noise[item * kLanes];
      values[item] += share * std::inner_product(row, row + block.count, row, 0.0);
    }
  });
  return values;
}

// Puts a larger value in the place of a heap's least, which is its first.
void offer(float* heap, std::size_t size, float value) {
  if (!(value > heap[0])) return;
  std::size_t at = 0;
  for (std::size_t child = 1; child < size; child = 2 * at + 1) {
    child += std::size_t{heap[std::min(child + 1, size - 1)] < heap[child]};
    if (value <= heap[child]) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = value;
}

Buffer<double> marginal(Job& job, Sampler& sampler, const BootstrapRequest& request,
                        const Maxima& maxima) {
  const std::size_t keep = request.statistic.keep;
  Buffer<double> values(request.statistic.contrasts.asked.size());
  require(keep >= 1 && keep <= request.draws, "keep is out of range");
  Buffer<float> heaps(values.size() * keep, 0.0F);
  std::vector<std::mutex> locks(1024);
  sampler.forEachBlock([&](const DrawBlock& block) {
    maxima.perItem(job, block.noise.data(), [&](std::size_t m, const Row& row) {
      const std::lock_guard lock(locks[m % locks.size()]);
      for (std::size_t lane = 0; lane < block.count; ++lane)
        offer(&heaps[m * keep], keep, row[lane]);
    });
  });
  for (std::size_t m = 0; m < values.size(); ++m) values[m] = heaps[m * keep];
  return values;
}

Buffer<double> reduce(Job& job, Sampler& sampler, const BootstrapRequest& request) {
  const Statistic& statistic = request.statistic;
  const std::size_t n = request.estimator.rows.rows, draws = request.draws;
  if (statistic.kind == StatisticKind::kLargest) {
    return perDraw(sampler, draws, [&](const float* noise) { return largestMagnitude(noise, n); });
  }
  if (statistic.kind == StatisticKind::kDraws) return rawDraws(sampler, draws, n);
  if (statistic.kind == StatisticKind::kVariances) return meanSquares(sampler, request);
  if (statistic.kind == StatisticKind::kRanks) return rankDraws(job, sampler, request);
  const Contrasts& contrasts = statistic.contrasts;
  checkContrasts(contrasts, n);
  const std::unique_ptr<Maxima> maxima = maximaOf(job, contrasts, statistic.twoSided);
  if (statistic.kind == StatisticKind::kMarginal) return marginal(job, sampler, request, *maxima);
  return perDraw(sampler, draws, [&](const float* noise) { return maxima->overall(job, noise); });
}

}  // namespace

Bootstrap bootstrap(Job& job, const BootstrapRequest& request) {
  require(request.draws >= 1 && request.draws <= kMaxDraws, "draws is out of range");
  Sampler sampler(job, request);
  Buffer<double> values = reduce(job, sampler, request);
  return {std::move(values), sampler.stop(), sampler.ownVariances()};
}

}  // namespace care
