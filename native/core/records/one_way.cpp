// Finds the strongly connected component of each hub, by spreading two marks from it along wins.
// Two passes over the records settle nearly all of a well-mixed graph, with no index to build. A
// search of the records that they leave open then finishes exactly, in linear time.
#include <numeric>

#include "core/api/records.h"
#include "core/records/rankings.h"
#include "core/records/tiles.h"

namespace care {
namespace {

constexpr unsigned kBeatsHub = 1;
constexpr unsigned kBeatenByHub = 2;
constexpr unsigned kBoth = kBeatsHub | kBeatenByHub;

Buffer<Index> hubsOf(const OneWayRequest& request) {
  const auto activity = [&](Index item) {
    return std::min(request.wins[item], request.losses[item]);
  };
  Buffer<Index> hubs(request.componentCount, kNone);
  for (Index item = 0; item < request.component.size(); ++item) {
    if (request.component[item] < 0) continue;
    const auto component = static_cast<std::size_t>(request.component[item]);
    require(component < hubs.size(), "a component is out of range");
    Index& hub = hubs[component];
    if (hub == kNone || activity(item) > activity(hub)) hub = item;
  }
  return hubs;
}

class Chains {
 public:
  Chains(const Job& job, const Graph& graph)
      : job_(job), graph_(graph), marks_(graph.itemCount, 0), unsettled_(graph.itemCount) {}

  bool isSettled(Index item) const { return marks_[item] == kBoth; }

  void mark(Index item, unsigned marks) {
    if ((marks & ~marks_[item]) == 0) return;
    marks_[item] = static_cast<std::uint8_t>(marks_[item] | marks);
    if (isSettled(item)) --unsettled_;
  }

  void spreadEverywhere() {
    for (std::size_t record = 0; record < graph_.size() && unsettled_ > 0; ++record) {
      job_.checkCancelledAt(record);
      spread(record);
    }
    Buffer<Index> open;
    for (std::size_t record = graph_.size(); record > 0 && unsettled_ > 0; --record) {
      job_.checkCancelledAt(record);
      if (spread(record - 1)) open.push_back(static_cast<Index>(record - 1));
    }
    if (unsettled_ > 0 && !open.empty()) search(open);
  }

 private:
  // Passes marks across a record, and says whether it could yet pass more.
  bool spread(std::size_t record) {
    const Index first = graph_.first[record];
    const Index second = graph_.second[record];
    if ((marks_[first] & marks_[second]) == kBoth) return false;
    const bool won = graph_.wins[record] > 0;
    const bool lost = graph_.wins[record] < graph_.total[record];
    const unsigned toFirst = won * kBeatsHub + lost * kBeatenByHub;
    const unsigned toSecond = lost * kBeatsHub + won * kBeatenByHub;
    mark(first, marks_[second] & toFirst);
    mark(second, marks_[first] & toSecond);
    return ((toFirst & ~marks_[first]) | (toSecond & ~marks_[second])) != 0;
  }

  void search(const Buffer<Index>& open) {
    const auto forEachSide = [&](const auto& body) {
      for (std::size_t k = 0; k < open.size(); ++k) {
        job_.checkCancelledAt(k);
        body(graph_.first[open[k]], open[k]);
        body(graph_.second[open[k]], open[k]);
      }
    };
    // Item i has the records [offsets[i], offsets[i + 1]).
    Buffer<std::size_t> offsets(graph_.itemCount + 1, 0);
    Buffer<Index> records(2 * open.size());
    forEachSide([&](Index item, Index /*record*/) { ++offsets[item]; });
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    forEachSide([&](Index item, Index record) { records[--offsets[item]] = record; });

    // An item waits again only when it gains a mark, so three times at most.
    Buffer<Index> waiting;
    for (Index item = 0; item < graph_.itemCount; ++item) {
      if (marks_[item] != 0) waiting.push_back(item);
    }
    std::size_t steps = 0;
    for (std::size_t next = 0; next < waiting.size(); ++next) {
      const Index item = waiting[next];
      for (std::size_t k = offsets[item]; k < offsets[item + 1]; ++k) {
        job_.checkCancelledAt(++steps);
        const Index record = records[k];
        const Index sides[] = {graph_.first[record], graph_.second[record]};
        const std::uint8_t before[] = {marks_[sides[0]], marks_[sides[1]]};
        spread(record);
        if (marks_[sides[0]] != before[0]) waiting.push_back(sides[0]);
        if (marks_[sides[1]] != before[1]) waiting.push_back(sides[1]);
      }
    }
  }

  const Job& job_;
  const Graph& graph_;
  Buffer<std::uint8_t> marks_;
  std::size_t unsettled_;
};

Buffer<Index> unsettledItems(const Job& job, const Graph& graph, const OneWayRequest& request) {
  Chains chains(job, graph);
  for (const Index hub : hubsOf(request)) {
    if (hub != kNone) chains.mark(hub, kBoth);
  }
  for (Index item = 0; item < graph.itemCount; ++item) {
    if (request.component[item] < 0) chains.mark(item, kBoth);
  }
  chains.spreadEverywhere();

  Buffer<Index> items;
  for (Index item = 0; item < graph.itemCount; ++item) {
    if (!chains.isSettled(item)) items.push_back(item);
  }
  return items;
}

}  // namespace

OneWayItems oneWayItems(const Job& job, const OneWayRequest& request) {
  // Enough for nearly every item of a well-mixed graph to be seen both winning and losing.
  constexpr std::size_t kEntriesPerItem = 32;
  const Graph graph = checkedGraph(job, request.graph);
  const std::size_t n = graph.itemCount;
  require(request.component.size() == n && request.wins.size() == n && request.losses.size() == n &&
              request.componentCount <= n,
          "the survey has the wrong length");
  const auto search = [&](const Graph& linked) { return unsettledItems(job, linked, request); };
  return {searchLinks(job, graph, kEntriesPerItem * n, search)};
}

}  // namespace care
