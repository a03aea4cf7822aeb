// A block of draws is turned into squares of kLanes items, with a row for each draw. One vector
// instruction then serves many items, and no item's extremes need a branch.
#include <cmath>
#include <cstring>
#include <numeric>

#include "core/infer/sampler.h"

namespace care {
namespace {

constexpr std::size_t kSquare = kLanes * kLanes;

// The columns of the result. Those before the mean are extremes.
enum Column { kBestRank, kWorstRank, kLower, kUpper, kMean, kMeanSquare, kTopShare, kColumns };
// The lower bounds are kept as the largest negatives.
constexpr std::array<float, kMean> kSigns = {-1, 1, -1, 1};

std::size_t squaresFor(std::size_t count) { return (count + kLanes - 1) / kLanes; }

// Increases with the value.
std::uint32_t keyOf(float value) {
  std::uint32_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits ^ ((0 - (bits >> 31)) | 0x80000000U);
}

// Sorts by the upper halves of the entries.
void sortByDigits(Buffer<std::uint64_t>& entries, Buffer<std::uint64_t>& spare) {
  // With fewer entries than this, clearing the counts takes longer than comparing.
  constexpr std::size_t kRadixFrom = 128;
  if (entries.size() < kRadixFrom) return std::sort(entries.begin(), entries.end());
  // Three passes cover a float, with counts that fit in the first cache.
  constexpr unsigned kDigitBits = 11, kPasses = 3;
  const auto digitOf = [](std::uint64_t entry, unsigned pass) {
    return (entry >> (32 + pass * kDigitBits)) % (1U << kDigitBits);
  };
  std::array<std::array<Index, 1U << kDigitBits>, kPasses> places{};
  for (const std::uint64_t entry : entries) {
    for (unsigned pass = 0; pass < kPasses; ++pass) ++places[pass][digitOf(entry, pass)];
  }
  for (unsigned pass = 0; pass < kPasses; ++pass) {
    auto& next = places[pass];
    std::exclusive_scan(next.begin(), next.end(), next.begin(), Index{0});
    for (const std::uint64_t entry : entries) spare[next[digitOf(entry, pass)]++] = entry;
    entries.swap(spare);
  }
}

// Leaves the scores, less each draw's mean, in scratch[0], and their ranks in scratch[1].
void rankBlock(const Job& job, const Statistic& statistic, DrawBlock& block) {
  const Span<Index> among = statistic.among;
  const std::size_t count = among.size(), squares = squaresFor(count);
  auto& [scores, ranks] = block.scratch;
  scores.resize(squares * kSquare);
  ranks.resize(squares * kSquare);
  if (squares > 0) std::fill_n(&scores[(squares - 1) * kSquare], kSquare, 0.0F);
  std::array<double, kLanes> sums{};
  for (std::size_t m = 0; m < count; ++m) {
    const auto centre = static_cast<float>(statistic.scores[among[m]]);
    const float* noise = &block.noise[among[m] * kLanes];
    float* column = &scores[m / kLanes * kSquare + m % kLanes];
    for (std::size_t lane = 0; lane < kLanes; ++lane) sums[lane] += centre + noise[lane];
    for (std::size_t lane = 0; lane < kLanes; ++lane) column[lane * kLanes] = centre + noise[lane];
  }
  // A score's key, above its position.
  Buffer<std::uint64_t> entries(count), spare(count);
  Buffer<float> draw(squares * kLanes);
  for (std::size_t lane = 0; lane < block.count; ++lane) {
    job.checkCancelled();
    const auto mean = static_cast<float>(sums[lane] / static_cast<double>(count));
    for (std::size_t square = 0; square < squares; ++square) {
      float* row = &scores[square * kSquare + lane * kLanes];
      std::copy_n(row, kLanes, &draw[square * kLanes]);
      for (std::size_t k = 0; k < kLanes; ++k) row[k] -= mean;
    }
    for (std::size_t m = 0; m < count; ++m) entries[m] = std::uint64_t{keyOf(draw[m])} << 32 | m;
    sortByDigits(entries, spare);
    // Rank 1 is the highest, and the later of two equal scores.
    for (Index place = 0; place < count; ++place) {
      draw[static_cast<Index>(entries[place])] =
          static_cast<float>(static_cast<Index>(count - place));
    }
    for (std::size_t square = 0; square < squares; ++square) {
      std::copy_n(&draw[square * kLanes], kLanes, &ranks[square * kSquare + lane * kLanes]);
    }
  }
}

// What the draws so far say of each item.
class Tally {
 public:
  explicit Tally(const Statistic& statistic)
      : count_(statistic.among.size()),
        keep_(statistic.keep),
        top_(static_cast<float>(statistic.top)),
        extremes_(squaresFor(count_) * kMean * keep_ * kLanes, -INFINITY),
        sums_(squaresFor(count_), Sums{}) {}

