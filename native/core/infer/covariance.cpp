// Covariances of a fit's errors: the sandwich H⁻¹·W'VW·H⁻¹ of Huber (1967) and White (1982).
#include "core/infer/prepared_system.h"
#include "core/linalg/eigen.h"
#include "core/linalg/product.h"

namespace care {
namespace {

// A difference's variance below this share of its two scores' is rounding: the two items tie.
constexpr double kTied = 1e-10;

// y'·W'VW·y for the solutions y, which are the rows of a matrix.
Matrix gradientCovariance(const Job& job, const PreparedSystem& prepared, MatrixView solutions) {
  const System& system = prepared.system;
  const std::size_t k = solutions.rows, n = prepared.nodeCount(), d = system.covariates.columns;
  const std::size_t q = system.graph.contextCount;
  const Sparse map = system.hierarchy ? system.hierarchy->map : Sparse{n};
  const MatrixView betas = solutions.part(0, prepared.scoreCount(), k, d);
  Matrix directions = multiply(job, system.covariates, transposed(betas));
  for (std::size_t node = 0; node < n; ++node) {
    map.forEachEntry(node, [&](Index column, double value) {
      for (std::size_t j = 0; j < k; ++j)
        directions.row(node)[j] += value * solutions.row(j)[column];
    });
  }
  Matrix withContext(k, k + q);
  mapped(withContext.block().part(0, 0, k, k)).setIdentity();
  mapped(withContext.block().part(0, k, k, q)) =
      mapped(solutions.part(0, solutions.columns - q, k, q));
  Projection projection;
  prepared.withVariance(job, [&](const InformationMatrix& variance, double factor) {
    variance.project(job, directions.view(), projection);
    mapped(projection.corner) *= factor;
  });
  return sandwich(job, withContext.view(), projection.corner.view());
}

// Of y over α on `nodes`, β and γ. A block inverse mixes no nodes, so any few can be had alone.
Matrix blockCovariance(const Job& job, const System& system, const BlockInverse& inverse,
                       Span<Index> nodes) {
  Matrix matrix = InformationMatrix(job, system.graph, system.point, system.variance)
                      .dense(job, nodes, system.covariates);
  const std::size_t f = nodes.size(), b = inverse.corner.rows;
  const Matrix scales = selectRows({inverse.diagonal.data(), inverse.diagonal.size(), 1, 1}, nodes);
  const Block<double> top = matrix.block().part(0, 0, f, f + b);
  const Block<double> left = matrix.block().part(0, 0, f + b, f);
  const Block<double> bottom = matrix.block().part(f, 0, b, f + b);
  const Block<double> right = matrix.block().part(0, f, f + b, b);
  mapped(top).array().colwise() *= mapped(scales.values).array();
  mapped(left).array().rowwise() *= mapped(scales.values).array().transpose();
  mapped(bottom) = mapped(multiply(job, inverse.corner, MatrixView(bottom)));
  mapped(right) = mapped(multiply(job, MatrixView(right), inverse.corner));
  return matrix;
}

// The covariance of two items' noise is that of their α, plus the product of one's row of `left`
// and the other's of `right`.
class ItemCovariance {
 public:
  ItemCovariance(const Estimator& estimator, PreparedSystem::Covariance unknowns, Span<Index> nodes)
      : estimator_(estimator),
        unknowns_(unknowns),
        first_(nodes.size()),
        slotOf_(slotsOf(nodes, estimator.system->scoreCount())) {}

  double ofAlpha(Index a, Index b) const {
    const Span<double> deviations = estimator_.deviations;
    const double own = a == b && !deviations.empty() ? deviations[a] * deviations[a] : 0;
    if (slotOf_[a] == kNone || slotOf_[b] == kNone) return own;
    return own + unknowns_.factor * unknowns_.matrix.row(slotOf_[a])[slotOf_[b]];
  }

  // [P Z E] and [Z P E], where P = Cov(α, β) + ½·Z·Var(β).
  std::pair<Matrix, Matrix> factors(const Job& job, Span<Index> items) const {
    const std::size_t d = estimator_.rows.columns;
    const Matrix z = selectRows(estimator_.rows, items);
    const Matrix e = selectRows(estimator_.independent, items);
    Matrix p(items.size(), d);
    addProduct(job, p.block(), unknowns_.factor / 2, z.view(),
               unknowns_.matrix.part(first_, first_, d, d));
    for (std::size_t k = 0; k < items.size(); ++k) {
      const Index slot = slotOf_[items[k]];
      if (slot != kNone)
        addScaled(p.row(k), unknowns_.factor, unknowns_.matrix.row(slot) + first_, d);
    }
    return {sideBySide({&p, &z, &e}), sideBySide({&z, &p, &e})};
  }

