// Results among more than two items: races, ballots and choices from many.
#pragma once

#include "core/runtime/memory.h"

namespace care {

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

}  // namespace care
