// Passes over the rankings of a graph, and stand-ins for them in what knows only of pairs.
#pragma once

#include <functional>

#include "core/api/graph_data.h"
#include "core/runtime/job.h"

namespace care {

void checkRankings(const Job& job, const Graph& graph);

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

// The graph's records, and then a record from each entry to the nearest placed one ahead of it.
// These have the same chains of wins as the rankings, but are no likelihood, and have no order.
GraphData withLinks(const Job& job, const Graph& graph);

}  // namespace care
