#include "check.h"
#include "scales.h"

namespace care::test {
namespace {

TEST_CASE("rank counts match every pair") {
  constexpr std::size_t kItems = 1500;
  const Spreads scales(kItems);
  Random random(1);
  Vector scores = random.vector(kItems, 10), critical;
  for (std::size_t item = 0; item < kItems; item += 4) scores[item] = std::round(scores[item]);
  const std::vector<Index> asked = firstItems(kItems), among = firstItems(kItems / 2, 2);
  for (std::size_t m = 0; m < kItems; ++m)
    critical.push_back(m % 8 == 0 ? 0 : 4 * random.uniform());

  const Matrix precision = scales.precision(asked, among, false);
  std::vector<Index> above(kItems), below(kItems);
  for (std::size_t m = 0; m < kItems; ++m) {
    for (std::size_t k = 0; k < among.size(); ++k) {
      const double ratio = (scores[among[k]] - scores[m]) * precision.row(m)[k];
      if (std::fabs(ratio) > critical[m]) ++(ratio > 0 ? above : below)[m];
    }
  }
  const RankCountRequest request{
      {asked, among, scales.group, scales.variance, {}}, scores, critical};
  const auto [serial, parallel] =
      serialAndParallel([&](Job& job) { return countRanks(job, request); });
  CHECK(sameBits(serial.above, above));
  CHECK(sameBits(serial.below, below));
  CHECK(sameBits(parallel.above, above));
  CHECK(sameBits(parallel.below, below));
}

}  // namespace
}  // namespace care::test
