// Comparisons for doctest that say, when they fail, where and by how much.
#pragma once

#define DOCTEST_CONFIG_SUPER_FAST_ASSERTS
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "core/runtime/job.h"

namespace care::test {

// True unless it holds a complaint.
struct Verdict {
  doctest::String complaint;

  operator bool() const { return complaint.size() == 0; }
};

inline doctest::String toString(const Verdict& verdict) { return verdict.complaint; }

Verdict mismatch(const char* what, double actual, double expected, std::size_t at = 0);

inline Verdict near(double actual, double expected, double tolerance, std::size_t at = 0) {
  const bool holds =
      std::fabs(actual - expected) <= tolerance * std::fmax(1.0, std::fabs(expected));
  return holds ? Verdict{} : mismatch("value", actual, expected, at);
}

template <class Actual, class Expected, class Compare>
Verdict compareEach(const Actual& actual, const Expected& expected, const Compare& compare) {
  if (actual.size() != expected.size()) {
    return mismatch("length", static_cast<double>(actual.size()),
                    static_cast<double>(expected.size()));
  }
  for (std::size_t k = 0; k < actual.size(); ++k) {
    Verdict verdict = compare(k);
    if (!verdict) return verdict;
  }
  return {};
}

template <class Actual, class Expected>
Verdict allNear(const Actual& actual, const Expected& expected, double tolerance) {
  return compareEach(actual, expected,
                     [&](std::size_t k) { return near(actual[k], expected[k], tolerance, k); });
}

template <class Left, class Right>
Verdict sameBits(const Left& left, const Right& right) {
  static_assert(sizeof(left[0]) == sizeof(right[0]));
  return compareEach(left, right, [&](std::size_t k) {
    const auto* own = reinterpret_cast<const unsigned char*>(&left[k]);
    const auto* other = reinterpret_cast<const unsigned char*>(&right[k]);
    const bool holds = std::equal(own, own + sizeof(left[0]), other);
    return holds ? Verdict{} : mismatch("bits", left[k], right[k], k);
  });
}

// The code of the Error that `body` throws, or "" if it returns.
template <class Body>
doctest::String errorCode(const Body& body) {
  try {
    body();
  } catch (const Error& error) {
    return error.code();
  }
  return "";
}

}  // namespace care::test
