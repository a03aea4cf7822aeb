#include "core/simd/kernels.h"

#include "check.h"
#include "core/infer/sampler.h"
#include "fixture.h"

namespace care::test {
namespace {

using Floats = Buffer<float>;

constexpr std::size_t kItems = 150;
constexpr double kSingle = 2e-5;

// Checks that every path gives the baseline's bits, and returns those.
template <class Run>
auto onEveryPath(const Run& run) {
  auto baseline = run(*availableKernels().back());
  for (const Kernels* path : availableKernels()) CHECK(sameBits(run(*path), baseline));
  return baseline;
}

Floats randomRows(std::uint32_t seed, std::size_t count) {
  const Vector values = Random(seed).vector(count * kLanes);
  return {values.begin(), values.end()};
}

struct RandomEdges {
  std::vector<Index> first, second;
  Vector weight;

  RandomEdges() {
    Random random(4);
    for (Index item = 0; item < kItems; ++item) {
      for (Index degree = random.below(5); degree > 0; --degree) {
        first.push_back(item);
        second.push_back((item + 1 + random.below(kItems - 1)) % kItems);
        weight.push_back(random.uniform());
      }
    }
  }

  EdgeRun run() const { return {first.data(), second.data(), weight.data(), first.size()}; }

  // For each edge and column: adds weight·flow(edge, column) at one end, subtracts it at the other.
  template <class Flow>
  void addFlows(double* y, std::size_t width, std::size_t stride, const Flow& flow) const {
    for (std::size_t edge = 0; edge < first.size(); ++edge) {
      for (std::size_t k = 0; k < width; ++k) {
        y[first[edge] * stride + k] += weight[edge] * flow(edge, k);
        y[second[edge] * stride + k] -= weight[edge] * flow(edge, k);
      }
    }
  }
};

TEST_CASE("only whole numbers in range pass") {
  const Vector values{0,  -0.0,   0.5,    1,      8388607.5, 8388608,  0.25,      -0.5,
                      -1, 1e-300, 0x1p31, 0x1p52, 1e300,     INFINITY, -INFINITY, NAN};
  Buffer<Index> expected{0, 0, 1, 2, 16777215};
  expected.resize(values.size(), kNone);
  CHECK(expected == onEveryPath([&](const Kernels& path) {
          Buffer<Index> out(values.size());
          path.wholeNumbers(values.data(), values.size(), 2, out.data());
          return out;
        }));
}

TEST_CASE("logistic kernel matches libm") {
  constexpr std::size_t kCount = 64 * kDoubleGroup;
  Random random(5);
  Vector margin = random.vector(kCount, 30), total(kCount), wins(kCount);
  const Vector extremes{0, -0.0, 1e-300, -1e-9, 36, -37, 500, -500, 745, -800, 1e4, -1e4};
  std::copy(extremes.begin(), extremes.end(), margin.begin());
  for (std::size_t k = 0; k < kCount; ++k) {
    total[k] = random.below(5);
    wins[k] = total[k] * random.below(3) / 2;
  }
  const Vector found = onEveryPath([&](const Kernels& path) {
    Vector out(2 * kCount + 1);
    out.back() =
        path.logistic(margin.data(), total.data(), wins.data(), kCount, &out[0], &out[kCount]);
    return out;
  });
  double loss = 0;
  for (std::size_t k = 0; k < kCount; ++k) {
    const double t = margin[k], p = chance(t), q = chance(-t), lost = total[k] - wins[k];
    // Relative to the terms, so that tiny tails count.
    CHECK(std::fabs(found[k] - (lost * p - wins[k] * q)) <=
          1e-13 * (lost * p + wins[k] * q) + 1e-250);
    CHECK(std::fabs(found[kCount + k] - total[k] * p * q) <= 1e-13 * total[k] * p * q + 1e-250);
    loss += total[k] * (std::max(t, 0.0) + std::log1p(std::exp(-std::fabs(t)))) - wins[k] * t;
  }
  CHECK(near(found.back(), loss, 1e-13));
}

TEST_CASE("laplacian kernels match loops") {
  const RandomEdges edges;
  for (const std::size_t width : {4, 8, 12, 16}) {
    const std::size_t stride = 2 * width;
    const Vector start = Random(6).vector(kItems * stride);
    Vector expected = start;
    edges.addFlows(expected.data() + width, width, stride, [&](std::size_t e, std::size_t k) {
      return start[edges.first[e] * stride + k] - start[edges.second[e] * stride + k];
    });
    const auto panel = onEveryPath([&](const Kernels& path) {
      Buffer<double> out(start.begin(), start.end());
      path.laplacianPanel(edges.run(), width, out.data());
      return out;
    });
    CHECK(allNear(panel, expected, 1e-13));
  }

  const Floats x = randomRows(7, kItems);
  Vector expected(x.begin(), x.end());
  edges.addFlows(expected.data(), kLanes, kLanes, [&](std::size_t e, std::size_t k) {
    return x[edges.first[e] * kLanes + k] - x[edges.second[e] * kLanes + k];
  });
  const Floats y = onEveryPath([&](const Kernels& path) {
    Floats out = x;
    path.laplacianRows(edges.run(), x.data(), out.data());
    return out;
  });
  CHECK(allNear(y, expected, kSingle));
}

TEST_CASE("edge draws are weighted normals") {
  const RandomEdges edges;
  const std::size_t count = edges.first.size();
  const Floats normals = onEveryPath([&](const Kernels& path) {
    NormalStream stream = streamFor(1, 0);
    Floats out(count * kLanes);
    // In two calls, so that the stream must carry on.
    path.normals(stream, 3, out.data());
    path.normals(stream, count - 3, &out[3 * kLanes]);
    return out;
  });
  Vector expected((kItems + count) * kLanes);
  edges.addFlows(expected.data(), kLanes, kLanes,
                 [&](std::size_t e, std::size_t k) { return normals[e * kLanes + k]; });
  for (const bool keepFlows : {false, true}) {
    for (std::size_t k = 0; keepFlows && k < normals.size(); ++k) {
      expected[kItems * kLanes + k] = edges.weight[k / kLanes] * normals[k];
    }
    const Floats drawn = onEveryPath([&](const Kernels& path) {
      NormalStream stream = streamFor(1, 0);
      Floats out(expected.size(), 0.0F);
      path.drawEdges(stream, edges.run(), out.data(), keepFlows ? &out[kItems * kLanes] : nullptr);
      return out;
    });
    CHECK(allNear(drawn, expected, kSingle));
  }
}

TEST_CASE("row products match loops") {
  constexpr std::size_t kColumns = 5;
  const Vector matrix = Random(8).vector(kItems * kColumns);
  const Floats rows = randomRows(9, kItems);
  const std::vector<Index> index{7, 0, 149, 7};
  Vector projected(kColumns * kLanes, 1), expanded(rows.begin(), rows.end()), spread = expanded;
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    for (std::size_t at = 0; at < matrix.size(); ++at) {
      const std::size_t item = at / kColumns * kLanes + lane,
                        column = at % kColumns * kLanes + lane;
      projected[column] += matrix[at] * rows[item];
      expanded[item] += matrix[at] * rows[column];
    }
    for (std::size_t k = 0; k < index.size(); ++k)
      spread[index[k] * kLanes + lane] += matrix[k] * rows[lane];
  }
  const auto project = [&](const Kernels& path) {
    Vector out(kColumns * kLanes, 1);
    path.project(matrix.data(), kItems, kColumns, rows.data(), out.data());
    return out;
  };
  const auto expand = [&](const Kernels& path) {
    Floats out = rows;
    path.expand(matrix.data(), kItems, kColumns, rows.data(), out.data());
    return out;
  };
  const auto spreadRow = [&](const Kernels& path) {
    Floats out = rows;
    const Index offsets[] = {0, static_cast<Index>(index.size())};
    path.sparseRows.addTransposed({offsets, index.data(), matrix.data(), 1}, rows.data(),
                                  out.data());
    return out;
  };
  CHECK(allNear(onEveryPath(project), projected, kSingle));
  CHECK(allNear(onEveryPath(expand), expanded, kSingle));
  CHECK(allNear(onEveryPath(spreadRow), spread, kSingle));
}

TEST_CASE("maximum kernels match loops") {
  constexpr std::size_t kCount = 5;
  constexpr float kSoFar = 0.25F;
  const Floats rows = randomRows(10, kItems), precision{1, 0, 0.5F, 2, 0.75F};
  const std::vector<Index> among{3, 99, 1, 20, 149};
  Floats variances = randomRows(11, kCount + 1);
  for (float& variance : variances) variance += 1.5F;
  Vector above(kLanes, kSoFar), either = above, front = above;
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    for (std::size_t k = 0; k < kCount; ++k) {
      const double ratio = precision[k] * (rows[among[k] * kLanes + lane] - rows[lane]);
      above[lane] = std::max(above[lane], ratio);
      either[lane] = std::max(either[lane], std::fabs(ratio));
      const std::size_t at = (k + 1) * kLanes + lane;
      const double gap = std::max(0.0F, rows[at] + rows[lane]);
      front[lane] = std::max(front[lane], gap * gap / (variances[at] + variances[lane]));
    }
  }
  for (const bool twoSided : {false, true}) {
    const Floats best = onEveryPath([&](const Kernels& path) {
      Floats out(kLanes, kSoFar);
      path.scaledMaximum(rows.data(), rows.data(), among.data(), precision.data(), kCount, twoSided,
                         out.data());
      return out;
    });
    CHECK(allNear(best, twoSided ? either : above, kSingle));
  }
  const Floats best = onEveryPath([&](const Kernels& path) {
    Floats out(kLanes, kSoFar);
    path.frontMaximum(rows.data(), variances.data(), &rows[kLanes], &variances[kLanes], kCount,
                      out.data());
    return out;
  });
  CHECK(allNear(best, front, kSingle));
}

TEST_CASE("the largest values kept are those that a sort puts first") {
  constexpr std::size_t kCount = 21, kKeep = 5;
  Floats rows(2 * kCount * kLanes);
  NormalStream stream = streamFor(1, 0);
  kernels().normals(stream, 2 * kCount, rows.data());
  for (const float sign : {1.0F, -1.0F}) {
    const Floats kept = onEveryPath([&](const Kernels& path) {
      Floats out(kKeep * kLanes, -INFINITY);
      path.keepLargest(rows.data(), kCount, sign, kKeep, out.data());
      path.keepLargest(&rows[kCount * kLanes], kCount, sign, kKeep, out.data());
      return out;
    });
    Floats expected(kept.size());
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      Floats sorted;
      for (std::size_t k = 0; k < 2 * kCount; ++k) sorted.push_back(sign * rows[k * kLanes + lane]);
      std::sort(sorted.rbegin(), sorted.rend());
      for (std::size_t k = 0; k < kKeep; ++k) expected[k * kLanes + lane] = sorted[k];
    }
    CHECK(kept == expected);
  }
}

}  // namespace
}  // namespace care::test
