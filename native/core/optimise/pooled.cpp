// The posterior mode under a normal prior, with each chance drawn toward ½ by the uncertainty of
// its two scores. It also measures what MacKay's (1992) update of the prior's variances needs.
#include "core/linalg/eigen.h"
#include "core/linalg/iterative.h"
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

class PooledSolver final : public Objective {
 public:
  PooledSolver(const Job& job, const Graph& graph, const Hierarchy& hierarchy,
               const PooledRequest& request)
      : job_(job),
        graph_(graph),
        hierarchy_(hierarchy),
        request_(request),
        likelihood_(graph),
        prior_(job, hierarchy) {}

  PooledFit run() {
    fit_.unknowns = request_.start.copy();
    fit_.nodeVariances = request_.startVariances.copy();
    fit_.summary = minimise(job_, graph_, *this, request_.options, fit_.unknowns);
    fit_.parameterVariances = Span(local_.data(), hierarchy_.parameterCount()).copy();
    mapped(fit_.parameterVariances) *= hierarchy_.dispersion;
    if (fit_.summary.stop != Stop::kNotFinite) weighEvidence();
    return std::move(fit_);
  }

  Point pointOf(Span<double> unknowns) override {
    const Sparse& map = hierarchy_.map;
    const Span<double> gamma(unknowns.end() - graph_.contextCount, graph_.contextCount);
    if (map.isIdentity()) return {{unknowns.data(), map.rows}, gamma};
    scores_.resize(map.rows);
    multiplySparse(job_, map, unknowns.data(), scores_.data());
    return {scores_, gamma};
  }

  Linearisation linearise(Span<double> unknowns) override {
    const Point point = pointOf(unknowns);
    likelihood_.moveTo(job_, {point.scores, point.gamma, fit_.nodeVariances});
    if (hessian_) {
      hessian_->update(job_);
    } else {
      hessian_.emplace(job_, likelihood_, prior_);
    }
    updateVariances();

    const std::size_t count = hierarchy_.parameterCount(), n = graph_.itemCount;
    const auto& [loss, slopes, diagonal] = likelihood_.evaluation();
    Buffer<double> gradient(unknowns.size(), 0.0);
    prior_.addProduct(job_, unknowns.data(), unknowns.data() + count, gradient.data(),
                      gradient.data() + count);
    const double energy = mapped(unknowns).dot(mapped(gradient));
    addTransposedRows(hierarchy_.map, 0, n, slopes.data(), gradient.data());
    std::copy_backward(slopes.data() + n, slopes.data() + slopes.size(), gradient.end());
    return {loss + energy / 2, std::move(gradient), *hessian_};
  }

 private:
  // A row of a learnt block.
  struct Dealt {
    Index learnt, row;
  };

  const LocalInverse& localInverse() const { return hessian_->cheapPreconditioner(); }
  const PriorBlock& learntBlock(std::size_t k) const {
    return hierarchy_.blocks[request_.learnt[k]];
  }

  void updateVariances() {
    local_ = localInverse().entries(job_);
    Buffer<double> asked(graph_.itemCount);
    job_.forSlices(asked.size(), kSliceLength, [&](auto begin, auto end, auto /*worker*/) {
      for (std::size_t node = begin; node < end; ++node) {
        const double own = localInverse().pattern().square(hierarchy_.map, node, local_.data());
        asked[node] = hierarchy_.dispersion * own;
      }
    });
    relaxation_.moveToward(fit_.nodeVariances, asked);
  }

  // The rows that the data bear on. Probes are dealt by a row's place among these, so that items
  // never compared change nothing.
  std::vector<Dealt> informedRows() const {
    Buffer<std::uint8_t> isInformed(hierarchy_.parameterCount(), 0);
    for (std::size_t node = 0; node < graph_.itemCount; ++node) {
      if (likelihood_.diagonal()[node] == 0) continue;
      hierarchy_.map.forEachEntry(node,
                                  [&](Index parameter, double) { isInformed[parameter] = 1; });
    }
    std::vector<Dealt> rows;
    for (Index k = 0; k < request_.learnt.size(); ++k) {
      const Sparse& terms = learntBlock(k).terms;
      for (Index row = 0; row < terms.rows; ++row) {
        int informed = 0;
        terms.forEachEntry(row,
                           [&](Index parameter, double) { informed += isInformed[parameter]; });
        if (informed > 0) rows.push_back({k, row});
      }
    }
    return rows;
  }

