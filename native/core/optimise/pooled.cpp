// The posterior mode under a normal prior, with each chance drawn toward ½ by the uncertainty of
// its two scores. It also measures what MacKay's (1992) update of the prior's variances needs.
#include <vector>

#include "core/linalg/eigen.h"
#include "core/linalg/iterative.h"
#include "core/linalg/product.h"
#include "core/optimise/newton.h"
#include "core/runtime/random.h"
#include "core/runtime/recycler.h"

namespace care {
namespace {

// Of the part of a trace that the chains alone miss, whose error is this squared.
constexpr double kProbeTolerance = 0.03;

// Where results are never upset, a larger variance asks for a much smaller one, and the two would
// alternate for ever. So they move by less each time that they fail to settle.
class Relaxation {
 public:
  void moveToward(Buffer<double>& variances, const Buffer<double>& asked) {
    const double gap = (mapped(asked) - mapped(variances)).cwiseAbs().sum();
    ++rounds_;
    if (rounds_ > kFreeRounds && gap > kProgress * lastGap_) {
      share_ = std::max(kLeastShare, share_ / 2);
    }
    lastGap_ = gap;
    mapped(variances) = mapped(asked) + (1 - share_) * (mapped(variances) - mapped(asked));
  }

 private:
  static constexpr int kFreeRounds = 4;
  static constexpr double kProgress = 0.9;
  static constexpr double kLeastShare = 0.125;

  int rounds_ = 0;
  double share_ = 1;
  double lastGap_ = 0;
};

class PooledSolver {
 public:
  PooledSolver(const Job& job, const Graph& graph, const PooledRequest& request)
      : job_(job),
        graph_(graph),
        request_(request),
        prior_(request.prior),
        likelihood_(graph),
        gram_(multiply(job, transposed(prior_.means), prior_.means)) {
    fit_.variances = request.start.variances.copy();
    fit_.variances.resize(graph.itemCount, 0);
  }

  PooledFit run() {
    const Point start{request_.start.scores, request_.start.gamma};
    const auto linearise = [&](const Point& point) { return lineariseAt(point); };
    fit_.mode = fitScores(job_, graph_, start, request_.options, linearise);
    if (request_.probes > 0 && fit_.mode.summary.stop != Stop::kNotFinite) countEffective();
    return std::move(fit_);
  }

 private:
  // β is at its best for the scores, so that its own gradient is 0.
  Linearisation lineariseAt(const Point& point) {
    likelihood_.moveTo(job_, {point.scores, point.gamma, fit_.variances});
    likelihood_.project(job_, {nullptr, graph_.itemCount, 0, 0}, projection_);
    Linearisation local{likelihood_.evaluation().loss,
                        {},
                        objectiveHessian(job_, likelihood_, projection_, prior_, gram_.view())};
    const std::size_t n = graph_.itemCount, d = prior_.means.columns;
    Buffer<double> pull(d, 0.0);
    addProjected(job_, prior_.means, point.scores.data(), pull.data());
    mapped(pull) *= prior_.precision;
    fit_.beta = times(local.hessian.cornerInverse.view().part(0, 0, d, d), pull.data());

    const Buffer<double>& slopes = likelihood_.evaluation().gradient;
    local.gradient.resize(slopes.size() + d);
    std::copy_n(slopes.data(), n, local.gradient.data());
    std::fill_n(local.gradient.data() + n, d, 0.0);
    std::copy(slopes.data() + n, slopes.data() + slopes.size(), local.gradient.data() + n + d);
    const Buffer<double> alpha = intrinsicPart(job_, prior_, point.scores.data(), fit_.beta.data());
    addScaled(local.gradient.data(), prior_.precision, alpha.data(), alpha.size());
    const Links links = linksOf(prior_);
    links.addProduct(n, point.scores.data(), local.gradient.data());

    fit_.spread.energy = prior_.precision * mapped(alpha).squaredNorm();
    fit_.drift.energy = 0;
    for (std::size_t link = 0; link < links.size(); ++link) {
      const double step = point.scores[alpha.size() + link] - point.scores[links.previous[link]];
      fit_.drift.energy += links.stiffness[link] * step * step;
    }
    local.objective += (fit_.spread.energy + fit_.drift.energy) / 2;
    local.onPrepared = [&](const ChainInverse& chains) {
      Buffer<double> asked = chains.diagonal();
      const Span<double> first(asked.data(), prior_.means.rows);
      fit_.spread.effective = (1 - prior_.precision * mapped(first).array()).sum();
      fit_.drift.effective = chains.effectiveSteps(asked);
      mapped(asked) *= prior_.dispersion;
      relaxation_.moveToward(fit_.variances, asked);
    };
    return local;
  }

