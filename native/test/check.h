// The little that the core's tests need from a framework.
#pragma once

#include <cmath>
#include <cstring>
#include <string>

#include "core/runtime/error.h"

namespace care::test {

struct Registration {
  Registration(const char* name, void (*body)());
};

// Counts the check and, if it fails, ends the test. For the main thread only.
void check(bool holds, const char* what, const char* file, int line);

inline bool near(double actual, double expected, double tolerance) {
  return std::fabs(actual - expected) <= tolerance * std::fmax(1.0, std::fabs(expected));
}

template <class Actual, class Expected>
bool allNear(const Actual& actual, const Expected& expected, double tolerance) {
  bool holds = actual.size() == expected.size();
  for (std::size_t k = 0; holds && k < actual.size(); ++k) {
    holds = near(actual[k], expected[k], tolerance);
  }
  return holds;
}

template <class Left, class Right>
bool sameBits(const Left& left, const Right& right) {
  static_assert(sizeof(left[0]) == sizeof(right[0]));
  return left.size() == right.size() &&
         (left.empty() ||
          std::memcmp(left.data(), right.data(), left.size() * sizeof(left[0])) == 0);
}

// The code of the Error that `body` throws, or "" if it returns.
template <class Body>
std::string errorCode(const Body& body) {
  try {
    body();
  } catch (const Error& error) {
    return error.code();
  }
  return "";
}

}  // namespace care::test

#define TEST(name)                                                    \
  void name();                                                        \
  const ::care::test::Registration name##Registration(#name, (name)); \
  void name()

#define CHECK(...) ::care::test::check((__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)
