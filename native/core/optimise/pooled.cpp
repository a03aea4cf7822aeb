// The posterior mode under a normal prior, with each chance drawn toward ½ by the uncertainty of
// its two scores. It also measures what MacKay's (1992) update of the prior's variances needs.
#include "core/linalg/eigen.h"
#include "core/model/posterior.h"
#include "core/optimise/newton.h"
#include "core/runtime/random.h"

namespace care {
namespace {

// Of the part of a trace that the items' own blocks miss, whose error is this squared.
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

// A row of a learnt block.
struct Dealt {
  Index learnt, row;
};

// The rows that the data bear on. Probes are dealt by a row's place among these, so that items
// never compared change nothing.
std::vector<Dealt> informedRows(const Hierarchy& hierarchy, Span<Index> learnt,
                                Span<double> weights) {
  Buffer<std::uint8_t> isInformed(hierarchy.parameterCount(), 0);
  for (std::size_t node = 0; node < weights.size(); ++node) {
    if (weights[node] == 0) continue;
    hierarchy.map.forEachEntry(node, [&](Index parameter, double) { isInformed[parameter] = 1; });
  }
  std::vector<Dealt> rows;
  for (Index k = 0; k < learnt.size(); ++k) {
    const Sparse& terms = hierarchy.blocks[learnt[k]].terms;
    for (Index row = 0; row < terms.rows; ++row) {
      int informed = 0;
      terms.forEachEntry(row, [&](Index parameter, double) { informed += isInformed[parameter]; });
      if (informed > 0) rows.push_back({k, row});
    }
  }
  return rows;
}

// A block's effective count is Σ 1 − precision·r'·H⁻¹·r over its rows. The `local` entries of the
// items' own inverses give most of that, and probes (Hutchinson, 1990) estimate the rest.
void weighEvidence(const Job& job, const PooledRequest& request, const PriorMatrix& prior,
                   const PosteriorHessian& hessian, Span<double> weights, Span<double> local,
                   PooledFit& fit) {
  const Span<Index> learnt = request.learnt;
  const auto blockAt = [&](std::size_t k) -> auto& { return prior.hierarchy.blocks[learnt[k]]; };
  for (std::size_t k = 0; k < learnt.size(); ++k) {
    Buffer<double> values = prior.valuesOf(job, learnt[k], fit.unknowns.data());
    fit.energy.push_back(blockAt(k).precision * mapped(values).squaredNorm());
  }
  fit.effective.assign(learnt.size(), 0);
  const std::vector<Dealt> rows = informedRows(prior.hierarchy, learnt, weights);
  for (const auto& [k, row] : rows) {
    fit.effective[k] +=
        1 - blockAt(k).precision * hessian.blocks.square(blockAt(k).terms, row, local.data());
  }

  // Each probe takes its own share of the rows, which is exact if there are as many probes as rows.
  Conditioning conditioning;
  for (std::size_t probe = 0; probe < std::min(request.probes, rows.size()); ++probe) {
    const std::size_t size = fit.unknowns.size(), count = learnt.size();
    std::vector<Buffer<double>> signs(count);
    for (std::size_t k = 0; k < count; ++k) signs[k].assign(blockAt(k).terms.rows, 0);
    for (std::size_t place = probe; place < rows.size(); place += request.probes) {
      const auto [k, row] = rows[place];
      const double sign = (hash(0, static_cast<Index>(place)) & 1) != 0 ? 1 : -1;
      signs[k][row] = sign * std::sqrt(blockAt(k).precision);
    }
    Buffer<double> side(size, 0.0), ownSide(size, 0.0), own(size), rest(size);
    for (std::size_t k = 0; k < count; ++k) {
      prior.addTransposed(job, learnt[k], signs[k], side.data());
      addTransposedRows(blockAt(k).terms, 0, signs[k].size(), signs[k].data(), ownSide.data());
    }
    hessian.cheapPreconditioner(job, ownSide.data(), own.data());
    hessian.apply(job, own.data(), rest.data());
    mapped(rest) = mapped(side) - mapped(rest);
    const Stop stop = solvePosed(job, hessian, conditioning, kProbeTolerance, rest);
    if (stop != Stop::kConverged) fit.summary.stop = stop;
    mapped(rest) += mapped(own);
    for (std::size_t k = 0; k < count; ++k) {
      Buffer<double> whole = prior.valuesOf(job, learnt[k], rest.data());
      Buffer<double> within(whole.size());
      multiplySparse(job, blockAt(k).terms, own.data(), within.data());
      fit.effective[k] -= mapped(signs[k]).dot(mapped(whole) - mapped(within));
    }
  }
}

}  // namespace

PooledFit fitPooled(const Job& job, const PooledRequest& request) {
  const Graph graph = checkedGraph(job, request.graph);
  const Hierarchy hierarchy = checkedHierarchy(job, request.hierarchy, graph.itemCount);
  const std::size_t size = hierarchy.parameterCount() + hierarchy.betaCount + graph.contextCount;
  require(request.start.size() == size && request.startVariances.size() == graph.itemCount,
          "the start has the wrong length");
  require(isIncreasingBelow(request.learnt, hierarchy.blocks.size()) && request.probes <= kLanes,
          "the learnt blocks or the probes are out of range");
  const Recycler recycler;
  const Sparse& map = hierarchy.map;
  const PriorMatrix prior(job, hierarchy);
  InformationMatrix likelihood(graph);
  std::optional<PosteriorHessian> hessian;
  PooledFit fit;
  fit.unknowns = request.start.copy();
  fit.nodeVariances = request.startVariances.copy();

  Buffer<double> scores(map.isIdentity() ? 0 : map.rows);
  const auto pointOf = [&](Span<double> unknowns) -> Point {
    const Span<double> gamma(unknowns.end() - graph.contextCount, graph.contextCount);
    if (map.isIdentity()) return {{unknowns.data(), map.rows}, gamma};
    multiplySparse(job, map, unknowns.data(), scores.data());
    return {scores, gamma};
  };

  Buffer<double> local;
  Relaxation relaxation;
  const auto linearise = [&] {
    const Point point = pointOf(fit.unknowns);
    likelihood.moveTo(job, {point.scores, point.gamma, fit.nodeVariances});
    if (hessian) {
      hessian->update(job);
    } else {
      hessian.emplace(job, likelihood, prior);
    }
    local = hessian->blocks.inverse(job);
    Buffer<double> asked(map.rows);
    job.forSlices(asked.size(), kSliceLength, [&](auto begin, auto end, auto /*worker*/) {
      for (std::size_t node = begin; node < end; ++node) {
        asked[node] = hierarchy.dispersion * hessian->blocks.square(map, node, local.data());
      }
    });
    relaxation.moveToward(fit.nodeVariances, asked);
    discard(asked);

    const auto& [loss, slopes, diagonal] = likelihood.evaluation();
    Buffer<double> gradient(size, 0.0);
    prior.addProduct(job, fit.unknowns.data(), gradient.data());
    const double energy = mapped(fit.unknowns).dot(mapped(gradient));
    addTransposedRows(map, 0, map.rows, slopes.data(), gradient.data());
    std::copy_backward(slopes.data() + map.rows, slopes.data() + slopes.size(), gradient.end());
    return Linearisation{loss + energy / 2, std::move(gradient), *hessian};
  };
  fit.summary = minimise(job, graph, request.options, fit.unknowns, pointOf, linearise);
  fit.parameterVariances = Span(local.data(), hierarchy.parameterCount()).copy();
  mapped(fit.parameterVariances) *= hierarchy.dispersion;
  if (hessian && fit.summary.stop != Stop::kNotFinite && !request.learnt.empty()) {
    weighEvidence(job, request, prior, *hessian, likelihood.diagonal(), local, fit);
  }
  return fit;
}

}  // namespace care
