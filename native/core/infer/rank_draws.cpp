#include "core/infer/rank_draws.h"

#include <cstring>
#include <numeric>

#include "core/infer/extremes.h"
#include "core/infer/shrinkage.h"

namespace care {
namespace {

// Three passes cover a float, with counts that fit in the first cache.
constexpr unsigned kDigitBits = 11;
// With fewer scores than this, clearing the counts takes longer than comparing.
constexpr std::size_t kRadixFrom = 128;

// Increases with the value.
std::uint32_t keyOf(float value) {
  std::uint32_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits ^ ((0 - (bits >> 31)) | 0x80000000U);
}

class Ranker {
 public:
  explicit Ranker(std::size_t count) : entries_(count), spare_(count) {}

  // Rank 1 is the highest score.
  void rank(const float* scores, float* ranks) {
    const std::size_t count = entries_.size();
    for (std::size_t m = 0; m < count; ++m) entries_[m] = std::uint64_t{keyOf(scores[m])} << 32 | m;
    if (count < kRadixFrom) std::sort(entries_.begin(), entries_.end());
    for (unsigned shift = 32; count >= kRadixFrom && shift < 64; shift += kDigitBits)
      sortByDigit(shift);
    for (std::size_t place = 0; place < count; ++place) {
      ranks[static_cast<Index>(entries_[place])] = static_cast<float>(count - place);
    }
  }

 private:
  void sortByDigit(unsigned shift) {
    std::array<Index, 1U << kDigitBits> next{};
    for (const std::uint64_t entry : entries_) ++next[(entry >> shift) % next.size()];
    std::exclusive_scan(next.begin(), next.end(), next.begin(), Index{0});
    for (const std::uint64_t entry : entries_)
      spare_[next[(entry >> shift) % next.size()]++] = entry;
    entries_.swap(spare_);
  }

  Buffer<std::uint64_t> entries_, spare_;
};

// Leaves each lane's scores, less their mean, in scratch[0], and their ranks in scratch[1].
void rankBlock(const Job& job, const Statistic& statistic, DrawBlock& block) {
  const Span<Index> among = statistic.among;
  const std::size_t count = among.size();
  auto& [scores, ranks] = block.scratch;
  scores.resize(count * kLanes);
  ranks.resize(count * kLanes);
  std::array<double, kLanes> sums{};
  for (std::size_t m = 0; m < count; ++m) {
    const auto centre = static_cast<float>(statistic.scores[among[m]]);
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      scores[lane * count + m] = centre + block.noise[among[m] * kLanes + lane];
      sums[lane] += scores[lane * count + m];
    }
  }
  Ranker ranker(count);
  for (std::size_t lane = 0; lane < block.count; ++lane) {
    job.checkCancelled();
    ranker.rank(&scores[lane * count], &ranks[lane * count]);
    const auto mean = static_cast<float>(sums[lane] / static_cast<double>(count));
    for (std::size_t m = 0; m < count; ++m) scores[lane * count + m] -= mean;
  }
}

}  // namespace

Buffer<double> rankDraws(const Job& job, Sampler& sampler, const BootstrapRequest& request) {
  const Statistic& statistic = request.statistic;
  const std::size_t n = request.estimator.rows.rows, count = statistic.among.size();
  require(statistic.scores.size() == n && allBelow(statistic.among, n), "an item is out of range");
  require(statistic.keep >= 1 && statistic.keep <= request.draws, "keep is out of range");
  std::optional<Shrinker> shrinker;
  if (statistic.shrinkage) shrinker.emplace(job, *statistic.shrinkage, n);

  // The columns of the result. The lower bounds are kept as their negatives.
  enum Column { kBestRank, kWorstRank, kLower, kUpper, kMean, kMeanSquare, kTopShare, kColumns };
  LargestValues extremes(count * kMean, statistic.keep, -INFINITY);
  Matrix result(count, kColumns);
  const double share = 1 / static_cast<double>(request.draws);
  const auto top = static_cast<float>(statistic.top);
  const auto prepare = [&](DrawBlock& block) {
    if (shrinker) shrinker->apply(job, block);
    rankBlock(job, statistic, block);
  };
  sampler.forEachBlockInOrder(prepare, [&](const DrawBlock& block) {
    job.forSlices(count, kSliceLength / kLanes, [&](auto begin, auto end, auto /*worker*/) {
      for (std::size_t m = begin; m < end; ++m) {
        double* sums = result.row(m);
        for (std::size_t lane = 0; lane < block.count; ++lane) {
          const float score = block.scratch[0][lane * count + m];
          const float rank = block.scratch[1][lane * count + m];
          extremes.offer(m * kMean + kBestRank, -rank);
          extremes.offer(m * kMean + kWorstRank, rank);
          extremes.offer(m * kMean + kLower, -score);
          extremes.offer(m * kMean + kUpper, score);
          sums[kMean] += share * score;
          sums[kMeanSquare] += share * score * score;
          sums[kTopShare] += rank <= top ? share : 0;
        }
      }
    });
  });
  for (std::size_t m = 0; m < count; ++m) {
    for (const Column column : {kBestRank, kLower})
      result.row(m)[column] = -extremes.least(m * kMean + column);
    for (const Column column : {kWorstRank, kUpper})
      result.row(m)[column] = extremes.least(m * kMean + column);
  }
  return std::move(result.values);
}

}  // namespace care
