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

Rankings readRankings(const Reader& graph) {
  if (!graph.has("rankings")) return {};
  const Reader in = graph.child("rankings");
  return {in.indexes("offsets"), in.indexes("items"), in.indexes("places"), in.doubles("count"),
          in.doubles("weight"),  in.doubles("time"),  in.indexes("cluster")};
}

Point readPoint(const Reader& in) {
  return {in.doubles("scores"), in.doubles("gamma"), in.doubles("variances")};
}

Information readInformation(const Reader& in) {
  return {static_cast<InformationKind>(
              in.choice("kind", {"curvature", "expected", "observed", "clustered"})),
          in.number("factor"), in.count("minClusters")};
}

Penalty readPenalty(const Reader& in) { return {in.number("precision"), in.doubles("ridge")}; }

Sparse readSparse(const Reader& in) {
  return {in.count("rows"), in.indexes("offsets"), in.indexes("columns"), in.doubles("values")};
}

PriorBlock readBlock(const Reader& in) {
  const Sparse terms = readSparse(in.child("terms"));
  const MatrixView means = in.has("means") ? in.matrix("means") : MatrixView{nullptr, terms.rows};
  PriorBlock block{terms, means, std::nullopt, in.number("precision")};
  if (in.has("opponents")) block.opponents = readGraph(in.child("opponents"));
  return block;
}

Hierarchy readHierarchy(const Reader& in) {
  std::vector<PriorBlock> blocks;
  for (const Reader& block : in.children("blocks")) blocks.push_back(readBlock(block));
  return {readSparse(in.child("map")), in.indexes("owners"),  in.count("itemCount"),
          in.count("levelCount"),      in.count("betaCount"), std::move(blocks),
          in.number("dispersion")};
}

Estimator readEstimator(const Reader& request) {
  const Reader in = request.child("estimator");
  Estimator estimator{request.prepared("prepared"), in.flag("dense"), in.matrix("rows"),
                      in.matrix("independent")};
  if (in.has("map")) estimator.map = readSparse(in.child("map"));
  estimator.deviations = in.doubles("deviations");
  if (in.has("centring")) {
    const Reader given = in.child("centring");
    estimator.centring = {given.integers("group"), given.doubles("weights"),
                          given.doubles("deviation")};
  }
  return estimator;
}

Mixture readMixture(const Reader& in) { return {in.doubles("variances"), in.doubles("weights")}; }

Shrinkage readShrinkage(const Reader& in) {
  return {readMixture(in.child("prior")), in.doubles("residuals"), in.doubles("noise"),
          in.matrix("covariates"),        in.matrix("covariance"), in.matrix("rows")};
}

Contrasts readContrasts(const Reader& in) {
  return {in.indexes("asked"), in.indexes("among"), in.integers("group"), in.doubles("variance"),
          optionalMatrix(in, "precision")};
}

Statistic readStatistic(const Reader& in) {
  Statistic statistic;
  statistic.kind = static_cast<StatisticKind>(
      in.choice("kind", {"largest", "simultaneous", "marginal", "draws", "variances", "ranks"}));
  if (statistic.kind == StatisticKind::kSimultaneous ||
      statistic.kind == StatisticKind::kMarginal) {
    statistic.contrasts = readContrasts(in.child("contrasts"));
    statistic.twoSided = in.flag("twoSided");
  }
  if (in.has("keep")) statistic.keep = in.count("keep");
  if (statistic.kind != StatisticKind::kRanks) return statistic;
  statistic.among = in.indexes("among");
  statistic.scores = in.doubles("scores");
  statistic.top = in.count("top");
  if (in.has("shrinkage")) statistic.shrinkage = readShrinkage(in.child("shrinkage"));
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
          in.doubles("time"),    readRankings(in)};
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
  request.ridge = in.doubles("ridge");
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
  return {readGraph(in.child("graph")), readOptions(in), readPoint(in.child("start")),
          in.count("spanningLinks")};
}

PooledRequest readPooled(const Reader& in) {
  return {readGraph(in.child("graph")),
          readHierarchy(in.child("hierarchy")),
          readOptions(in),
          in.doubles("start"),
          in.doubles("startVariances"),
          in.indexes("learnt"),
          in.count("probes")};
}

StationaryRequest readStationary(const Reader& in) {
  return {readGraph(in.child("graph")), in.indexes("items"), in.number("restart"), readOptions(in)};
}

MixtureRequest readMixtureRequest(const Reader& in) {
  return {in.doubles("observed"), in.doubles("noise"), in.matrix("covariates"),
          readMixture(in.child("prior")), in.doubles("start")};
}

AssembleRequest readAssemble(const Reader& in) {
  return {readGraph(in.child("graph")), readPoint(in.child("point")),
          readInformation(in.child("information")), in.matrix("directions")};
}

System readSystem(const Reader& in) {
  System system{readGraph(in.child("graph")),     readPoint(in.child("point")),
                in.matrix("covariates"),          in.indexes("free"),
                readPenalty(in.child("penalty")), readInformation(in.child("variance")),
                in.integers("floating"),          std::nullopt};
  if (in.has("hierarchy")) system.hierarchy = readHierarchy(in.child("hierarchy"));
  if (in.has("blockInverse")) {
    const Reader inverse = in.child("blockInverse");
    system.blockInverse = {inverse.doubles("diagonal"), inverse.matrix("corner")};
  }
  return system;
}

SolveRequest readSolve(const Reader& in) {
  SolveRequest request{in.prepared("prepared"), in.flag("dense"), in.matrix("functions")};
  if (in.has("tolerance")) request.tolerance = in.number("tolerance");
  return request;
}

ScaleRequest readScale(const Reader& in) {
  return {readEstimator(in), in.indexes("asked"), in.indexes("among"), in.integers("group")};
}

BootstrapRequest readBootstrap(const Reader& in) {
  std::optional<Information> noise;
  if (in.has("noise")) noise = readInformation(in.child("noise"));
  return {readEstimator(in),
          noise,
          readStatistic(in.child("statistic")),
          in.count("draws"),
          in.count("seed"),
          in.has("withoutOwn") && in.flag("withoutOwn")};
}

RankCountRequest readRankCount(const Reader& in) {
  return {readContrasts(in.child("contrasts")), in.doubles("scores"), in.doubles("criticalValues")};
}

}  // namespace care::binding
