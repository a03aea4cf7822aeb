// How many items are clearly above and below each item asked about.
#include "core/infer/contrasts.h"

namespace care {
namespace {

struct Rival {
  double score, variance;
};

// Rivals of like variance, by score. The margin c·σ varies little within a bucket, so a search
// settles all but a few of them.
struct Bucket {
  const Rival *begin, *end;
  double leastVariance, greatestVariance;

  void count(const Rival& own, double critical, Index& above, Index& below) const {
    const double near = critical * std::sqrt(own.variance + leastVariance);
    const double far = critical * std::sqrt(own.variance + greatestVariance);
    const auto clear = [&](const Rival& rival) {
      const double gap = rival.score - own.score;
      return Index{gap * gap > critical * critical * (own.variance + rival.variance)};
    };
    const Rival* up = std::partition_point(
        begin, end, [&](const Rival& x) { return x.score - own.score <= near; });
    const Rival* down =
        std::partition_point(begin, up, [&](const Rival& x) { return own.score - x.score > near; });
    for (; up < end && up->score - own.score <= far; ++up) above += clear(*up);
    for (; down > begin && own.score - down[-1].score <= far; --down) below += clear(down[-1]);
    above += static_cast<Index>(end - up);
    below += static_cast<Index>(down - begin);
  }
};

// `rivals` come in order of variance.
std::vector<Bucket> sortIntoBuckets(const Job& job, Buffer<Rival>& rivals) {
  const auto size =
      static_cast<std::size_t>(16 * std::sqrt(static_cast<double>(rivals.size()))) + 1;
  std::vector<Bucket> buckets;
  for (std::size_t begin = 0, end = 0; begin < rivals.size(); begin = end) {
    // The sparse tail of the variances gets smaller buckets.
    const double limit = 1.5 * rivals[begin].variance;
    while (end < rivals.size() && end - begin < size && rivals[end].variance <= limit) ++end;
    buckets.push_back(
        {&rivals[begin], rivals.data() + end, rivals[begin].variance, rivals[end - 1].variance});
    job.sort(&rivals[begin], rivals.data() + end,
             [](const Rival& x, const Rival& y) { return x.score < y.score; });
    job.checkCancelled();
  }
  return buckets;
}

}  // namespace

RankCounts countRanks(const Job& job, const RankCountRequest& request) {
  const Contrasts& contrasts = request.contrasts;
  const std::size_t count = contrasts.asked.size();
  checkContrasts(contrasts, request.scores.size());
  require(request.criticalValues.size() == count, "criticalValues has the wrong length");
  require(std::all_of(request.scores.begin(), request.scores.end(),
                      [](double score) { return std::isfinite(score); }),
          "a score is not finite");
  RankCounts counts{Buffer<Index>(count, 0), Buffer<Index>(count, 0)};

  const auto rivalOf = [&](Index item) {
    return Rival{request.scores[item], contrasts.variance[item]};
  };
  const GroupedItems among(job, contrasts, contrasts.among);
  // In order of score, so that one search warms the cache for the next.
  Contrasts byScore = contrasts;
  byScore.variance = request.scores;
  const GroupedItems asked(job, byScore, contrasts.asked);

  Buffer<Rival> rivals;
  for (std::size_t group = 0; group < asked.groupCount(); ++group) {
    const Span<Index> positions = asked.of(group);
    if (positions.empty()) continue;
    rivals.clear();
    for (const Index position : among.of(group))
      rivals.push_back(rivalOf(contrasts.among[position]));
    const std::vector<Bucket> buckets = sortIntoBuckets(job, rivals);
    job.forSlices(positions.size(), 512, [&](auto begin, auto end, auto /*worker*/) {
      for (std::size_t k = begin; k < end; ++k) {
        const Index m = positions[k];
        const Rival own = rivalOf(contrasts.asked[m]);
        Index above = 0, below = 0;
        for (const Bucket& bucket : buckets)
          bucket.count(own, request.criticalValues[m], above, below);
        counts.above[m] = above;
        counts.below[m] = below;
      }
    });
  }
  return counts;
}

}  // namespace care
