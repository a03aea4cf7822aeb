// The largest scaled differences in a block of draws.
//
// With σ²_mk = v_m + v_k, an item can give a maximum only if its noise exceeds that of every item
// of smaller variance. Those form a front of about ln n items.
#include <cmath>
#include <limits>

#include "core/infer/contrasts.h"

namespace care {
namespace {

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

}  // namespace

std::unique_ptr<Maxima> maximaOf(const Job& job, const Contrasts& contrasts, bool twoSided) {
  if (contrasts.precision) return exactMaxima(contrasts, *contrasts.precision, twoSided);
  return std::make_unique<SeparableMaxima>(job, contrasts, twoSided);
}

}  // namespace care
