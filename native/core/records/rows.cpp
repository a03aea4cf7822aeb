// Checks a caller's rows and takes a private copy of them.
#include <cmath>
#include <mutex>

#include "core/api/records.h"
#include "core/simd/kernels.h"

namespace care {
namespace {

// A weight lies within this factor of 1, so that its square stays in range.
constexpr double kMaxWeight = 1e12;
constexpr double kMaxContextValue = 1e15;
// 2⁵³ − 1: above it, doubles skip whole numbers.
constexpr double kMaxCount = 9007199254740991.0;
// The bound of the kernel that reads indexes. It is above the items that a Dataset may have.
constexpr std::size_t kIndexLimit = std::size_t{1} << 24;

// Rows converted at once, few enough to stay in the first-level cache.
constexpr std::size_t kChunk = 1024;
// A thread's table of every pair then takes 3 MB.
constexpr std::size_t kMaxTalliedItems = 512;
// A loss, a tie and a win.
constexpr std::size_t kOutcomeCodes = 3;

template <class Visitor>
void withValues(const Numbers& numbers, const Visitor& visitor) {
  std::visit(visitor, numbers.data);
}

// Copies `scale` times each value, or kNone where that is not a whole number in range.
void readWhole(const Numbers& numbers, std::size_t begin, std::size_t count, Index scale,
               Index* out) {
  std::size_t done = 0;
  if (const auto* doubles = std::get_if<const double*>(&numbers.data)) {
    done = count - count % kDoubleGroup;
    kernels().wholeNumbers(*doubles + begin, done, scale, out);
  }
  withValues(numbers, [=](const auto* values) {
    for (std::size_t k = done; k < count; ++k) {
      const auto value = values[begin + k];
      if constexpr (std::is_integral_v<decltype(value)>) {
        const auto whole = static_cast<Index>(static_cast<std::int64_t>(value));
        out[k] = whole < kIndexLimit ? whole * scale : kNone;
      } else {
        const double scaled = static_cast<double>(value) * scale;
        const double bounded = std::fabs(scaled) < kIndexLimit ? scaled : 0.0;
        const auto whole = static_cast<std::int32_t>(bounded);
        out[k] = static_cast<Index>(whole == scaled ? whole : -1);
      }
    }
  });
}

// The sides and outcome codes (2·y) of up to kChunk rows.
struct Chunk {
  std::size_t count = 0;
  std::array<Index, kChunk> a, b, code;

  void read(const Rows& rows, std::size_t begin, std::size_t end) {
    count = std::min(kChunk, end - begin);
    readWhole(rows.a, begin, count, 1, a.data());
    readWhole(rows.b, begin, count, 1, b.data());
    if (rows.outcome.size == 0) {
      code.fill(2);
    } else {
      readWhole(rows.outcome, begin, count, 2, code.data());
    }
  }
  bool sidesBelow(std::size_t limit) const {
    return allBelow({a.data(), count}, limit) && allBelow({b.data(), count}, limit);
  }
  bool allCoded() const { return allBelow({code.data(), count}, kOutcomeCodes); }
};

class Copier {
 public:
  Copier(const Job& job, const Rows& rows) : job_(job), rows_(rows) {}

  Snapshot run() {
    Unfolded& copy = snapshot_.rows;
    static_cast<Extent&>(copy) = rows_;
    if (worthTallying() && tally()) return std::move(snapshot_);

    if (!copySides()) {
      copy.outcome = copyColumn(rows_.outcome, 1, [](double y) { return y >= 0 && y <= 1; });
    }
    copy.count = copyColumn(rows_.count, 1, [](double count) {
      return count >= 0 && count <= kMaxCount &&
             static_cast<double>(static_cast<std::int64_t>(count)) == count;
    });
    copy.weight = copyColumn(rows_.weight, 1, [](double weight) {
      return weight == 0 || (weight >= 1 / kMaxWeight && weight <= kMaxWeight);
    });
    copy.context = copyColumn(rows_.context, rows_.contextCount,
                              [](double u) { return std::fabs(u) <= kMaxContextValue; });
    copy.time = copyColumn(rows_.time, 1, [](double time) { return std::isfinite(time); });
    copyClusters();
    return std::move(snapshot_);
  }

 private:
  void refuse(std::size_t row) {
    const std::lock_guard lock(mutex_);
    snapshot_.invalidRow = std::min(row, snapshot_.invalidRow.value_or(row));
  }

  void checkIndexes(Span<Index> indexes, std::size_t limit, std::size_t firstRow) {
    if (allBelow(indexes, limit)) return;
    const Index* bad =
        std::find_if(indexes.begin(), indexes.end(), [&](Index index) { return index >= limit; });
    refuse(firstRow + static_cast<std::size_t>(bad - indexes.begin()));
  }

  // With few items and many plain rows, counting them is quicker than copying them.
  bool worthTallying() const {
    const std::size_t n = rows_.itemCount;
    const bool plain = rows_.count.size + rows_.weight.size + rows_.cluster.size + rows_.time.size +
                           rows_.context.size ==
                       0;
    return plain && n <= kMaxTalliedItems && rows_.a.size >= 4 * n * n;
  }

