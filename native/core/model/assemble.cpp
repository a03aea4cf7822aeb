#include "core/model/assemble.h"

#include "core/model/hessian.h"

namespace care {
namespace {

constexpr std::size_t kMaxSubset = std::size_t{1} << 15;

void assembleRecords(const Job& job, const Graph& graph, Buffer<double> weights,
                     MatrixView directions, Span<Index> slotOf, Assembly& result) {
  Hessian hessian;
  hessian.weights = std::move(weights);
  completeHessian(job, graph, directions, hessian);
  result.border = std::move(hessian.border);
  result.corner = std::move(hessian.corner);
  if (result.submatrix.rows == 0) return;
  sweep(job, graph.tiles, [&](std::size_t begin, std::size_t end, std::size_t) {
    for (std::size_t record = begin; record < end; ++record) {
      const Index i = slotOf[graph.first[record]], j = slotOf[graph.second[record]];
      if (i == kNone || j == kNone) continue;
      result.submatrix.row(i)[j] -= hessian.weights[record];
      result.submatrix.row(j)[i] -= hessian.weights[record];
    }
  });
}

void assembleColumns(const Job& job, const Graph& graph, const SparseColumns& columns,
                     MatrixView directions, Span<Index> slotOf, Assembly& result) {
  const std::size_t n = graph.itemCount, k = directions.columns, b = k + graph.contextCount;
  result.border = Matrix(n, b);
  result.corner = Matrix(b, b);
  Buffer<double> projection;
  std::vector<std::pair<Index, double>> inSubset;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    job.checkCancelled();
    const std::size_t begin = columns.offsets[column], end = columns.offsets[column + 1];
    projection.assign(b, 0);
    inSubset.clear();
    for (std::size_t at = begin; at < end; ++at) {
      const Index index = columns.index[at];
      if (index >= n) {
        projection[k + index - n] = columns.value[at];
        continue;
      }
      addScaled(projection.data(), columns.value[at], directions.row(index), k);
      if (slotOf[index] != kNone) inSubset.emplace_back(slotOf[index], columns.value[at]);
    }
    for (std::size_t at = begin; at < end; ++at) {
      if (columns.index[at] >= n) continue;
      addScaled(result.border.row(columns.index[at]), columns.value[at], projection.data(), b);
    }
    for (std::size_t i = 0; i < b; ++i) {
      addScaled(result.corner.row(i), projection[i], projection.data(), b);
    }
    for (const auto& [i, left] : inSubset) {
      for (const auto& [j, right] : inSubset) result.submatrix.row(i)[j] += left * right;
    }
  }
}

}  // namespace

Assembly assemble(const Job& job, const AssembleRequest& request) {
  const Graph graph = checkedGraph(job, request.graph);
  const Span<Index> subset = request.subset;
  require(request.directions.rows == graph.itemCount, "directions needs a row for each item");
  require(subset.size() <= kMaxSubset && allBelow(subset, graph.itemCount),
          "the subset is too large or out of range");
  Buffer<Index> slotOf(graph.itemCount, kNone);
  for (Index slot = 0; slot < subset.size(); ++slot) slotOf[subset[slot]] = slot;

  FormTerms terms = termsOf(job, graph, request.form);
  Assembly result;
  result.loss = terms.evaluation.loss;
  result.tieVariance = totalsOf(job, graph).tieVariance;
  result.gradient = std::move(terms.evaluation.gradient);
  result.gradient.resize(graph.itemCount);
  result.diagonal = std::move(terms.evaluation.diagonal);
  result.submatrix = Matrix(subset.size(), subset.size());
  if (request.form.kind == FormKind::kClustered) {
    assembleColumns(job, graph, terms.columns, request.directions, slotOf, result);
  } else {
    assembleRecords(job, graph, std::move(terms.weights), request.directions, slotOf, result);
  }
  for (std::size_t slot = 0; slot < subset.size(); ++slot) {
    result.submatrix.row(slot)[slot] = result.diagonal[subset[slot]];
  }
  return result;
}

}  // namespace care
