#include "binding/operations.h"

#include "binding/reader.h"
#include "binding/writer.h"

namespace care::binding {
namespace {

template <class Request, class Compute>
Work workOf(Request request, Compute compute) {
  return [held = std::make_shared<Request>(std::move(request)), compute](Job& job) -> Delivery {
    auto result = std::make_shared<decltype(compute(job, *held))>(compute(job, *held));
    return [result](Napi::Env env) { return Writer{env}.write(*result); };
  };
}

template <class Result, class AnyJob, class Request>
Work callOf(const Reader& in, Result (*compute)(AnyJob&, const Request&)) {
  return workOf(in.whole<Request>(), compute);
}

Folded foldSnapshot(const Job& job, Snapshot& snapshot) {
  if (snapshot.invalidRow) return {std::nullopt, *snapshot.invalidRow};
  return {fold(job, std::move(snapshot.rows)), snapshot.selfRows};
}

Work foldWork(const Reader& in, const Job& job) {
  const auto rows = in.whole<Rows>();
  const bool isPrivate = in.field<std::optional<bool>>("isPrivate").value_or(false);
  if (!isPrivate) return workOf(takeSnapshot(job, rows), foldSnapshot);
  return workOf(rows, [](const Job& running, const Rows& held) {
    Snapshot snapshot = takeSnapshot(running, held);
    return foldSnapshot(running, snapshot);
  });
}

// The system shares the loans that it reads. Arrays in V8's memory are the caller's to keep.
Work prepareWork(const Reader& in, const Pins& pins) {
  const auto request = in.whole<System>();
  std::vector<Share> loans;
  for (const Pin& pin : pins) loans.push_back(pin.loan);
  return workOf(request, [loans](const Job& job, const System& system) -> Handle {
    const auto owner =
        std::make_shared<std::pair<std::vector<Share>, Prepared>>(loans, prepare(job, system));
    const std::size_t denseRows = std::min<std::size_t>(system.free.size(), 2000);
    const std::size_t values =
        system.blockInverse ? 0 : system.graph.size() + denseRows * denseRows;
    return {Prepared(owner, owner->second.get()),
            static_cast<std::int64_t>(values * sizeof(double))};
  });
}

Work multiplyWork(const Reader& in) {
  const Factor left(in.field<MatrixView>("left"), in.field<bool>("transposeLeft"));
  const Factor right(in.field<MatrixView>("right"), in.field<bool>("transposeRight"));
  return workOf(left, [right](const Job& job, Factor held) { return multiply(job, held, right); });
}

}  // namespace

Work workFor(const std::string& operation, Napi::Value request, Pins& pins, const Job& job) {
  const Reader in(request, pins);
  if (operation == "fold") return foldWork(in, job);
  if (operation == "refold") return callOf(in, refold);
  if (operation == "survey") return workOf(in.field<Graph>("graph"), survey);
  if (operation == "fit") return callOf(in, fit);
  if (operation == "firth") return callOf(in, fitFirth);
  if (operation == "fitPooled") return callOf(in, fitPooled);
  if (operation == "stationary") return callOf(in, stationary);
  if (operation == "mixtureMoments") return callOf(in, mixtureMoments);
  if (operation == "assemble") return callOf(in, assemble);
  if (operation == "prepare") return prepareWork(in, pins);
  if (operation == "covariance") return callOf(in, covariance);
  if (operation == "solve") return callOf(in, solve);
  if (operation == "bootstrap") return callOf(in, bootstrap);
  if (operation == "countRanks") return callOf(in, countRanks);
  if (operation == "invert") return workOf(in.field<MatrixView>("matrix"), invert);
  require(operation == "multiply", "unknown operation");
  return multiplyWork(in);
}

}  // namespace care::binding
