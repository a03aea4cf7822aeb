#include "core/records/hold_out.h"

#include <algorithm>
#include <cmath>

#include "core/runtime/random.h"

namespace care {
namespace {

// Keeps this use of the seed apart from the others.
constexpr std::uint32_t kDealing = 3;
// Above this many comparisons, the normal approximation to the binomial serves.
constexpr double kDealtOneByOne = 64;
// Odd, so that no two ranks have the same product with it: 2³² over the golden ratio.
constexpr std::uint32_t kRankStride = 0x9e3779b1;

// The random streams of a record's results, as its lower-ranked item sees them.
constexpr std::uint32_t kWins = 1;
constexpr std::uint32_t kTies = 2;
constexpr std::uint32_t kLosses = 3;

// The parts that get some of a record, as bits.
constexpr int kTraining = 1;
constexpr int kHeldOut = 2;

struct Share {
  double total, wins;
};

// Depends on the seed, a record's pair and its place among that pair's records. So raw and folded
// input are dealt alike, and neither unused items nor the units of a column change anything.
class Dealer {
 public:
  Dealer(const Job& job, const Graph& graph, const HoldOut& holdOut)
      : graph_(graph), holdOut_(holdOut), key_(hashSeed(holdOut.seed, kDealing)) {
    const bool hasKeys = !graph.cluster.empty() || !graph.weight.empty() || !graph.time.empty() ||
                         !graph.context.empty();
    if (hasKeys && holdOut.clusterFolds.empty()) findPlaces(job);
  }

  [[gnu::always_inline]] Share heldOut(std::size_t record) const {
    const Share all{graph_.total[record], graph_.wins[record]};
    if (!holdOut_.clusterFolds.empty()) {
      return allOrNothing(all, holdOut_.clusterFolds[graph_.cluster[record]]);
    }
    const Index first = rankOf(graph_.first[record]);
    const Index second = rankOf(graph_.second[record]);
    const bool reversed = first > second;
    std::uint32_t key = hash(key_ + std::min(first, second) * kRankStride, std::max(first, second));
    // The complement keeps these streams apart from those of the first record's results.
    if (!places_.empty() && places_[record] > 0) key = hash(~key, places_[record]);
    if (all.total == 1) return allOrNothing(all, foldOf(key));
    return dealResults(key, record, reversed);
  }

 private:
  Index rankOf(Index item) const { return holdOut_.ranks.empty() ? item : holdOut_.ranks[item]; }

  Share allOrNothing(Share all, std::size_t fold) const {
    const auto held = static_cast<double>(fold == holdOut_.fold);
    return {held * all.total, held * all.wins};
  }

  bool isSamePair(std::size_t x, std::size_t y) const {
    return graph_.first[x] == graph_.first[y] && graph_.second[x] == graph_.second[y];
  }

  bool differsInContextAlone(std::size_t x, std::size_t y) const {
    const auto isSame = [&](const auto& keys) { return keys.empty() || keys[x] == keys[y]; };
    return isSamePair(x, y) && isSame(graph_.cluster) && isSame(graph_.weight) &&
           isSame(graph_.time);
  }

  // Places are as the lower-ranked item would order the records. The other sees every context
  // negated, and so the records that differ in nothing else in reverse.
  void findPlaces(const Job& job) {
    places_ = Buffer<std::uint32_t>(graph_.size());
    forEachTile(job, graph_.tiles, [&](std::size_t begin, std::size_t end, std::size_t) {
      std::size_t pairStart = begin;
      std::size_t runStart = begin;
      for (std::size_t record = begin; record < end; ++record) {
        job.checkCancelledAt(record);
        if (!isSamePair(pairStart, record)) pairStart = record;
        places_[record] = static_cast<std::uint32_t>(record - pairStart);
        const std::size_t next = record + 1;
        if (next < end && differsInContextAlone(record, next)) continue;
        if (record > runStart && rankOf(graph_.first[record]) > rankOf(graph_.second[record])) {
          std::reverse(places_.data() + runStart, places_.data() + next);
        }
        runStart = next;
      }
    });
  }

  // Wins, ties and losses are dealt apart, where the counts show that there are no other results.
  Share dealResults(std::uint32_t key, std::size_t record, bool reversed) const {
    const auto [total, wins, squares] = graph_.counts(record);
    const double ties = 4 * (wins - squares);
    const double won = wins - ties / 2;
    const double lost = total - won - ties;
    if (!isWhole(ties) || !isWhole(won) || !isWhole(lost)) {
      const double held = deal(key, total);
      return {held, held * wins / total};
    }
    const double heldWins = deal(hash(key, reversed ? kLosses : kWins), won);
    const double heldTies = deal(hash(key, kTies), ties);
    const double heldLosses = deal(hash(key, reversed ? kWins : kLosses), lost);
    return {heldWins + heldTies + heldLosses, heldWins + heldTies / 2};
  }

