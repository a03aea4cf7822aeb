// Lists the records by period, gives each item a node in every period in which it played, and
// folds the records again between those nodes.
#include <cmath>
#include <numeric>

#include "core/api/records.h"
#include "core/records/rankings.h"
#include "core/records/tiles.h"

namespace care {
namespace {

// From 2⁵³ on, neighbouring periods are the same double.
constexpr double kPeriodLimit = 9007199254740992.0;
// Slots in which to notice that a period has been seen: one for each day of 179 years.
constexpr std::size_t kRecentPeriods = std::size_t{1} << 16;
// Once one item in this many plays in a period, a scan of all items is quicker than a sort.
constexpr std::size_t kScanRatio = 32;

[[noreturn]] void refuse(const std::string& reason) {
  throw Error("LIMIT_EXCEEDED", reason + " Use a coarser period.");
}

// A binary search without branches, which would be coin tosses.
std::size_t countUpTo(Span<double> increasing, double value) {
  if (increasing.empty()) return 0;
  std::size_t low = 0;
  for (std::size_t length = increasing.size(); length > 1; length -= length / 2) {
    low += length / 2 * std::size_t{increasing[low + length / 2] <= value};
  }
  return low + std::size_t{increasing[low] <= value};
}

double periodOf(const TimelineRequest& request, std::size_t record) {
  const double time = request.graph.time[record];
  if (request.starts) return static_cast<double>(countUpTo(*request.starts, time)) - 1;
  return std::floor((time - request.origin) / request.width) + 0.0;  // Never −0.
}

Buffer<double> distinctPeriods(const Job& job, const TimelineRequest& request) {
  std::vector<Buffer<double>> recent(job.threads());
  std::vector<Buffer<double>> found(job.threads());
  job.forSlices(request.graph.size(), kSliceLength, [&](auto begin, auto end, auto worker) {
    recent[worker].resize(kRecentPeriods, kPeriodLimit);
    for (std::size_t record = begin; record < end; ++record) {
      const double period = periodOf(request, record);
      if (!(std::fabs(period) < kPeriodLimit)) refuse("The times span more than 2^53 periods.");
      const auto slot =
          static_cast<std::size_t>(static_cast<std::int64_t>(period)) % kRecentPeriods;
      if (recent[worker][slot] == period) continue;
      recent[worker][slot] = period;
      found[worker].push_back(period);
    }
  });
  Buffer<double> periods;
  for (const Buffer<double>& part : found) periods.insert(periods.end(), part.begin(), part.end());
  job.sort(periods.begin(), periods.end(), std::less<>());
  periods.erase(std::unique(periods.begin(), periods.end()), periods.end());
  return periods;
}

// The records in order of period. Period k has the rows [offsets[k], offsets[k + 1]).
struct Schedule {
  Buffer<double> periods;
  Buffer<Index> offsets;
  Buffer<Index> rowOfRecord;
};

Schedule scheduleOf(const Job& job, const TimelineRequest& request) {
  const std::size_t size = request.graph.size();
  Buffer<double> periods = distinctPeriods(job, request);
  // Holds each record's place among the periods, until the counting sort turns that into its row.
  Buffer<Index> places(size);
  job.forSlices(size, kSliceLength, [&](auto begin, auto end, auto /*worker*/) {
    for (std::size_t record = begin; record < end; ++record) {
      places[record] = static_cast<Index>(countUpTo(periods, periodOf(request, record)) - 1);
    }
  });
  Buffer<Index> offsets(periods.size() + 1, 0);
  for (std::size_t record = 0; record < size; ++record) {
    job.checkCancelledAt(record);
    ++offsets[places[record] + 1];
  }
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  Buffer<Index> cursors = offsets;
  for (std::size_t record = 0; record < size; ++record) {
    job.checkCancelledAt(record);
    places[record] = cursors[places[record]]++;
  }
  return {std::move(periods), std::move(offsets), std::move(places)};
}

Unfolded rowsOf(const Job& job, const Graph& graph, const Buffer<Index>& rowOfRecord) {
  Unfolded rows;
  rows.itemCount = graph.itemCount;
  rows.clusterCount = graph.clusterCount;
  rows.contextCount = graph.contextCount;
  rows.a.resize(graph.size());
  rows.b.resize(graph.size());
  rows.counts.resize(graph.size());
  rows.weight.resize(graph.weight.size());
  rows.cluster.resize(graph.cluster.size());
  rows.context.resize(graph.context.size());
  job.forSlices(graph.size(), 16 * kSliceLength, [&](auto begin, auto end, auto /*worker*/) {
    for (std::size_t record = begin; record < end; ++record) {
      job.checkCancelledAt(record);
      const std::size_t row = rowOfRecord[record];
      rows.a[row] = graph.first[record];
      rows.b[row] = graph.second[record];
      rows.counts[row] = graph.counts(record);
      if (!graph.weight.empty()) rows.weight[row] = graph.weight[record];
      if (!graph.cluster.empty()) rows.cluster[row] = graph.cluster[record];
      std::copy_n(graph.contextOf(record), graph.contextCount,
                  rows.context.data() + row * graph.contextCount);
    }
  });
  return rows;
}

// Puts nodes in the place of the rows' items, a period at a time.
class NodeMaker {
 public:
  NodeMaker(const Job& job, Unfolded& rows) : job_(job), rows_(rows), playing_(rows.itemCount, 0) {}

