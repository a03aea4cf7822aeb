// Jobs side by side, jobs stopped, and requests refused.
#include <functional>
#include <future>
#include <thread>

#include "check.h"
#include "core/api/algebra.h"
#include "core/api/fit.h"
#include "core/records/tiles.h"
#include "fixture.h"

namespace care::test {
namespace {

// A valid request for each entry point.
struct Requests {
  const Problem& problem = plainProblem();
  const std::size_t n = problem.items();
  const Vector ones = Vector(n, 1), penalty{20}, ridge = Vector(3, 0);
  const std::vector<Index> all = firstItems(n), few{1, 5, 8};
  const std::vector<std::int32_t> group = std::vector<std::int32_t>(n, 0);
  const Matrix sides = Random(1).matrix(1, n + 3), square = Random(2).matrix(200, 200);
  const Graph graph = problem.graph();
  const MatrixView x = problem.covariates.view();
  const System system = systemOf(problem, x, few, {0, ridge});
  const Prepared prepared = prepare(Job(1), system);
  const MatrixView none{nullptr, n, 0, 0};
  const Estimator estimator{prepared, false, x, none};
  const Contrasts contrasts{all, all, group, ones, {}};

  const RefoldRequest relabelling{{graph, graph}, all, n, {}, 0};
  const FitRequest fitting{graph, x, penalty, penalty, ridge, {}, {}, {}, {}};
  const AssembleRequest assembling{graph, problem.point(), {}, x};
  const SolveRequest solving{prepared, false, sides.view()};
  const CovarianceRequest covarying{prepared, few};
  const Vector origin = Vector(n + x.columns + graph.contextCount, 0);
  const Hierarchy hierarchy{{n}, all, n, n, x.columns, {{{n}, x, graph, 1}, {{n}, x, {}, 0.1}}, 1};
  const PooledRequest pooling{graph, hierarchy, {}, origin, ones, {all.data(), 1}, 2};
  const MixtureRequest mixing{problem.place, ones, x, {penalty, {ones.data(), 1}}, ridge};
  const BootstrapRequest drawing{
      estimator, Information{}, {StatisticKind::kMarginal, contrasts, true, 5}, 128, 1};
  const RankCountRequest counting{contrasts, problem.place, ones};

  using Call = std::function<Buffer<double>(Job&)>;

