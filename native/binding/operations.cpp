#include "binding/operations.h"

#include <memory>

#include "binding/requests.h"
#include "binding/results.h"

namespace care::binding {
namespace {

template <class Request, class Compute>
Work workOf(Request request, Compute compute) {
  return [held = std::make_shared<Request>(std::move(request)), compute](Job& job) -> Delivery {
    auto result = std::make_shared<decltype(compute(job, *held))>(compute(job, *held));
    return [result](Napi::Env env) { return toValue(env, *result); };
  };
}

Folded foldSnapshot(const Job& job, Snapshot& snapshot) {
  if (snapshot.invalidRow) return {std::nullopt, 0, *snapshot.invalidRow};
  return {fold(job, std::move(snapshot.rows)), snapshot.selfRows, 0};
}

Work prepareFold(const Reader& request, const Job& job) {
  const Rows rows = readRows(request);
  const bool isPrivate = request.has("isPrivate") && request.flag("isPrivate");
  if (!isPrivate) return workOf(takeSnapshot(job, rows), foldSnapshot);
  return workOf(rows, [](const Job& running, const Rows& held) {
    Snapshot snapshot = takeSnapshot(running, held);
    return foldSnapshot(running, snapshot);
  });
}

}  // namespace

Work workFor(const std::string& operation, const Reader& request, const Job& job) {
  if (operation == "fold") return prepareFold(request, job);
  if (operation == "merge") {
    return workOf(MergeRequest{readGraph(request.child("left")), readGraph(request.child("right"))},
                  merge);
  }
  if (operation == "relabel") return workOf(readRelabel(request), relabel);
  if (operation == "survey") return workOf(readGraph(request.child("graph")), survey);
  if (operation == "profile") return workOf(readProfile(request), profile);
  if (operation == "oneWayItems") return workOf(readOneWay(request), oneWayItems);
  if (operation == "timeline") return workOf(readTimeline(request), timeline);
  if (operation == "fit") return workOf(readFit(request), fit);
  if (operation == "firth") return workOf(readFirth(request), fitFirth);
  if (operation == "fitPooled") return workOf(readPooled(request), fitPooled);
  if (operation == "stationary") return workOf(readStationary(request), stationary);
  if (operation == "fitMixture") return workOf(readMixtureRequest(request), fitMixture);
  if (operation == "assemble") return workOf(readAssemble(request), assemble);
  if (operation == "prepare") {
    const System system = readSystem(request);
    return workOf(system, [loans = request.loans()](const Job& running, const System& held) {
      return prepareHandle(running, held, loans);
    });
  }
  if (operation == "scaleContrasts") return workOf(readScale(request), scaleContrasts);
  if (operation == "solve") return workOf(readSolve(request), solve);
  if (operation == "bootstrap") return workOf(readBootstrap(request), bootstrap);
  if (operation == "countRanks") return workOf(readRankCount(request), countRanks);
  if (operation == "invert") return workOf(request.matrix("matrix"), invert);
  require(operation == "multiply", "unknown operation");
  return workOf(std::pair(Factor(request.matrix("left"), request.flag("transposeLeft")),
                          Factor(request.matrix("right"), request.flag("transposeRight"))),
                [](const Job& running, const std::pair<Factor, Factor>& factors) {
                  return multiply(running, factors.first, factors.second);
                });
}

}  // namespace care::binding