  Nodes run(const Schedule& schedule) {
    const std::size_t n = rows_.itemCount;
    // Pages that are reserved but never written cost nothing.
    const std::size_t most =
        std::min({n + 2 * rows_.a.size(), n * (schedule.periods.size() + 1), kMaxItems});
    nodes_.item.reserve(most);
    nodes_.period.reserve(most);
    nodes_.item.resize(n);
    std::iota(nodes_.item.begin(), nodes_.item.end(), Index{0});
    nodes_.period.assign(n, 0.0);
    last_.assign(n, kNone);

    for (std::size_t k = 0; k < schedule.periods.size(); ++k) {
      const std::size_t begin = schedule.offsets[k];
      const std::size_t end = schedule.offsets[k + 1];
      findPlayers(begin, end);
      for (const Index item : players_) addNode(item, schedule.periods[k]);
      for (std::size_t row = begin; row < end; ++row) {
        job_.checkCancelledAt(row);
        rows_.a[row] = last_[rows_.a[row]];
        rows_.b[row] = last_[rows_.b[row]];
      }
    }
    return std::move(nodes_);
  }

 private:
  // Lists the items of the rows once each, in increasing order.
  void findPlayers(std::size_t begin, std::size_t end) {
    players_.clear();
    if (2 * (end - begin) * kScanRatio < playing_.size()) {
      players_.insert(players_.end(), rows_.a.data() + begin, rows_.a.data() + end);
      players_.insert(players_.end(), rows_.b.data() + begin, rows_.b.data() + end);
      job_.sort(players_.begin(), players_.end(), std::less<>());
      players_.erase(std::unique(players_.begin(), players_.end()), players_.end());
      return;
    }
    for (std::size_t row = begin; row < end; ++row) {
      job_.checkCancelledAt(row);
      playing_[rows_.a[row]] = 1;
      playing_[rows_.b[row]] = 1;
    }
    for (Index item = 0; item < playing_.size(); ++item) {
      if (playing_[item] != 0) players_.push_back(item);
      playing_[item] = 0;
    }
  }

  void addNode(Index item, double period) {
    if (last_[item] == kNone) {
      last_[item] = item;
      nodes_.period[item] = period;
      return;
    }
    if (nodes_.item.size() == kMaxItems) {
      refuse("The limit on scores, one for each item and period in which it played, is " +
             std::to_string(kMaxItems) + ".");
    }
    last_[item] = static_cast<Index>(nodes_.item.size());
    nodes_.item.push_back(item);
    nodes_.period.push_back(period);
  }

  const Job& job_;
  Unfolded& rows_;
  Buffer<std::uint8_t> playing_;
  Buffer<Index> players_;
  // Each item's newest node.
  Buffer<Index> last_;
  Nodes nodes_;
};

void checkPeriods(const TimelineRequest& request) {
  require(request.graph.time.size() == request.graph.size() &&
              request.graph.rankings.time.size() == request.graph.rankings.size(),
          "the graph has no times");
  if (!request.starts) {
    require(std::isfinite(request.origin) && request.width > 0, "the origin or width is unusable");
    return;
  }
  const Span<double> starts = *request.starts;
  for (std::size_t k = 1; k < starts.size(); ++k) {
    require(starts[k - 1] < starts[k], "the starts do not increase");
  }
}

// Each entry stands as a row of its item against itself, which gets a node and is then passed over.
Timeline timelineWithRankings(const Job& job, TimelineRequest request) {
  const Rankings rankings = request.graph.rankings;
  const std::size_t recordCount = request.graph.size();
  const GraphData extended = withEntries(job, request.graph);
  request.graph = extended.view();
  const Schedule schedule = scheduleOf(job, request);
  Unfolded rows = rowsOf(job, request.graph, schedule.rowOfRecord);
  Nodes nodes = NodeMaker(job, rows).run(schedule);
  rows.itemCount = nodes.item.size();
  RankingData moved = recounted(job, rankings, rankings.count);
  moved.cluster = rankings.cluster.copy();
  for (std::size_t entry = 0; entry < rankings.items.size(); ++entry) {
    job.checkCancelledAt(entry);
    moved.items[entry] = rows.a[schedule.rowOfRecord[recordCount + entry]];
  }
  Timeline result{fold(job, std::move(rows)), std::move(nodes)};
  result.graph.rankings = std::move(moved);
  return result;
}

}  // namespace

Timeline timeline(const Job& job, const TimelineRequest& request) {
  const Graph graph = checkedGraph(job, request.graph);
  checkPeriods(request);
  if (!graph.rankings.empty()) return timelineWithRankings(job, request);
  Schedule schedule = scheduleOf(job, request);
  Unfolded rows = rowsOf(job, graph, schedule.rowOfRecord);
  discard(schedule.rowOfRecord);
  Nodes nodes = NodeMaker(job, rows).run(schedule);
  rows.itemCount = nodes.item.size();
  return {fold(job, std::move(rows)), std::move(nodes)};
}

}  // namespace care