  void add(const Job& job, const DrawBlock& block) {
    job.forSlices(sums_.size(), kSliceLength / kSquare, [&](auto begin, auto end, auto /*worker*/) {
      for (std::size_t square = begin; square < end; ++square) addSquare(block, square);
    });
  }

  Matrix summary(std::size_t draws) const {
    Matrix result(count_, kColumns);
    for (std::size_t m = 0; m < count_; ++m) {
      const std::size_t square = m / kLanes, k = m % kLanes;
      double* row = result.row(m);
      for (std::size_t column = 0; column < kMean; ++column) {
        row[column] =
            kSigns[column] * extremes_[startOf(square, column) + (keep_ - 1) * kLanes + k];
      }
      row[kMean] = sums_[square].scores[k] / static_cast<double>(draws);
      row[kMeanSquare] = sums_[square].squares[k] / static_cast<double>(draws);
      row[kTopShare] = sums_[square].tops[k] / static_cast<double>(draws);
    }
    return result;
  }

 private:
  struct Sums {
    std::array<double, kLanes> scores, squares;
    std::array<Index, kLanes> tops;
  };

  std::size_t startOf(std::size_t square, std::size_t column) const {
    return (square * kMean + column) * keep_ * kLanes;
  }

  void addSquare(const DrawBlock& block, std::size_t square) {
    const float* scores = &block.scratch[0][square * kSquare];
    const float* ranks = &block.scratch[1][square * kSquare];
    for (std::size_t column = 0; column < kMean; ++column) {
      kernels().keepLargest(column < kLower ? ranks : scores, block.count, kSigns[column], keep_,
                            &extremes_[startOf(square, column)]);
    }
    Sums sums = sums_[square];
    for (std::size_t at = 0; at < block.count * kLanes; at += kLanes) {
      for (std::size_t k = 0; k < kLanes; ++k) {
        const double score = scores[at + k];
        sums.scores[k] += score;
        sums.squares[k] += score * score;
        sums.tops[k] += static_cast<Index>(ranks[at + k] <= top_);
      }
    }
    sums_[square] = sums;
  }

  std::size_t count_, keep_;
  float top_;
  Buffer<float> extremes_;
  Buffer<Sums> sums_;
};

}  // namespace

Buffer<double> rankDraws(const Job& job, Sampler& sampler, const BootstrapRequest& request) {
  const Statistic& statistic = request.statistic;
  const std::size_t n = request.estimator.rows.rows;
  require(statistic.scores.size() == n && allBelow(statistic.among, n), "an item is out of range");
  require(statistic.keep >= 1 && statistic.keep <= request.draws, "keep is out of range");
  const auto shrink = statistic.shrinkage ? shrinkerOf(job, *statistic.shrinkage, n) : nullptr;

  Tally tally(statistic);
  const auto prepare = [&](DrawBlock& block) {
    if (shrink) shrink(block);
    rankBlock(job, statistic, block);
  };
  sampler.forEachBlockInOrder(prepare, [&](const DrawBlock& block) { tally.add(job, block); });
  return tally.summary(request.draws).values;
}

}  // namespace care