  // Gives up, for the general path to deal with, at an invalid row or a fractional outcome.
  bool tally() {
    const std::size_t n = rows_.itemCount;
    std::vector<Buffer<Index>> tables(job_.threads());
    std::atomic<bool> usable{true};
    job_.forSlices(rows_.a.size, kSliceLength, [&](auto begin, auto end, auto worker) {
      tables[worker].resize(n * n * kOutcomeCodes, 0);
      Index* table = tables[worker].data();
      for (Chunk chunk; begin < end && usable; begin += kChunk) {
        chunk.read(rows_, begin, end);
        if (!chunk.sidesBelow(n) || !chunk.allCoded()) {
          usable = false;
          return;
        }
        for (std::size_t k = 0; k < chunk.count; ++k) {
          ++table[(chunk.a[k] * n + chunk.b[k]) * kOutcomeCodes + chunk.code[k]];
        }
      }
    });
    if (usable) listTallies(tables);
    return usable;
  }

  void listTallies(const std::vector<Buffer<Index>>& tables) {
    const std::size_t n = rows_.itemCount;
    const auto countsAt = [&](std::size_t cell) {
      Counts counts{};
      for (const Buffer<Index>& table : tables) {
        if (table.empty()) continue;
        const Index* tallies = &table[cell * kOutcomeCodes];
        const double losses = tallies[0], ties = tallies[1], wins = tallies[2];
        counts += {losses + ties + wins, wins + ties / 2, wins + ties / 4};
      }
      return counts;
    };
    Unfolded& copy = snapshot_.rows;
    for (Index a = 0; a < n; ++a) {
      snapshot_.selfRows += static_cast<std::size_t>(countsAt(a * n + a).total);
      for (Index b = a + 1; b < n; ++b) {
        Counts counts = countsAt(a * n + b);
        counts += countsAt(b * n + a).fromOtherSide();
        if (counts.total == 0) continue;
        copy.a.push_back(a);
        copy.b.push_back(b);
        copy.counts.push_back(counts);
      }
    }
  }

  // Says whether the codes hold every outcome.
  bool copySides() {
    Unfolded& copy = snapshot_.rows;
    copy.a.resize(rows_.a.size);
    copy.b.resize(rows_.a.size);
    std::atomic<bool> coded{true};
    std::atomic<std::size_t> selfRows{0};
    job_.forSlices(rows_.a.size, 8 * kSliceLength, [&](auto begin, auto end, auto /*worker*/) {
      Index self = 0;
      for (Chunk chunk; begin < end; begin += kChunk) {
        chunk.read(rows_, begin, end);
        checkIndexes({chunk.a.data(), chunk.count}, rows_.itemCount, begin);
        checkIndexes({chunk.b.data(), chunk.count}, rows_.itemCount, begin);
        if (!chunk.allCoded()) coded = false;
        Index* a = &copy.a[begin];
        Index* b = &copy.b[begin];
        for (std::size_t k = 0, count = chunk.count; k < count; ++k) {
          a[k] = chunk.a[k];
          b[k] = chunk.b[k] | chunk.code[k] << kFlagShift;
          self += static_cast<Index>(chunk.a[k] == chunk.b[k]);
        }
      }
      selfRows += self;
    });
    snapshot_.selfRows = selfRows;
    return coded;
  }

  template <class Rule>
  Buffer<double> copyColumn(const Numbers& numbers, std::size_t perRow, const Rule& valid) {
    Buffer<double> copy(numbers.size);
    job_.forSlices(numbers.size, 4 * kSliceLength, [&](auto begin, auto end, auto /*worker*/) {
      withValues(numbers, [&](const auto* values) {
        for (std::size_t k = begin; k < end; ++k) {
          const auto value = static_cast<double>(values[k]);
          if (!valid(value)) return refuse(k / perRow);
          copy[k] = value;
        }
      });
    });
    return copy;
  }

  void copyClusters() {
    Buffer<Index>& cluster = snapshot_.rows.cluster;
    cluster.resize(rows_.cluster.size);
    job_.forSlices(cluster.size(), 8 * kSliceLength, [&](auto begin, auto end, auto /*worker*/) {
      readWhole(rows_.cluster, begin, end - begin, 1, &cluster[begin]);
      checkIndexes({&cluster[begin], end - begin}, rows_.clusterCount, begin);
    });
  }

  const Job& job_;
  const Rows& rows_;
  std::mutex mutex_;
  Snapshot snapshot_;
};

}  // namespace

Snapshot takeSnapshot(const Job& job, const Rows& rows) {
  const std::size_t size = rows.a.size;
  require(rows.itemCount <= kIndexLimit && rows.clusterCount <= kIndexLimit &&
              rows.contextCount <= kMaxContext && size <= kMaxRecords,
          "too many rows, items, clusters or context columns");
  require(rows.b.size == size, "a and b differ in length");
  for (const Numbers& column : {rows.outcome, rows.count, rows.weight, rows.time}) {
    require(column.size == 0 || column.size == size, "a column has the wrong length");
  }
  require(rows.cluster.size == (rows.clusterCount > 0 ? size : 0), "cluster has the wrong length");
  require(rows.context.size == size * rows.contextCount, "context has the wrong length");
  return Copier(job, rows).run();
}

}  // namespace care
