#include "core/records/item_sums.h"

#include "core/api/matrix.h"

namespace care {

void sumOverRecords(const Job& job, const TileOffsets& tiles, std::size_t itemCount,
                    std::size_t width, double* sums, const SumBody& body) {
  // A part's own sums must cost much less than its records.
  constexpr std::size_t kRecordsPerItemAndPart = 16, kMostParts = 16, kLine = 8;
  const std::size_t size = tiles[kTiles];
  const std::size_t parts = std::min({kMostParts, size / kParallelWork * 2,
                                      size / (2 * kRecordsPerItemAndPart * itemCount + 1) * 2});
  if (parts == 0) {
    return sweep(job, tiles, [&](std::size_t begin, std::size_t end, std::size_t tile) {
      body(begin, end, tile, sums);
    });
  }
  const std::size_t length = itemCount * width, stride = (length / kLine + 2) * kLine;
  double* own = job.scratch(parts * stride);
  job.forEach(parts, size, [&](std::size_t part, std::size_t) {
    std::fill_n(own + part * stride, length, 0.0);
    const std::size_t end = size * (part + 1) / parts;
    for (std::size_t begin = size * part / parts; begin < end; begin += kSliceLength) {
      job.checkCancelled();
      body(begin, std::min(end, begin + kSliceLength), part, own + part * stride);
    }
  });
  job.forSlices(length, kSliceLength / 8, [&](auto begin, auto end, auto /*worker*/) {
    for (std::size_t part = 0; part < parts; ++part) {
      addScaled(sums + begin, 1, own + part * stride + begin, end - begin);
    }
  });
}

}  // namespace care