  // A block's effective count is Σ 1 − precision·r'·H⁻¹·r over its rows. The items' own blocks give
  // most of that, and probes (Hutchinson, 1990) estimate the rest.
  void weighEvidence() {
    for (const Index block : request_.learnt) {
      Buffer<double> values = prior_.valuesOf(job_, block, fit_.unknowns.data());
      fit_.energy.push_back(hierarchy_.blocks[block].precision * mapped(values).squaredNorm());
    }
    fit_.effective.assign(request_.learnt.size(), 0);
    if (request_.learnt.empty()) return;
    const std::vector<Dealt> rows = informedRows();
    for (const auto& [k, row] : rows) {
      const double own = localInverse().pattern().square(learntBlock(k).terms, row, local_.data());
      fit_.effective[k] += 1 - learntBlock(k).precision * own;
    }
    Conditioning conditioning;
    for (std::size_t probe = 0; probe < std::min(request_.probes, rows.size()); ++probe) {
      correctByProbe(rows, probe, conditioning);
    }
  }

  // Each probe takes its own share of the rows, which is exact if there are as many probes as rows.
  void correctByProbe(const std::vector<Dealt>& rows, std::size_t probe,
                      Conditioning& conditioning) {
    const std::size_t size = fit_.unknowns.size(), count = request_.learnt.size();
    std::vector<Buffer<double>> signs(count);
    for (std::size_t k = 0; k < count; ++k) signs[k].assign(learntBlock(k).terms.rows, 0);
    for (std::size_t place = probe; place < rows.size(); place += request_.probes) {
      const auto [k, row] = rows[place];
      const double sign = (hash(0, static_cast<Index>(place)) & 1) != 0 ? 1 : -1;
      signs[k][row] = sign * std::sqrt(learntBlock(k).precision);
    }
    Buffer<double> side(size, 0.0), ownSide(size, 0.0), own(size), rest(size);
    for (std::size_t k = 0; k < count; ++k) {
      prior_.addTransposed(job_, request_.learnt[k], signs[k], side.data());
      addTransposedRows(learntBlock(k).terms, 0, signs[k].size(), signs[k].data(), ownSide.data());
    }
    localInverse().apply(job_, ownSide.data(), own.data());
    hessian_->apply(job_, own.data(), rest.data());
    mapped(rest) = mapped(side) - mapped(rest);
    const Stop stop = solvePosed(job_, *hessian_, conditioning, kProbeTolerance, rest);
    if (stop != Stop::kConverged) fit_.summary.stop = stop;
    mapped(rest) += mapped(own);
    for (std::size_t k = 0; k < count; ++k) {
      Buffer<double> whole = prior_.valuesOf(job_, request_.learnt[k], rest.data());
      Buffer<double> local(whole.size());
      multiplySparse(job_, learntBlock(k).terms, own.data(), local.data());
      fit_.effective[k] -= mapped(signs[k]).dot(mapped(whole) - mapped(local));
    }
  }

  const Job& job_;
  const Graph& graph_;
  const Hierarchy& hierarchy_;
  const PooledRequest& request_;
  InformationMatrix likelihood_;
  const PriorMatrix prior_;
  std::optional<PosteriorHessian> hessian_;
  // The entries of the local inverse, and the nodes' scores where those are not the parameters.
  Buffer<double> local_, scores_;
  Relaxation relaxation_;
  PooledFit fit_;
};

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
  return PooledSolver(job, graph, hierarchy, request).run();
}

}  // namespace care