 private:
  static Matrix sideBySide(const std::array<const Matrix*, 3>& parts) {
    Matrix whole(parts[0]->rows, parts[0]->columns + parts[1]->columns + parts[2]->columns);
    std::size_t left = 0;
    for (const Matrix* part : parts) {
      mapped(whole.block().part(0, left, whole.rows, part->columns)) = mapped(*part);
      left += part->columns;
    }
    return whole;
  }

  const Estimator& estimator_;
  PreparedSystem::Covariance unknowns_;
  // Where β begins among the unknowns.
  std::size_t first_;
  Buffer<Index> slotOf_;
};

Scales scalesOf(const Job& job, const ScaleRequest& request, const ItemCovariance& covariance) {
  Scales scales{Buffer<double>(request.group.size(), 0.0), {}};
  const auto factorsOf = [&](Span<Index> items) {
    auto factors = covariance.factors(job, items);
    for (std::size_t k = 0; k < items.size(); ++k) {
      const double rest = dot(factors.first.row(k), factors.second.row(k), factors.first.columns);
      scales.variance[items[k]] = std::max(0.0, covariance.ofAlpha(items[k], items[k]) + rest);
    }
    return factors;
  };
  scales.precision = multiply(job, factorsOf(request.asked).first.view(),
                              transposed(factorsOf(request.among).second.view()));
  job.forEach(
      request.asked.size(), scales.precision.values.size(), [&](std::size_t m, std::size_t) {
        const Index a = request.asked[m];
        double* row = scales.precision.row(m);
        for (std::size_t k = 0; k < request.among.size(); ++k) {
          const Index b = request.among[k];
          const double apart = scales.variance[a] + scales.variance[b];
          const double squared = apart - 2 * (row[k] + covariance.ofAlpha(a, b));
          const bool isOrdered = request.group[a] >= 0 && request.group[a] == request.group[b];
          row[k] = isOrdered && squared > kTied * apart ? 1 / std::sqrt(squared) : 0;
        }
      });
  return scales;
}

}  // namespace

Solution solve(const Job& job, const SolveRequest& request) {
  const PreparedSystem& prepared = *request.system;
  const MatrixView functions = request.functions;
  require(functions.columns == prepared.scoreCount() + prepared.coefficientCount(),
          "a function has the wrong length");
  require(request.tolerance > 0 && request.tolerance < 1, "the tolerance is out of range");
  Solution result{Matrix(functions.rows, functions.columns), {}};
  Conditioning conditioning;
  for (std::size_t row = 0; row < functions.rows && result.stop == Stop::kConverged; ++row) {
    Buffer<double> vector(functions.row(row), functions.row(row + 1));
    result.stop = prepared.solve(job, request, conditioning, vector);
    std::copy(vector.begin(), vector.end(), result.solutions.row(row));
  }
  result.covariance = gradientCovariance(job, prepared, result.solutions.view());
  if (const PriorMatrix* prior = prepared.prior(job)) {
    mapped(result.covariance) += mapped(prior->covarianceOf(job, result.solutions.view()));
  }
  return result;
}

Scales scaleContrasts(const Job& job, const ScaleRequest& request) {
  checkEstimator(request.estimator);
  const PreparedSystem& prepared = *request.estimator.system;
  const System& system = prepared.system;
  const std::size_t n = request.estimator.rows.rows;
  require(request.group.size() == n && allBelow(request.asked, n) && allBelow(request.among, n),
          "an item is out of range");
  require(request.estimator.map.isIdentity() && !request.estimator.centring,
          "the estimator is for draws only");
  if (!system.blockInverse) {
    const Stop stop = prepared.prepareDraws(job, true);
    if (stop != Stop::kConverged) return {{}, {}, stop};
    return scalesOf(job, request, {request.estimator, prepared.denseCovariance(job), system.free});
  }
  Buffer<Index> items = request.among.copy();
  items.insert(items.end(), request.asked.begin(), request.asked.end());
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
  const Matrix unknowns = blockCovariance(job, system, *system.blockInverse, items);
  return scalesOf(job, request, {request.estimator, {unknowns.view(), 1}, items});
}

}  // namespace care
