#include "core/infer/ranker.h"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace care {
namespace {

// With fewer scores than this, clearing the counts takes longer than comparing.
constexpr std::size_t kRadixFrom = 128;

// Increases with the value.
std::uint32_t keyOf(float value) {
  std::uint32_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits ^ ((0 - (bits >> 31)) | 0x80000000U);
}

}  // namespace

void Ranker::rank(float* values) {
  const std::size_t count = entries_.size();
  for (std::size_t m = 0; m < count; ++m) entries_[m] = std::uint64_t{keyOf(values[m])} << 32 | m;
  if (count < kRadixFrom) {
    std::sort(entries_.begin(), entries_.end());
  } else {
    sortByDigits();
  }
  for (std::size_t place = 0; place < count; ++place) {
    values[static_cast<Index>(entries_[place])] =
        static_cast<float>(static_cast<Index>(count - place));
  }
}

void Ranker::sortByDigits() {
  next_ = {};
  for (const std::uint64_t entry : entries_) {
    for (unsigned pass = 0; pass < kPasses; ++pass) ++next_[pass][digitOf(entry, pass)];
  }
  for (unsigned pass = 0; pass < kPasses; ++pass) {
    Places& next = next_[pass];
    std::exclusive_scan(next.begin(), next.end(), next.begin(), Index{0});
    for (const std::uint64_t entry : entries_) spare_[next[digitOf(entry, pass)]++] = entry;
    entries_.swap(spare_);
  }
}

}  // namespace care
