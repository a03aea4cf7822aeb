// Runs the tests. It takes doctest's options, such as --test-case="fit*".
#define DOCTEST_CONFIG_IMPLEMENT
#include <cstdio>

#include "check.h"
#include "core/api/algebra.h"
#include "core/simd/kernels.h"
#include "fixture.h"

care::test::Verdict care::test::mismatch(const char* what, double actual, double expected,
                                         std::size_t at) {
  std::array<char, 128> text{};
  std::snprintf(text.data(), text.size(), "%s at %zu: %.17g, not %.17g", what, at, actual,
                expected);
  return {text.data()};
}

int main(int count, char** arguments) {
  care::pool::configure(care::test::kThreads);
  std::printf("kernels: %s (tested:", care::vectorInstructions());
  for (const care::Kernels* path : care::availableKernels()) std::printf(" %s", path->name);
  std::printf("); dense products: %s\n", care::denseLibrary());
  return doctest::Context(count, arguments).run();
}
