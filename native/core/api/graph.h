// Comparisons folded into records: one for each pair and distinct cluster, weight, time and
// context, in that order within a tile. Results and context are seen from the first item.
#pragma once

#include <array>

#include "core/runtime/memory.h"

namespace care {

// More than a Dataset may have, since the items of a timeline are its nodes.
constexpr std::size_t kMaxItems = std::size_t{1} << 26;
constexpr std::size_t kMaxRecords = std::size_t{1} << 31;
constexpr std::size_t kMaxContext = 64;

// Items are dealt to blocks in runs of 16, and a tile holds the records between two blocks. The
// tiles of a round share no block, so threads work on them without locks.
constexpr Index kBlocks = 15;
constexpr Index kRunBits = 4;
constexpr Index kTilesPerRound = 8;
constexpr std::size_t kTiles = std::size_t{kBlocks} * kTilesPerRound;

constexpr Index blockOf(Index item) { return (item >> kRunBits) % kBlocks; }

constexpr Index blockDistance(Index from, Index to) {
  return (blockOf(to) + kBlocks - blockOf(from)) % kBlocks;
}

constexpr bool comesFirst(Index a, Index b) {
  const Index distance = blockDistance(a, b);
  return distance == 0 ? a < b : distance < kTilesPerRound;
}

constexpr Index tileOf(Index first, Index second) {
  return (blockOf(first) + blockOf(second)) % kBlocks * kTilesPerRound +
         blockDistance(first, second);
}

// Tile t holds the records [offsets[t], offsets[t + 1]).
using TileOffsets = std::array<std::size_t, kTiles + 1>;
template <class T>
using PerTile = std::array<T, kTiles>;

// Σ count, Σ count·y and Σ count·y². No default values, so that a buffer starts uninitialised.
struct Counts {
  double total, wins, squares;

  Counts& operator+=(const Counts& other) {
    total += other.total;
    wins += other.wins;
    squares += other.squares;
    return *this;
  }
  Counts fromOtherSide() const { return {total, total - wins, total - 2 * wins + squares}; }
  bool fitSingle() const {
    const auto exact = [](double x) { return static_cast<double>(static_cast<float>(x)) == x; };
    return exact(total) && exact(wins) && exact(squares);
  }
};

// One of the two is empty.
struct CountColumn {
  Span<float> single;
  Span<double> wide;

  std::size_t size() const { return single.size() + wide.size(); }
  double operator[](std::size_t record) const {
    return wide.empty() ? single[record] : wide[record];
  }
};

// The place of an entrant that is behind every placed one, in no known order.
constexpr Index kUnplaced = kNone;

// The entries [begin, end) of a ranking that share a place.
struct Place {
  std::size_t begin, end;
  // How many times a winner is picked from these entries and all behind them. A tie of g items is
  // g stages, or g − 1 if nothing is behind it (Breslow, 1974). The unplaced have none.
  double stages;
  // Each entry's share of those wins.
  double wins;
};

// Results among more than two items: races, ballots and choices from many.
// Ranking r has the entries [offsets[r], offsets[r + 1]), best first. Equal places tie.
struct Rankings {
  Span<Index> offsets, items, places;
  // Per ranking. The last three may be empty.
  Span<double> count, weight, time;
  Span<Index> cluster;

  std::size_t size() const { return count.size(); }
  bool empty() const { return count.empty(); }
  std::size_t lengthOf(std::size_t ranking) const {
    return offsets[ranking + 1] - offsets[ranking];
  }
  const Index* itemsOf(std::size_t ranking) const { return items.data() + offsets[ranking]; }
  double weightOf(std::size_t ranking) const { return weight.empty() ? 1 : weight[ranking]; }

  // body(place), from the best. Entries are counted from the ranking's first.
  template <class Body>
  void forEachPlace(std::size_t ranking, const Body& body) const {
    const Index* own = places.data() + offsets[ranking];
    const std::size_t length = lengthOf(ranking);
    for (std::size_t begin = 0; begin < length;) {
      std::size_t end = begin + 1;
      while (end < length && own[end] == own[begin]) ++end;
      const auto tied = static_cast<double>(static_cast<Index>(end - begin));
      Place place{begin, end, tied, 1};
      if (own[begin] == kUnplaced || (end == length && tied == 1)) {
        place = {begin, end, 0, 0};
      } else if (end == length) {
        place = {begin, end, tied - 1, (tied - 1) / tied};
      }
      body(place);
      begin = end;
    }
  }
};

struct Extent {
  std::size_t itemCount = 0;
  std::size_t clusterCount = 0;
  std::size_t contextCount = 0;
};

struct Graph : Extent {
  Span<Index> first, second;
  CountColumn total, wins, squares;
  Span<double> weight;
  Span<Index> cluster;
  Span<double> context;
  TileOffsets tiles{};
  Span<double> time{};
  // With these, there may be no records at all.
  Rankings rankings{};

  std::size_t size() const { return first.size(); }
  bool isWeighted() const { return !weight.empty() || !rankings.weight.empty(); }
  Counts counts(std::size_t record) const { return {total[record], wins[record], squares[record]}; }
  double weightOf(std::size_t record) const { return weight.empty() ? 1 : weight[record]; }
  const double* contextOf(std::size_t record) const {
    return context.data() + record * contextCount;
  }
  bool startsPair(std::size_t record) const {
    return record == 0 || first[record] != first[record - 1] ||
           second[record] != second[record - 1];
  }
};

}  // namespace care