  static bool isWhole(double x) { return x >= 0 && x == std::floor(x); }

  std::size_t foldOf(std::uint32_t bits) const {
    return std::uint64_t{bits} * holdOut_.folds >> 32;
  }

  // How many of `count` comparisons fall in the fold. Dealing them in turn would make the folds
  // alike, and hide the overfitting that they are there to show.
  double deal(std::uint32_t key, double count, std::uint32_t dealtBefore = 0) const {
    double held = 0;
    if (count <= kDealtOneByOne) {
      for (std::uint32_t k = 0; k < count; ++k) {
        held += static_cast<double>(foldOf(hash(key, dealtBefore + k)) == holdOut_.fold);
      }
      return held;
    }
    // Each fold takes a binomial share of what is left, here by the normal approximation.
    for (std::uint32_t fold = 0; fold <= holdOut_.fold; ++fold) {
      count -= held;
      const double chance = 1 / static_cast<double>(holdOut_.folds - fold);
      double normal = -6;
      for (std::uint32_t k = 0; k < 12; ++k) normal += toUnit(hash(key, 12 * fold + k));
      const double share = count * chance + normal * std::sqrt(count * chance * (1 - chance));
      held = std::max(0.0, std::min(count, std::floor(share + 0.5)));
    }
    return held;
  }

  const Graph& graph_;
  const HoldOut& holdOut_;
  std::uint32_t key_;
  Buffer<std::uint32_t> places_;  // Empty where a pair has one record.
};

}  // namespace

Split split(const Job& job, const Graph& graph, const HoldOut& holdOut) {
  require(holdOut.fold < holdOut.folds && holdOut.folds <= 1000, "the fold is out of range");
  require(holdOut.clusterFolds.empty() || holdOut.clusterFolds.size() == graph.clusterCount,
          "clusterFolds has the wrong length");
  require(holdOut.ranks.empty() || holdOut.ranks.size() == graph.itemCount,
          "ranks has the wrong length");
  require(graph.rankings.empty() ==
              (holdOut.trainingRankings.empty() && holdOut.heldOutRankings.empty()),
          "the rankings were not dealt");
  const Dealer dealer(job, graph, holdOut);
  PerTile<std::size_t> trainingSizes{}, heldOutSizes{};
  // Most records go whole to one part, and need not be dealt again.
  Buffer<std::uint8_t> destinations(graph.size());
  forEachTile(job, graph.tiles, [&](std::size_t begin, std::size_t end, std::size_t tile) {
    std::size_t training = 0;
    std::size_t heldOut = 0;
    for (std::size_t record = begin; record < end; ++record) {
      job.checkCancelledAt(record);
      const double held = dealer.heldOut(record).total;
      destinations[record] = static_cast<std::uint8_t>((held < graph.total[record]) * kTraining +
                                                       (held > 0) * kHeldOut);
      training += std::size_t{held < graph.total[record]};
      heldOut += std::size_t{held > 0};
    }
    trainingSizes[tile] = training;
    heldOutSizes[tile] = heldOut;
  });

  GraphShape shape;
  shape.itemCount = graph.itemCount;
  shape.contextCount = graph.contextCount;
  shape.weighted = !graph.weight.empty();
  shape.wide = graph.isWide();
  shape.hasSquares = false;
  Split parts{{shape, offsetsOf(trainingSizes)}, {shape, offsetsOf(heldOutSizes)}};
  forEachTile(job, graph.tiles, [&](std::size_t begin, std::size_t end, std::size_t tile) {
    std::size_t training = parts.training.tiles[tile];
    std::size_t heldOut = parts.heldOut.tiles[tile];
    for (std::size_t record = begin; record < end; ++record) {
      job.checkCancelledAt(record);
      const auto put = [&](GraphData& part, std::size_t at, double total, double wins) {
        part.copyKey(at, graph, record);
        part.total.set(at, total);
        part.wins.set(at, wins);
      };
      const double total = graph.total[record];
      Share held{0, 0};
      if (destinations[record] == kHeldOut) held = {total, graph.wins[record]};
      if (destinations[record] == kTraining + kHeldOut) held = dealer.heldOut(record);
      // By the bits that sized the parts, so that not even a NaN can overrun one.
      if ((destinations[record] & kHeldOut) != 0) {
        put(parts.heldOut, heldOut++, held.total, held.wins);
      }
      if ((destinations[record] & kTraining) != 0) {
        put(parts.training, training++, total - held.total, graph.wins[record] - held.wins);
      }
    }
  });
  parts.training.rankings = holdOut.trainingRankings;
  parts.heldOut.rankings = holdOut.heldOutRankings;
  checkRankings(job, parts.training.view());
  checkRankings(job, parts.heldOut.view());
  return parts;
}

}  // namespace care
