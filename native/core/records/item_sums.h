// Adds values from records and rankings to their items, on several threads, in one fixed order.
#pragma once

#include "core/records/tiles.h"

namespace care {

constexpr std::size_t kMostParts = 16;

// Adds to `sums`, which has `width` values for each item. `part` is below kTiles, and no two
// threads have the same one at once.
using SumBody =
    std::function<void(std::size_t begin, std::size_t end, std::size_t part, double* sums)>;

// Where there are many records to an item, each part of them gets sums of its own, so that no cache
// line travels between cores. Otherwise this is a sweep.
void sumOverRecords(const Job& job, const TileOffsets& tiles, std::size_t itemCount,
                    std::size_t width, double* sums, const SumBody& body);

// body(begin, end) over runs of rankings, in order and on this thread.
void forRankingRuns(const Job& job, Span<Index> offsets,
                    const std::function<void(std::size_t begin, std::size_t end)>& body);

// Adds the rankings [begin, end) to `sums`, and returns a part of one more sum, such as a loss.
using RankingSum = std::function<double(std::size_t begin, std::size_t end, double* sums)>;

// Adds to `length` sums in an order that the data alone decide. It takes several threads where
// there are enough entries to pay for a copy of the sums in each part.
double sumOverRankings(const Job& job, Span<Index> offsets, std::size_t length, double* sums,
                       const RankingSum& body);

// The longest ranking whose loops are unrolled.
constexpr std::size_t kShort = 8;

// body(length), with a constant in the place of a length from 3 to kShort. A short ranking then
// stays in registers, which halves its cost.
template <std::size_t kTried = 3, class Body>
[[gnu::always_inline]] inline auto withLength(std::size_t length, const Body& body) {
  if constexpr (kTried > kShort) {
    return body(length);
  } else {
    if (length == kTried) return body(std::integral_constant<std::size_t, kTried>());
    return withLength<kTried + 1>(length, body);
  }
}

// Calls body(k) for each k below `count`. Neighbouring records share their first item, so they are
// taken from four places in turn: one addition then need not wait for the last.
template <class Body>
[[gnu::always_inline]] inline void forInterleaved(std::size_t count, const Body& body) {
  const std::size_t quarter = count / 4;
  for (std::size_t k = 0; k < quarter; ++k) {
    body(k);
    body(k + quarter);
    body(k + 2 * quarter);
    body(k + 3 * quarter);
  }
  for (std::size_t k = 4 * quarter; k < count; ++k) body(k);
}

// Two values side by side, so that an item costs one vector addition.
using ValuePair [[gnu::vector_size(16)]] = double;

inline void addPair(double* sums, std::size_t item, ValuePair values) {
  ValuePair sum;
  __builtin_memcpy(&sum, sums + 2 * item, sizeof sum);
  sum += values;
  __builtin_memcpy(sums + 2 * item, &sum, sizeof sum);
}

}  // namespace care
