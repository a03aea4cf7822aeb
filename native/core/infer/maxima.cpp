// The largest scaled differences in a block of draws.
//
// With σ²_mk = v_m + v_k, an item can give a maximum only if its noise exceeds that of every item
// of smaller variance. Those form a front of about ln n items.
#include <limits>

#include "core/infer/contrasts.h"

namespace care {
namespace {

bool hasSameLists(const Contrasts& contrasts) {
  return std::equal(contrasts.asked.begin(), contrasts.asked.end(), contrasts.among.begin(),
                    contrasts.among.end());
}

// Items with their variances, smallest first.
struct Ladder {
  Buffer<Index> items;
  Buffer<float> variances;
  GroupedItems groups;

  Ladder(const Job& job, const Contrasts& contrasts, Span<Index> list)
      : groups(job, contrasts, list) {
    for (const Index position : groups.order) {
      items.push_back(list[position]);
      variances.push_back(std::max(static_cast<float>(contrasts.variance[items.back()]),
                                   std::numeric_limits<float>::min()));
    }
  }
};

// Each lane's record values, as rows. A lane with fewer records is padded so as never to win.
class Frontier {
 public:
  void clear() {
    values_.clear();
    variances_.clear();
    lengths_.fill(0);
    records_.fill(kLowest);
  }

  void offer(const float* noise, float sign, float variance) {
    int beaten = 0;
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      beaten |= static_cast<int>(sign * noise[lane] > records_[lane]);
    }
    for (std::size_t lane = 0; beaten != 0 && lane < kLanes; ++lane) {
      if (!(sign * noise[lane] > records_[lane])) continue;
      const std::size_t at = lengths_[lane]++ * kLanes + lane;
      if (at >= values_.size()) {
        values_.resize(values_.size() + kLanes, kLowest);
        variances_.resize(values_.size(), 1);
      }
      records_[lane] = sign * noise[lane];
      values_[at] = records_[lane];
      variances_[at] = variance;
    }
  }

  // Raises `best` to the squared maximum of (record + value)/σ.
  void raise(const float* value, const float* variance, Row& best) const {
    kernels().frontMaximum(value, variance, values_.data(), variances_.data(),
                           values_.size() / kLanes, best.data());
  }

  void raise(const Frontier& other, Row& best) const {
    for (std::size_t at = 0; at < other.values_.size(); at += kLanes) {
      raise(&other.values_[at], &other.variances_[at], best);
    }
  }

 private:
  static constexpr float kLowest = -1e37F;

  Buffer<float> values_, variances_;
  std::array<std::size_t, kLanes> lengths_{};
  Row records_{};
};

// The frontiers of ξ and of −ξ.
struct Frontiers {
  Frontier high, low;

  void find(const Job& job, const Ladder& ladder, std::size_t group, const float* noise) {
    constexpr std::size_t kLookAhead = 16;
    high.clear();
    low.clear();
    const std::size_t end = ladder.groups.offsets[group + 1];
    for (std::size_t k = ladder.groups.offsets[group]; k < end; ++k) {
      job.checkCancelledAt(k);
      const float* ahead = noise + ladder.items[std::min(k + kLookAhead, end - 1)] * kLanes;
      __builtin_prefetch(ahead);
      __builtin_prefetch(ahead + kLanes / 2);
      high.offer(noise + ladder.items[k] * kLanes, 1, ladder.variances[k]);
      low.offer(noise + ladder.items[k] * kLanes, -1, ladder.variances[k]);
    }
  }
};

Row squareRoots(Row row) {
  for (float& value : row) value = std::sqrt(value);
  return row;
}

class SeparableMaxima final : public Maxima {
 public:
  SeparableMaxima(const Job& job, const Contrasts& contrasts, bool twoSided)
      : among_(job, contrasts, contrasts.among),
        sameLists_(hasSameLists(contrasts)),
        asked_(sameLists_ ? among_ : Ladder(job, contrasts, contrasts.asked)),
        twoSided_(twoSided) {}

  Row overall(const Job& job, const float* noise) const override {
    Row best{};
    Frontiers among, separate;
    const Frontiers& asked = sameLists_ ? among : separate;
    for (std::size_t group = 0; group < asked_.groups.groupCount(); ++group) {
      if (asked_.groups.of(group).empty()) continue;
      among.find(job, among_, group, noise);
      if (!sameLists_) separate.find(job, asked_, group, noise);
      among.high.raise(asked.low, best);
      if (twoSided_) among.low.raise(asked.high, best);
    }
    return squareRoots(best);
  }

  void perItem(const Job& job, const float* noise, const Receiver& receive) const override {
    Frontiers among;
    const GroupedItems& groups = asked_.groups;
    for (std::size_t group = 0; group < groups.groupCount(); ++group) {
      if (groups.of(group).empty()) continue;
      among.find(job, among_, group, noise);
      for (std::size_t k = groups.offsets[group]; k < groups.offsets[group + 1]; ++k) {
        job.checkCancelled();
        const float* own = noise + asked_.items[k] * kLanes;
        Row negated, variance, best{};
        for (std::size_t lane = 0; lane < kLanes; ++lane) negated[lane] = -own[lane];
        variance.fill(asked_.variances[k]);
        among.high.raise(negated.data(), variance.data(), best);
        if (twoSided_) among.low.raise(own, variance.data(), best);
        receive(groups.order[k], squareRoots(best));
      }
    }
  }

 private:
  Ladder among_;
  bool sameLists_;
  Ladder asked_;
  bool twoSided_;
};

// With u = ξ/√v, |ξ_m − ξ_k| ≤ √(u_m² + u_k²)·√(v_m + v_k). So among all pairs of one list, the
// maximum has an item of large |u| at one end, and only those items' rows need a visit.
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

std::unique_ptr<Maxima> maximaOf(const Job& job, const Contrasts& contrasts, bool twoSided) {
  if (contrasts.precision)
    return std::make_unique<ExactMaxima>(contrasts, *contrasts.precision, twoSided);
  return std::make_unique<SeparableMaxima>(job, contrasts, twoSided);
}

}  // namespace care
