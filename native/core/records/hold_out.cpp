#include "core/records/hold_out.h"

#include <cmath>

#include "core/runtime/random.h"

namespace care {
namespace {

constexpr std::uint32_t kDealing = 3;
constexpr double kDealtOneByOne = 64;

struct Share {
  double total, wins;
};

// Depends on the seed and the record alone, so raw and folded input are dealt alike.
class Dealer {
 public:
  Dealer(const Graph& graph, const HoldOut& holdOut)
      : graph_(graph), holdOut_(holdOut), key_(hashSeed(holdOut.seed, kDealing)) {}

  Share heldOut(std::size_t record) const {
    const double total = graph_.total[record], wins = graph_.wins[record];
    const std::uint32_t key = hash(key_, static_cast<std::uint32_t>(record));
    if (total == 1 || !holdOut_.clusterFolds.empty()) {
      const std::size_t fold = holdOut_.clusterFolds.empty()
                                   ? foldOf(key)
                                   : holdOut_.clusterFolds[graph_.cluster[record]];
      const auto held = static_cast<double>(fold == holdOut_.fold);
      return {held * total, held * wins};
    }
    const double ties = 4 * (wins - graph_.squares[record]);
    const double won = wins - ties / 2, lost = total - won - ties;
    if (!isWhole(ties) || !isWhole(won) || !isWhole(lost)) {
      const double held = deal(key, total);
      return {held, held * wins / total};
    }
    const double heldWins = deal(hash(key, 1), won), heldTies = deal(hash(key, 2), ties);
    return {heldWins + heldTies + deal(hash(key, 3), lost), heldWins + heldTies / 2};
  }

 private:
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
};

}  // namespace

Split split(const Job& job, const Graph& graph, const HoldOut& holdOut) {
  require(holdOut.fold < holdOut.folds && holdOut.folds <= 1000, "the fold is out of range");
  require(holdOut.clusterFolds.empty() || holdOut.clusterFolds.size() == graph.clusterCount,
          "clusterFolds has the wrong length");
  const Dealer dealer(graph, holdOut);
  PerTile<std::size_t> trainingSizes{}, heldOutSizes{};
  forEachTile(job, graph.tiles, [&](std::size_t begin, std::size_t end, std::size_t tile) {
    std::size_t training = 0, heldOut = 0;
    for (std::size_t record = begin; record < end; ++record) {
      job.checkCancelledAt(record);
      const double held = dealer.heldOut(record).total;
      training += std::size_t{held < graph.total[record]};
      heldOut += std::size_t{held > 0};
    }
    trainingSizes[tile] = training;
    heldOutSizes[tile] = heldOut;
  });

  const GraphShape shape{graph.itemCount, 0,    graph.contextCount, !graph.weight.empty(),
                         graph.isWide(),  false};
  Split parts{{shape, offsetsOf(trainingSizes)}, {shape, offsetsOf(heldOutSizes)}};
  forEachTile(job, graph.tiles, [&](std::size_t begin, std::size_t end, std::size_t tile) {
    std::size_t training = parts.training.tiles[tile], heldOut = parts.heldOut.tiles[tile];
    for (std::size_t record = begin; record < end; ++record) {
      job.checkCancelledAt(record);
      const auto put = [&](GraphData& part, std::size_t at, double total, double wins) {
        part.copyKey(at, graph, record);
        part.total.set(at, total);
        part.wins.set(at, wins);
      };
      const Share held = dealer.heldOut(record);
      const double total = graph.total[record];
      if (held.total > 0) put(parts.heldOut, heldOut++, held.total, held.wins);
      if (held.total < total) {
        put(parts.training, training++, total - held.total, graph.wins[record] - held.wins);
      }
    }
  });
  return parts;
}

}  // namespace care