  std::vector<Call> calls() const {
    const auto wide = [](const auto& values) {
      return Buffer<double>(values.begin(), values.end());
    };
    return {[=](Job& job) {
              return wide(fold(job, takeSnapshot(job, problem.table.rows()).rows).second);
            },
            [=](Job& job) { return wide(refold(job, relabelling).second); },
            [=](Job& job) { return survey(job, graph).wins; },
            [=](Job& job) { return fit(job, fitting)[0].parameters.alpha; },
            [=](Job& job) {
              return fitFirth(job, {graph, {}, problem.point()}).scores;
            },
            [=](Job& job) { return assemble(job, assembling).projection.border.values; },
            [=](Job& job) { return fitPooled(job, pooling).nodeVariances; },
            [=](Job& job) { return mixtureMoments(job, mixing).gains; },
            [=](Job& job) { return covariance(job, covarying).matrix.values; },
            [=](Job& job) { return solve(job, solving).solutions.values; },
            [=](Job& job) { return bootstrap(job, drawing).values; },
            [=](Job& job) { return wide(countRanks(job, counting).above); },
            [=](Job& job) { return multiply(job, square.view(), square.view()).values; },
            [=](Job& job) { return invert(job, square.view()).inverse.values; }};
  }
};

// Runs `work` as a job of the pool.
template <class Work>
auto submitted(const Work& work) {
  const auto task = std::make_shared<std::packaged_task<decltype(work())()>>(work);
  auto result = task->get_future();
  pool::submit(task.get(), [task] { (*task)(); });
  return result;
}

TEST_CASE("concurrent jobs give what each gives alone") {
  const Requests requests;
  const std::vector<Requests::Call> calls = requests.calls();
  std::vector<Buffer<double>> together(calls.size());
  std::vector<std::future<void>> running;
  for (std::size_t k = 0; k < calls.size(); ++k) {
    running.push_back(submitted([&, k] {
      Job job(kThreads);
      together[k] = calls[k](job);
    }));
  }
  for (const std::future<void>& job : running) job.wait();
  for (std::size_t k = 0; k < calls.size(); ++k) {
    Job alone(1);
    CHECK(!together[k].empty());
    CHECK(sameBits(together[k], calls[k](alone)));
  }
}

TEST_CASE("every entry point stops when cancelled") {
  const Requests requests;
  for (const Requests::Call& call : requests.calls()) {
    Job job(kThreads);
    job.cancel();
    CHECK(errorCode([&] { call(job); }) == "ABORT_ERR");
  }
}

TEST_CASE("running jobs stop part way") {
  const Requests requests;
  BootstrapRequest drawing = requests.drawing;
  drawing.draws = 1'000'000;
  FitRequest fitting = requests.fitting;
  Vector zigzag(5000, 1);
  for (std::size_t k = 0; k < zigzag.size(); k += 2) zigzag[k] = 30;
  fitting.lambdas = fitting.taus = zigzag;
  for (const bool draws : {true, false}) {
    Job job(kThreads);
    auto code = submitted([&] {
      return errorCode([&] { draws ? void(bootstrap(job, drawing)) : void(fit(job, fitting)); });
    });
    while (job.stepsDone() == 0 &&
           code.wait_for(std::chrono::milliseconds(1)) != std::future_status::ready)
      continue;
    job.cancel();
    CHECK(code.get() == "ABORT_ERR");
    CHECK(job.stepsDone() > 0);
    CHECK(job.stepsDone() < job.stepsExpected());
  }
}

// Tiles that take no time make the threads pass each other as often as they can.
TEST_CASE("sweeps never wait for ever") {
  PerTile<std::size_t> sizes{};
  sizes.fill(kParallelWork / kTiles + 1);
  const TileOffsets tiles = offsetsOf(sizes);
  constexpr std::size_t kSweeps = 20'000;
  PerTile<std::size_t> visits{};
  Job job(kThreads);
  auto code = submitted([&] {
    return errorCode([&] {
      for (std::size_t k = 0; k < kSweeps; ++k) {
        sweep(job, tiles, [&](auto /*begin*/, auto /*end*/, std::size_t tile) { ++visits[tile]; });
        job.finishStep();
      }
    });
  });
  // Stopped only if it stands still, however slow the machine.
  for (std::size_t done = 0;
       code.wait_for(std::chrono::seconds(10)) != std::future_status::ready;) {
    if (std::exchange(done, job.stepsDone()) == job.stepsDone()) job.cancel();
  }
  CHECK(code.get() != "ABORT_ERR");
  CHECK(std::count(visits.begin(), visits.end(), kSweeps) == kTiles);
}

TEST_CASE("a job that has not started can be withdrawn") {
  std::promise<void> release;
  const std::shared_future<void> released = release.get_future().share();
  std::vector<std::future<void>> blockers;
  for (std::size_t k = 0; k < pool::size() + pool::kSpareThreads; ++k)
    blockers.push_back(submitted([released] { released.wait(); }));
  static std::atomic<bool> ran{false};
  pool::submit(&ran, [] { ran = true; });
  const bool once = pool::withdraw(&ran), twice = pool::withdraw(&ran);
  release.set_value();
  for (const std::future<void>& blocker : blockers) blocker.wait();
  submitted([] {}).wait();
  CHECK(once);
  CHECK(!twice);
  CHECK(!ran);
}

// Whether `entry` refuses the request once `spoil` has changed it.
template <class Entry, class Request, class Spoil>
bool refuses(const Entry& entry, Request request, const Spoil& spoil) {
  spoil(request);
  Job job(kThreads);
  return errorCode([&] { entry(job, request); }) == "INVALID_REQUEST";
}

TEST_CASE("bad graphs are refused") {
  const Requests valid;
  const Graph rich = richProblem().graph();
  CHECK(refuses(takeSnapshot, valid.problem.table.rows(), [](Rows& r) { --r.b.size; }));
  CHECK(refuses(takeSnapshot, valid.problem.table.rows(), [](Rows& r) { r.contextCount = 1; }));
  CHECK(refuses(survey, rich, [](Graph& g) { g.itemCount -= 2; }));
  CHECK(refuses(survey, rich, [](Graph& g) { --g.clusterCount; }));
  CHECK(refuses(survey, rich, [](Graph& g) { ++g.contextCount; }));
  CHECK(refuses(survey, rich, [](Graph& g) { g.wins = {}; }));
  CHECK(refuses(survey, rich, [&](Graph& g) { g.weight = valid.ones; }));
  CHECK(refuses(refold, RefoldRequest{{rich, rich}, {}, rich.itemCount, {}, rich.clusterCount},
                [&](auto& r) { r.graphs[1] = valid.graph; }));
  CHECK(refuses(refold, valid.relabelling, [](auto& r) { --r.itemCount; }));
  CHECK(refuses(refold, valid.relabelling, [&](auto& r) { r.itemMap = valid.few; }));
}

TEST_CASE("bad requests are refused") {
  const Requests valid;
  const std::vector<Index> unordered{5, 1, 8}, outside{1, 5, 400};
  const Vector notANumber{NAN}, zeros(valid.n);
  CHECK(refuses(fit, valid.fitting, [](auto& r) { --r.covariates.rows; }));
  CHECK(refuses(fit, valid.fitting, [&](auto& r) { r.lambdas = notANumber; }));
  CHECK(refuses(fit, valid.fitting, [&](auto& r) { r.start.alpha = valid.ones; }));
  CHECK(refuses(fit, valid.fitting, [&](auto& r) { r.free = unordered; }));
  CHECK(refuses(fit, valid.fitting, [](auto& r) { r.heldOut = Graph{}; }));
  CHECK(refuses(covariance, valid.covarying, [&](auto& r) { r.nodes = outside; }));
  CHECK(refuses(fitPooled, valid.pooling, [&](auto& r) { r.hierarchy.owners = valid.few; }));
  CHECK(refuses(mixtureMoments, valid.mixing, [&](auto& r) { r.noise = valid.ridge; }));
  CHECK(refuses(assemble, valid.assembling, [](auto& r) { r.point.scores = {}; }));
  CHECK(refuses(assemble, valid.assembling,
                [](auto& r) { r.information.kind = InformationKind::kClustered; }));
  CHECK(refuses(solve, valid.solving, [](auto& r) { --r.functions.columns; }));
  CHECK(refuses(prepare, valid.system, [&](auto& r) { r.free = outside; }));
  CHECK(refuses(bootstrap, valid.drawing, [](auto& r) { r.statistic.keep = 129; }));
  CHECK(refuses(bootstrap, valid.drawing, [&](auto& r) { r.estimator.rows = valid.sides.view(); }));
  CHECK(refuses(bootstrap, valid.drawing, [&](auto& r) { r.statistic.contrasts.among = outside; }));
  CHECK(refuses(countRanks, valid.counting, [&](auto& r) { r.contrasts.variance = zeros; }));
  CHECK(refuses(countRanks, valid.counting, [&](auto& r) { r.criticalValues = valid.penalty; }));
  CHECK(refuses(invert, valid.square.view(), [](auto& m) { --m.rows; }));
  CHECK(errorCode([&] { multiply(Job(1), valid.x, valid.x); }) == "INVALID_REQUEST");
}

}  // namespace
}  // namespace care::test
