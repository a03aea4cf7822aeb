#include "binding/requests.h"

namespace care::binding {
namespace {

std::optional<MatrixView> optionalMatrix(const Reader& in, const char* name) {
  if (!in.has(name)) return std::nullopt;
  return in.matrix(name);
}

SolverOptions readOptions(const Reader& in) {
  return {in.number("tolerance"), in.count("maxIterations")};
}

Point readPoint(const Reader& in) { return {in.doubles("scores"), in.doubles("gamma")}; }

Form readForm(const Reader& in) {
  return {
      static_cast<FormKind>(in.choice("kind", {"curvature", "expected", "observed", "clustered"})),
      readPoint(in.child("point")), in.number("factor"), in.count("minClusters")};
}

System readSystem(const Reader& in) {
  return {readPoint(in.child("point")), in.matrix("covariates"), in.indexes("free"),
          in.number("ridge")};
}

Estimator readEstimator(const Reader& in) {
  return {readSystem(in.child("system")), optionalMatrix(in, "inverse"), in.matrix("rows"),
          in.doubles("direct"), optionalMatrix(in, "independent")};
}

Contrasts readContrasts(const Reader& in) {
  return {in.indexes("asked"), in.indexes("among"), in.integers("group"), in.doubles("variance"),
          optionalMatrix(in, "precision")};
}

Statistic readStatistic(const Reader& in) {
  Statistic statistic;
  statistic.kind = static_cast<StatisticKind>(
      in.choice("kind", {"largest", "simultaneous", "marginal", "draws"}));
  if (statistic.kind == StatisticKind::kDraws) {
    statistic.firstBlock = in.count("firstBlock");
  } else if (statistic.kind != StatisticKind::kLargest) {
    statistic.contrasts = readContrasts(in.child("contrasts"));
    statistic.twoSided = in.flag("twoSided");
  }
  if (statistic.kind == StatisticKind::kMarginal) statistic.keep = in.count("keep");
  return statistic;
}

}  // namespace

Rows readRows(const Reader& in) {
  return {in.count("itemCount"), in.count("clusterCount"), in.count("contextCount"),
          in.numbers("a"),       in.numbers("b"),          in.numbers("outcome"),
          in.numbers("count"),   in.numbers("weight"),     in.numbers("cluster"),
          in.numbers("context"), in.numbers("time")};
}

Graph readGraph(const Reader& in) {
  return {in.count("itemCount"), in.count("clusterCount"), in.count("contextCount"),
          in.indexes("first"),   in.indexes("second"),     in.counts("total"),
          in.counts("wins"),     in.counts("squares"),     in.doubles("weight"),
          in.indexes("cluster"), in.doubles("context"),    {},
          in.doubles("time")};
}

RelabelRequest readRelabel(const Reader& in) {
  return {readGraph(in.child("graph")), in.indexes("itemMap"), in.count("itemCount"),
          in.indexes("clusterMap"), in.count("clusterCount")};
}

ProfileRequest readProfile(const Reader& in) {
  return {readGraph(in.child("graph")), in.matrix("covariates")};
}

OneWayRequest readOneWay(const Reader& in) {
  const Reader survey = in.child("survey");
  return {readGraph(in.child("graph")), survey.integers("component"),
          survey.count("componentCount"), survey.doubles("wins"), survey.doubles("losses")};
}

TimelineRequest readTimeline(const Reader& in) {
  const Graph graph = readGraph(in.child("graph"));
  if (in.has("starts")) return {graph, in.doubles("starts")};
  return {graph, std::nullopt, in.number("origin"), in.number("width")};
}

FitRequest readFit(const Reader& in) {
  FitRequest request;
  request.graph = readGraph(in.child("graph"));
  request.covariates = in.matrix("covariates");
  request.lambdas = in.doubles("lambdas");
  request.taus = in.doubles("taus");
  request.options = readOptions(in);
  if (in.has("start")) {
    request.startAlpha = in.child("start").doubles("alpha");
    request.startCoefficients = in.child("start").doubles("coefficients");
  }
  if (in.has("free")) request.free = in.indexes("free");
  if (in.has("holdOut")) {
    const Reader holdOut = in.child("holdOut");
    request.holdOut = {holdOut.count("folds"), holdOut.count("fold"), holdOut.count("seed"),
                       holdOut.indexes("clusterFolds"), holdOut.indexes("ranks")};
  }
  return request;
}

FirthRequest readFirth(const Reader& in) {
  FirthRequest request{readGraph(in.child("graph")), readOptions(in)};
  if (in.has("start")) request.start = readPoint(in.child("start"));
  return request;
}

AssembleRequest readAssemble(const Reader& in) {
  return {readGraph(in.child("graph")), readForm(in.child("form")), in.matrix("directions"),
          in.indexes("subset")};
}

SolveRequest readSolve(const Reader& in) {
  return {readGraph(in.child("graph")), readSystem(in.child("system")), in.matrix("rightSides")};
}

BootstrapRequest readBootstrap(const Reader& in) {
  return {readGraph(in.child("graph")),
          readForm(in.child("noise")),
          readEstimator(in.child("estimator")),
          readStatistic(in.child("statistic")),
          in.count("draws"),
          in.count("seed")};
}

RankCountRequest readRankCount(const Reader& in) {
  return {readContrasts(in.child("contrasts")), in.doubles("scores"), in.doubles("criticalValues")};
}

}  // namespace care::binding
