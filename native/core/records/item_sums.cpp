#include "core/records/item_sums.h"

#include "core/api/matrix.h"

namespace care {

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

}  // namespace care