  // The chains gave each count as if opponents were known. The rest of the trace is estimated by
  // probing (Hutchinson, 1990), where each probe takes its own share of the prior's terms. That is
  // exact if there are as many probes as nodes.
  void countEffective() {
    const BorderedMatrix whole =
        objectiveHessian(job_, likelihood_, projection_, prior_, gram_.view());
    const SchurComplement matrix(job_, whole, sequence(graph_.itemCount), kLeastDamping);
    const std::size_t n = graph_.itemCount, items = prior_.means.rows;
    // Terms are dealt by their place among these, so that items never compared change nothing.
    std::vector<Index> informed;
    for (Index node = 0; node < n; ++node) {
      if (likelihood_.evaluation().diagonal[node] > 0) informed.push_back(node);
    }
    Conditioning conditioning;
    Buffer<double> side, local(n), rest(n);
    for (std::size_t probe = 0; probe < request_.probes; ++probe) {
      const auto forEachTerm = [&](const auto& body) {
        for (std::size_t place = probe; place < informed.size(); place += request_.probes) {
          const std::size_t node = informed[place];
          const double sign = (hash(0, static_cast<Index>(place)) & 1) != 0 ? 1 : -1;
          body(node,
               sign * std::sqrt(node < items ? prior_.precision : prior_.stiffness[node - items]));
        }
      };
      side.assign(n, 0);
      Buffer<double> coefficients(matrix.coefficientCount(), 0.0);
      forEachTerm([&](std::size_t node, double value) {
        side[node] += value;
        if (node >= items) side[prior_.previous[node - items]] -= value;
        if (node < items)
          addScaled(coefficients.data(), -value, prior_.means.row(node), prior_.means.columns);
      });
      matrix.cheapPreconditioner().apply(job_, side.data(), local.data());
      matrix.eliminate(job_, coefficients.data(), side.data());
      matrix.apply(job_, local.data(), rest.data());
      mapped(rest) = mapped(side) - mapped(rest);
      const Stop stop = solveSchur(job_, matrix, conditioning, kProbeTolerance, rest);
      if (stop != Stop::kConverged) fit_.mode.summary.stop = stop;
      mapped(local) += mapped(rest);
      matrix.backSubstitute(job_, local.data(), coefficients.data());
      const Buffer<double> alpha = intrinsicPart(job_, prior_, rest.data(), coefficients.data());
      forEachTerm([&](std::size_t node, double value) {
        if (node < items) fit_.spread.effective -= value * alpha[node];
        if (node >= items)
          fit_.drift.effective -= value * (rest[node] - rest[prior_.previous[node - items]]);
      });
    }
  }

  const Job& job_;
  const Graph& graph_;
  const PooledRequest& request_;
  const Prior& prior_;
  InformationMatrix likelihood_;
  Projection projection_;
  Matrix gram_;
  Relaxation relaxation_;
  PooledFit fit_;
};

}  // namespace

PooledFit fitPooled(const Job& job, const PooledRequest& request) {
  const Graph graph = checkedGraph(job, request.graph);
  checkPoint(graph, request.start);
  checkPrior(request.prior, {nullptr, graph.itemCount, 0, 0}, graph.itemCount);
  require(request.prior.isRandom() && request.probes <= kLanes,
          "the prior or the probes are out of range");
  const Recycler recycler;
  return PooledSolver(job, graph, request).run();
}

}  // namespace care
