// Each statistic must lie within five of its standard errors, so that a sound generator passes
// all of the thousand or so for about 999 seeds in 1,000.
#include "check.h"
#include "core/infer/sampler.h"
#include "core/simd/kernels.h"
#include "fixture.h"

namespace care::test {
namespace {

Buffer<float> normalRows(std::uint64_t seed, std::size_t block, std::size_t count) {
  NormalStream stream = streamFor(seed, block);
  Buffer<float> rows(count * kLanes);
  kernels().normals(stream, count, rows.data());
  return rows;
}

bool plausible(double sum, double count, double mean, double variance) {
  return std::fabs(sum - count * mean) <= 5 * std::sqrt(count * variance);
}

// Tests the squares too: the two normals of a Box–Muller pair could share a size but no sign.
bool independent(const float* x, const float* y, std::size_t count, std::size_t stride) {
  double products = 0, squares = 0;
  for (std::size_t at = 0; at < count * stride; at += stride) {
    products += x[at] * y[at];
    squares += (x[at] * x[at] - 1) * (y[at] * y[at] - 1);
  }
  return plausible(products, count, 0, 1) && plausible(squares, count, 0, 4);
}

TEST_CASE("normals have the right moments and tails") {
  const Vector cuts{0, 0.1, 0.5, 1, 2, 3, 3.5, 4};
  Vector powers(4), above(cuts.size()), below(cuts.size());
  const Buffer<float> values = normalRows(1, 0, 1 << 16);
  for (const double x : values) {
    double power = 1;
    for (double& sum : powers) sum += power *= x;
    for (std::size_t k = 0; k < cuts.size() && std::fabs(x) > cuts[k]; ++k)
      ++(x > 0 ? above : below)[k];
  }
  const auto count = static_cast<double>(values.size());
  const Vector means{0, 1, 0, 3}, variances{1, 2, 15, 96};
  for (std::size_t k = 0; k < powers.size(); ++k)
    CHECK(plausible(powers[k], count, means[k], variances[k]));
  for (std::size_t k = 0; k < cuts.size(); ++k) {
    const double tail = std::erfc(cuts[k] / std::sqrt(2.0)) / 2;
    CHECK(plausible(above[k], count, tail, tail * (1 - tail)));
    CHECK(plausible(below[k], count, tail, tail * (1 - tail)));
  }
}

TEST_CASE("normals are independent across lanes and rows") {
  constexpr std::size_t kRows = 4096, kLags = 4;
  const Buffer<float> rows = normalRows(2, 0, kRows + kLags);
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    for (std::size_t other = 0; other < lane; ++other)
      CHECK(independent(&rows[lane], &rows[other], kRows, kLanes));
  }
  for (std::size_t lag = 1; lag <= kLags; ++lag) {
    CHECK(independent(rows.data(), &rows[lag * kLanes], kRows * kLanes, 1));
  }
}

// A small graph uses only the first rows of each stream, so those must be as good as the rest.
TEST_CASE("streams are independent across blocks and seeds from the first row") {
  constexpr std::size_t kStreams = 2048;
  for (const auto& [seedStep, blockStep] :
       {std::pair<std::uint64_t, std::size_t>{0, 1}, {1, 0}, {std::uint64_t{1} << 32, 0}, {1, 1}}) {
    std::vector<float> starts;
    for (std::size_t k = 0; k <= kStreams; ++k) {
      const Buffer<float> rows = normalRows(k * seedStep, k * blockStep, 2);
      starts.insert(starts.end(), rows.begin(), rows.end());
    }
    for (const std::size_t shift : {std::size_t{1}, kLanes / 2, kLanes, 2 * kLanes}) {
      CHECK(independent(starts.data(), &starts[shift], kStreams * 2 * kLanes, 1));
    }
  }
  CHECK(sameBits(normalRows(7, 3, 10), normalRows(7, 3, 10)));
}

}  // namespace
}  // namespace care::test
