// With u = ξ/√v, |ξ_m − ξ_k| ≤ √(u_m² + u_k²)·√(v_m + v_k). So among all pairs of one list, the
// maximum has an item of large |u| at one end, and only those items' rows need a visit.
#include "core/infer/contrasts.h"

namespace care {
namespace {

class ExactMaxima final : public Maxima {
 public:
  ExactMaxima(const Contrasts& contrasts, MatrixView precision, bool twoSided)
      : asked_(contrasts.asked),
        among_(contrasts.among),
        precision_(precision.data, precision.row(precision.rows)),
        twoSided_(twoSided) {
    if (hasSameLists(contrasts)) findBounds(contrasts);
  }

  Row overall(const Job& job, const float* noise) const override {
    Row best{};
    if (bounds_.empty()) {
      for (std::size_t m = 0; m < asked_.size(); ++m) visit(job, noise, m, twoSided_, best);
      return best;
    }
    // reach[m] bounds the squared ratio of each pair in which m has the larger |u|.
    std::vector<Row> reach = centredNoise(noise);
    Row highest{};
    for (std::size_t m = 0; m < reach.size(); ++m) {
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        reach[m][lane] *= reach[m][lane] * bounds_[m];
        highest[lane] = std::max(highest[lane], reach[m][lane]);
      }
    }
    // Each lane's most extreme item goes first, which rules out most of the others. Over all
    // ordered pairs, the one-sided maximum is the two-sided one.
    for (const bool leadersOnly : {true, false}) {
      for (std::size_t m = 0; m < reach.size(); ++m) {
        int needed = 0;
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
          needed |= static_cast<int>(reach[m][lane] > best[lane] * best[lane]) &
                    static_cast<int>(!leadersOnly || reach[m][lane] == highest[lane]);
        }
        if (needed == 0) continue;
        visit(job, noise, m, true, best);
        reach[m].fill(0);
      }
    }
    return best;
  }

  void perItem(const Job& job, const float* noise, const Receiver& receive) const override {
    for (std::size_t m = 0; m < asked_.size(); ++m) {
      Row best{};
      visit(job, noise, m, twoSided_, best);
      receive(m, best);
    }
  }

 private:
  void findBounds(const Contrasts& contrasts) {
    constexpr double kRoundingRoom = 1.001;
    const std::size_t count = asked_.size();
    Buffer<double> variance(count), groupWeight(contrasts.group.size() + 1, 0.0);
    for (std::size_t m = 0; m < count; ++m) {
      // Group −1 becomes 0; its precision is zero throughout.
      groups_.push_back(static_cast<Index>(contrasts.group[asked_[m]] + 1));
      variance[m] = groups_[m] == 0 ? 1 : contrasts.variance[asked_[m]];
      groupWeight[groups_[m]] += 1 / variance[m];
      groupCount_ = std::max<std::size_t>(groupCount_, groups_[m] + 1);
    }
    for (std::size_t m = 0; m < count; ++m) {
      double widest = 0;
      for (std::size_t k = 0; k < count; ++k) {
        const double precision = precision_[m * count + k];
        widest = std::max(widest, precision * precision * (variance[m] + variance[k]));
      }
      bounds_.push_back(
          static_cast<float>(std::min(1e37, kRoundingRoom * 2 * widest / variance[m])));
      shares_.push_back(static_cast<float>(1 / variance[m] / groupWeight[groups_[m]]));
    }
  }

  // Any shift of a group leaves its differences alone; this one makes the bounds tight.
  std::vector<Row> centredNoise(const float* noise) const {
    std::vector<Row> centres(groupCount_, Row{}), centred(asked_.size());
    for (std::size_t m = 0; m < asked_.size(); ++m) {
      std::copy_n(noise + asked_[m] * kLanes, kLanes, centred[m].begin());
      Row& centre = centres[groups_[m]];
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        centre[lane] += shares_[m] * centred[m][lane];
    }
    for (std::size_t m = 0; m < asked_.size(); ++m) {
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        centred[m][lane] -= centres[groups_[m]][lane];
    }
    return centred;
  }

  void visit(const Job& job, const float* noise, std::size_t m, bool twoSided, Row& best) const {
    job.checkCancelled();
    kernels().scaledMaximum(noise + asked_[m] * kLanes, noise, among_.data(),
                            precision_.data() + m * among_.size(), among_.size(), twoSided,
                            best.data());
  }

  Span<Index> asked_, among_;
  Buffer<float> precision_;
  bool twoSided_;
  // By position, and only where the two lists are the same.
  Buffer<float> bounds_, shares_;
  Buffer<Index> groups_;
  std::size_t groupCount_ = 0;
};

}  // namespace

std::unique_ptr<Maxima> exactMaxima(const Contrasts& contrasts, MatrixView precision,
                                    bool twoSided) {
  return std::make_unique<ExactMaxima>(contrasts, precision, twoSided);
}

}  // namespace care
