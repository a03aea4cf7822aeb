// Sums of weights, the span of time, and the columns that separate the results.
#include <numeric>

#include "core/api/records.h"
#include "core/records/rankings.h"
#include "core/records/tiles.h"

namespace care {
namespace {

// Enough records for a column of ordinary values to be seen both winning and losing.
constexpr std::size_t kFirstRecords = 1024;

using Bits = std::uint64_t;
constexpr std::size_t kBitsPerWord = 64;

// A column is open until both its higher and its lower side have won.
class SeparationSearch {
 public:
  SeparationSearch(const Graph& graph, MatrixView covariates)
      : graph_(graph),
        covariates_(covariates),
        winners_(covariates.columns + graph.contextCount, 0),
        openCount_(winners_.size()) {}

  Buffer<Index> run(const Job& job) {
    const std::size_t head = std::min(kFirstRecords, graph_.size());
    for (std::size_t record = 0; record < head && openCount_ > 0; ++record) {
      for (Index column = 0; column < winners_.size(); ++column) observe(record, column);
    }
    if (head < graph_.size() && openCount_ > 0) observeFrom(job, head);
    return openColumns(0, winners_.size());
  }

 private:
  static constexpr std::uint8_t kHigher = 1, kLower = 2, kBoth = 3;

  Buffer<Index> openColumns(std::size_t begin, std::size_t end) const {
    Buffer<Index> open;
    for (std::size_t column = begin; column < end; ++column) {
      if (winners_[column] != kBoth) open.push_back(static_cast<Index>(column));
    }
    return open;
  }

  double gapOf(std::size_t record, Index column) const {
    if (column >= covariates_.columns)
      return graph_.contextOf(record)[column - covariates_.columns];
    return covariates_.row(graph_.first[record])[column] -
           covariates_.row(graph_.second[record])[column];
  }

  void observe(std::size_t record, Index column) {
    if (winners_[column] == kBoth) return;
    const double gap = gapOf(record, column);
    if (gap == 0) return;
    if (graph_.wins[record] > 0) winners_[column] |= gap > 0 ? kHigher : kLower;
    if (graph_.wins[record] < graph_.total[record]) winners_[column] |= gap > 0 ? kLower : kHigher;
    if (winners_[column] == kBoth) --openCount_;
  }

  // For each item, a bit for each of the columns in which it differs from one chosen item.
  Buffer<Bits> departures(const Job& job, const Buffer<Index>& columns, std::size_t words) const {
    Buffer<Bits> bits(graph_.itemCount * words, 0);
    const double* usual = covariates_.row(graph_.first[0]);
    job.forSlices(graph_.itemCount, kSliceLength / (columns.size() + 1) + 1,
                  [&](auto begin, auto end, auto /*worker*/) {
                    for (std::size_t item = begin; item < end; ++item) {
                      for (std::size_t k = 0; k < columns.size(); ++k) {
                        const bool differs = covariates_.row(item)[columns[k]] != usual[columns[k]];
                        bits[item * words + k / kBitsPerWord] |= Bits{differs} << k % kBitsPerWord;
                      }
                    }
                  });
    return bits;
  }

  // The covariates still open are mostly rare categories, so a record looks only at those in which
  // one of its items is unusual.
  void observeFrom(const Job& job, std::size_t begin) {
    const Buffer<Index> covariates = openColumns(0, covariates_.columns);
    const Buffer<Index> context = openColumns(covariates_.columns, winners_.size());
    const std::size_t words = (covariates.size() + kBitsPerWord - 1) / kBitsPerWord;
    const Buffer<Bits> unusual = departures(job, covariates, words);
    Buffer<Bits> open(words, ~Bits{0});
    for (std::size_t record = begin; record < graph_.size() && openCount_ > 0; ++record) {
      job.checkCancelledAt(record);
      for (const Index column : context) observe(record, column);
      const Bits* first = unusual.data() + graph_.first[record] * words;
      const Bits* second = unusual.data() + graph_.second[record] * words;
      for (std::size_t word = 0; word < words; ++word) {
        for (Bits bits = (first[word] | second[word]) & open[word]; bits != 0; bits &= bits - 1) {
          const auto bit = static_cast<std::size_t>(__builtin_ctzll(bits));
          const Index column = covariates[word * kBitsPerWord + bit];
          observe(record, column);
          if (winners_[column] == kBoth) open[word] &= ~(Bits{1} << bit);
        }
      }
    }
  }

  const Graph& graph_;
  MatrixView covariates_;
  std::vector<std::uint8_t> winners_;
  std::size_t openCount_;
};

// This and the next take a graph's records or its rankings.
template <class Records, class Totals>
double totalWeight(const Job& job, const Records& records, const Totals& totals) {
  Buffer<double> sums(records.size() / kSliceLength + 1, 0.0);
  job.forSlices(records.size(), kSliceLength, [&](auto begin, auto end, auto /*worker*/) {
    double sum = 0;
    for (std::size_t k = begin; k < end; ++k) sum += records.weightOf(k) * totals[k];
    sums[begin / kSliceLength] = sum;
  });
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

template <class Records, class Totals>
void addClustersAndTimes(const Job& job, const Records& records, const Totals& totals,
                         Profile& result) {
  for (std::size_t k = 0; k < records.cluster.size(); ++k) {
    job.checkCancelledAt(k);
    const double weight = records.weightOf(k);
    result.clusterSizes[records.cluster[k]] += weight * weight * totals[k];
  }
  for (std::size_t k = 0; k < records.time.size(); ++k) {
    job.checkCancelledAt(k);
    result.earliest = std::min(result.earliest, records.time[k]);
    result.latest = std::max(result.latest, records.time[k]);
  }
}

}  // namespace

Profile profile(const Job& job, const ProfileRequest& request) {
  const Graph graph = checkedGraph(job, request.graph);
  require(request.covariates.rows == graph.itemCount, "the covariates have the wrong height");
  const Rankings& rankings = graph.rankings;
  Profile result;
  result.totalWeight =
      totalWeight(job, graph, graph.total) + totalWeight(job, rankings, rankings.count);
  result.separating = searchLinks(job, graph, kFirstRecords, [&](const Graph& linked) {
    return SeparationSearch(linked, request.covariates).run(job);
  });

  result.clusterSizes.assign(graph.clusterCount, 0.0);
  const Span<double> times = graph.time.empty() ? rankings.time : graph.time;
  result.earliest = times.empty() ? 0 : times[0];
  result.latest = result.earliest;
  addClustersAndTimes(job, graph, graph.total, result);
  addClustersAndTimes(job, rankings, rankings.count, result);
  return result;
}

}  // namespace care
