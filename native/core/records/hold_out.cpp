#include "core/records/hold_out.h"

#include <cmath>
#include <cstring>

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

std::uint32_t hashNumber(std::uint32_t key, double value) {
  value += 0.0;  // Turns −0 into 0.
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return hash(key + static_cast<std::uint32_t>(bits), static_cast<std::uint32_t>(bits >> 32));
}

struct Share {
  double total, wins;
};

// Depends on the seed and on what a record says, not on where it stands or which side is first.
// So raw and folded input are dealt alike, and unused items change nothing.
class Dealer {
 public:
  Dealer(const Graph& graph, const HoldOut& holdOut)
      : graph_(graph),
        holdOut_(holdOut),
        key_(hashSeed(holdOut.seed, kDealing)),
        hasKeys_(!graph.cluster.empty() || !graph.weight.empty() || !graph.time.empty() ||
                 !graph.context.empty()) {}

  [[gnu::always_inline]] Share heldOut(std::size_t record) const {
    const Share all{graph_.total[record], graph_.wins[record]};
    if (!holdOut_.clusterFolds.empty()) {
      return allOrNothing(all, holdOut_.clusterFolds[graph_.cluster[record]]);
    }
    const Index first = rankOf(graph_.first[record]);
    const Index second = rankOf(graph_.second[record]);
    const bool reversed = first > second;
    std::uint32_t key = hash(key_ + std::min(first, second) * kRankStride, std::max(first, second));
    if (hasKeys_) key = hashKeys(key, record, reversed);
    if (all.total == 1) return allOrNothing(all, foldOf(key));
    return dealResults(key, record, reversed);
  }

 private:
  Index rankOf(Index item) const { return holdOut_.ranks.empty() ? item : holdOut_.ranks[item]; }

  Share allOrNothing(Share all, std::size_t fold) const {
    const auto held = static_cast<double>(fold == holdOut_.fold);
    return {held * all.total, held * all.wins};
  }

  std::uint32_t hashKeys(std::uint32_t key, std::size_t record, bool reversed) const {
    if (!graph_.cluster.empty()) key = hash(key, graph_.cluster[record]);
    if (!graph_.weight.empty()) key = hashNumber(key, graph_.weight[record]);
    if (!graph_.time.empty()) key = hashNumber(key, graph_.time[record]);
    const double sign = 1 - 2 * static_cast<double>(reversed);
    for (std::size_t k = 0; k < graph_.contextCount; ++k) {
      key = hashNumber(key, sign * graph_.contextOf(record)[k]);
    }
    return key;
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
  double deal(std::uint32_t key, double count) const {
    double held = 0;
    if (count <= kDealtOneByOne) {
      for (std::uint32_t k = 0; k < count; ++k) {
        held += static_cast<double>(foldOf(hash(key, k)) == holdOut_.fold);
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
  bool hasKeys_;
};

}  // namespace

Split split(const Job& job, const Graph& graph, const HoldOut& holdOut) {
  require(holdOut.fold < holdOut.folds && holdOut.folds <= 1000, "the fold is out of range");
  require(holdOut.clusterFolds.empty() || holdOut.clusterFolds.size() == graph.clusterCount,
          "clusterFolds has the wrong length");
  require(holdOut.ranks.empty() || holdOut.ranks.size() == graph.itemCount,
          "ranks has the wrong length");
  const Dealer dealer(graph, holdOut);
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
      if (held.total > 0) put(parts.heldOut, heldOut++, held.total, held.wins);
      if (held.total < total) {
        put(parts.training, training++, total - held.total, graph.wins[record] - held.wins);
      }
    }
  });
  return parts;
}

}  // namespace care
