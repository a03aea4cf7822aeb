#include <map>
#include <set>
#include <tuple>

#include "check.h"
#include "core/records/tiles.h"
#include "fixture.h"

namespace care::test {
namespace {

// Tile, first, second, cluster, weight and context: the canonical order.
using Key = std::tuple<Index, Index, Index, Index, double, std::array<double, 2>>;
using Records = std::vector<std::pair<Key, std::array<double, 3>>>;

Records plainFold(const Table& table) {
  std::map<Key, std::array<double, 3>> records;
  for (std::size_t row = 0; row < table.a.size(); ++row) {
    Index a = table.a[row], b = table.b[row];
    const double count = table.countOf(row), weight = table.weightOf(row);
    if (a == b || count == 0 || weight == 0) continue;
    const bool swapped = !comesFirst(a, b);
    if (swapped) std::swap(a, b);
    std::array<double, 2> context{};
    for (std::size_t k = 0; k < table.contextCount; ++k) {
      context[k] = table.context[row * table.contextCount + k] * (swapped ? -1 : 1);
    }
    const double y = swapped ? 1 - table.outcome[row] : table.outcome[row];
    auto& sums = records[{tileOf(a, b), a, b, table.cluster.empty() ? 0 : table.cluster[row],
                          weight, context}];
    sums = {sums[0] + count, sums[1] + count * y, sums[2] + count * y * y};
  }
  return {records.begin(), records.end()};
}

Records recordsOf(const GraphData& data) {
  const Graph graph = viewOf(data);
  Records records;
  for (std::size_t e = 0; e < graph.size(); ++e) {
    const Index a = graph.first[e], b = graph.second[e];
    std::array<double, 2> context{};
    std::copy_n(graph.contextOf(e), graph.contextCount, context.begin());
    const Key key{tileOf(a, b),      a,      b, graph.cluster.empty() ? 0 : graph.cluster[e],
                  graph.weightOf(e), context};
    records.push_back({key, {graph.total[e], graph.wins[e], graph.squares[e]}});
  }
  return records;
}

template <class Build>
void checkBuilds(const Table& table, const Build& build) {
  const auto [serial, parallel] = serialAndParallel(build);
  const Records expected = plainFold(table);
  CHECK(recordsOf(serial) == expected);
  CHECK(recordsOf(parallel) == expected);
}

void checkFolds(const Table& table) {
  checkBuilds(table, [&](const Job& job) { return foldTable(job, table); });
}

TEST_CASE("fold matches a map") {
  checkFolds(plainProblem().table);
  Table rich = richProblem().table;
  rich.b[0] = rich.a[0];
  rich.count[1] = rich.weight[2] = 0;
  rich.outcome[3] = 0.125;
  rich.count[4] = 1e9 + 1;
  checkFolds(rich);
  CHECK(takeSnapshot(Job(1), rich.rows()).selfRows == 1);
  // So few rows to a tile are sorted in another way.
  checkFolds(Problem({100'000, 500}).table);
}

TEST_CASE("many rows among few items fold alike") {
  Table table = Problem({20, 300'000}).table;
  table.b[5] = table.a[5];
  for (const double lastOutcome : {1.0, 0.25}) {
    table.outcome.back() = lastOutcome;
    checkFolds(table);
    CHECK(takeSnapshot(Job(kThreads), table.rows()).selfRows == 1);
  }
  table.a[290'000] = table.b[70'000] = 20;
  CHECK(takeSnapshot(Job(kThreads), table.rows()).invalidRow == 70'000U);
}

TEST_CASE("snapshot names the first invalid row") {
  const Table valid = Problem({10, 2000, true}).table;
  const auto invalidRowAfter = [&](auto column, std::size_t at, auto value) {
    Table table = valid;
    (table.*column)[at] = (table.*column).back() = value;
    return takeSnapshot(Job(kThreads), table.rows()).invalidRow;
  };
  CHECK(invalidRowAfter(&Table::a, 1500, 10U) == 1500U);
  CHECK(invalidRowAfter(&Table::b, 0, kNone) == 0U);
  CHECK(invalidRowAfter(&Table::cluster, 7, 40U) == 7U);
  CHECK(invalidRowAfter(&Table::count, 7, 1.5) == 7U);
  CHECK(invalidRowAfter(&Table::outcome, 7, 1.5) == 7U);
  for (const double bad : {-1e300, double{NAN}, double{INFINITY}}) {
    for (const auto column : {&Table::outcome, &Table::count, &Table::weight}) {
      CHECK(invalidRowAfter(column, 1024, bad) == 1024U);
    }
    CHECK(invalidRowAfter(&Table::context, 15, bad) == 7U);
  }
}

TEST_CASE("refolding two graphs matches folding everything") {
  for (const auto& [problem, share] : {std::pair{&plainProblem(), 2U}, {&richProblem(), 100U}}) {
    Table table = problem->table;
    // A sum that single precision cannot hold, of parts that it can.
    table.append(table, 0);
    if (!table.count.empty()) table.count.back() = 1 << 24;
    const auto part = [&, share = share](bool small) {
      const std::size_t last = table.a.size() - 1;
      return foldTable(Job(1), table.filter([&](auto row) {
        return (row % share == 0 && row < last) == small;
      }));
    };
    const GraphData left = part(true), right = part(false);
    checkBuilds(table, [&](const Job& job) {
      return refold(job,
                    {{viewOf(left), viewOf(right)}, {}, table.itemCount, {}, table.clusterCount});
    });
  }
}

TEST_CASE("refold matches folding relabelled rows") {
  const Problem& problem = richProblem();
  std::vector<Index> items, clusters;
  for (Index item = 0; item < problem.items(); ++item) items.push_back(item * 7 % 311);
  for (Index cluster = 0; cluster < 40; ++cluster) clusters.push_back(44 - cluster);
  Table table = problem.table;
  for (Index& item : table.a) item = items[item];
  for (Index& item : table.b) item = items[item];
  for (Index& cluster : table.cluster) cluster = clusters[cluster];
  checkBuilds(table, [&](const Job& job) {
    return refold(job, {{problem.graph()}, items, 311, clusters, 45});
  });
}

TEST_CASE("survey counts results and components") {
  // Three components, by index modulo 3.
  Table table = richProblem().table;
  table.itemCount *= 3;
  Vector wins(table.itemCount), losses(table.itemCount);
  std::set<std::pair<Index, Index>> pairs;
  double comparisons = 0;
  for (Index row = 0; row < table.a.size(); ++row) {
    const Index a = table.a[row] = 3 * table.a[row] + row % 3,
                b = table.b[row] = 3 * table.b[row] + row % 3;
    const double won = table.count[row] * table.outcome[row], lost = table.count[row] - won;
    wins[a] += won;
    losses[a] += lost;
    wins[b] += lost;
    losses[b] += won;
    comparisons += table.count[row];
    pairs.insert(std::minmax(a, b));
  }
  std::vector<std::int32_t> component(table.itemCount, -1);
  for (std::size_t item = 0; item + 3 < table.itemCount; ++item) component[item] = item % 3;
  const GraphData data = foldTable(Job(1), table);
  for (const std::size_t threads : {std::size_t{1}, kThreads}) {
    const Survey found = survey(Job(threads), viewOf(data));
    CHECK(sameBits(found.wins, wins));
    CHECK(sameBits(found.losses, losses));
    CHECK(sameBits(found.component, component));
    CHECK(found.componentCount == 3);
    CHECK(found.comparisonCount == comparisons);
    CHECK(found.pairCount == pairs.size());
  }
}

}  // namespace
}  // namespace care::test
