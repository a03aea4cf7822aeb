#include "core/records/item_sums.h"

#include <numeric>

#include "core/api/matrix.h"

namespace care {
namespace {

// The first ranking that starts at or after an entry.
std::size_t rankingAt(Span<Index> offsets, std::size_t entry) {
  return static_cast<std::size_t>(std::lower_bound(offsets.begin(), offsets.end() - 1, entry) -
                                  offsets.begin());
}

template <class Body>
void forRunsBetween(const Job& job, Span<Index> offsets, std::size_t from, std::size_t to,
                    const Body& body) {
  for (std::size_t entry = from; entry < to; entry += kSliceLength) {
    job.checkCancelled();
    body(rankingAt(offsets, entry), rankingAt(offsets, std::min(to, entry + kSliceLength)));
  }
}

// body(part, own) adds to `length` sums of the part's own, which are then added to `sums` in order.
void sumInParts(const Job& job, std::size_t parts, std::size_t length, double* sums,
                const std::function<void(std::size_t, double*)>& body) {
  constexpr std::size_t kLine = 8;
  const std::size_t stride = (length / kLine + 2) * kLine;
  double* own = job.scratch(parts * stride);
  job.forEach(parts, kParallelWork, [&](std::size_t part, std::size_t) {
    std::fill_n(own + part * stride, length, 0.0);
    body(part, own + part * stride);
  });
  job.forSlices(length, kSliceLength / 8, [&](auto begin, auto end, auto /*worker*/) {
    for (std::size_t part = 0; part < parts; ++part) {
      addScaled(sums + begin, 1, own + part * stride + begin, end - begin);
    }
  });
}

}  // namespace

void sumOverRecords(const Job& job, const TileOffsets& tiles, std::size_t itemCount,
                    std::size_t width, double* sums, const SumBody& body) {
  // A part's own sums must cost much less than its records.
  constexpr std::size_t kRecordsPerItemAndPart = 16;
  const std::size_t size = tiles[kTiles];
  if (size == 0) return;
  // Tiles of a few records each would cost more to start on than to add up.
  if (size < kParallelWork) return body(0, size, 0, sums);
  const std::size_t parts = std::min({kMostParts, size / kParallelWork * 2,
                                      size / (2 * kRecordsPerItemAndPart * itemCount + 1) * 2});
  if (parts == 0) {
    // The nodes of a timeline have too few records for a tile to use any twice. They are numbered
    // by period, though, so the same share of every tile covers few enough to stay in cache.
    constexpr std::size_t kFewRecordsPerItem = 4, kSlabRecords = std::size_t{1} << 17;
    const std::size_t slabs = size < kFewRecordsPerItem * itemCount ? size / kSlabRecords + 1 : 1;
    return sweep(
        job, tiles, [&](auto begin, auto end, auto tile) { body(begin, end, tile, sums); }, slabs);
  }
  sumInParts(job, parts, itemCount * width, sums, [&](std::size_t part, double* own) {
    const std::size_t end = size * (part + 1) / parts;
    for (std::size_t begin = size * part / parts; begin < end; begin += kSliceLength) {
      job.checkCancelled();
      body(begin, std::min(end, begin + kSliceLength), part, own);
    }
  });
}

void forRankingRuns(const Job& job, Span<Index> offsets,
                    const std::function<void(std::size_t, std::size_t)>& body) {
  if (!offsets.empty()) forRunsBetween(job, offsets, 0, offsets[offsets.size() - 1], body);
}

double sumOverRankings(const Job& job, Span<Index> offsets, std::size_t length, double* sums,
                       const RankingSum& body) {
  const std::size_t entries = offsets.empty() ? 0 : offsets[offsets.size() - 1];
  const std::size_t parts =
      std::min({kMostParts, entries / kParallelWork * 2, entries / (4 * length + 1) * 2});
  const auto sumBetween = [&](std::size_t from, std::size_t to, double* own) {
    double total = 0;
    forRunsBetween(job, offsets, from, to,
                   [&](std::size_t begin, std::size_t end) { total += body(begin, end, own); });
    return total;
  };
  if (parts == 0) return sumBetween(0, entries, sums);

  std::array<double, kMostParts> totals{};
  sumInParts(job, parts, length, sums, [&](std::size_t part, double* own) {
    totals[part] = sumBetween(entries * part / parts, entries * (part + 1) / parts, own);
  });
  return std::accumulate(totals.begin(), totals.end(), 0.0);
}

}  // namespace care
