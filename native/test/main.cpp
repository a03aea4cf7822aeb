// Runs every test, or those whose name contains the first argument.
#include <cstdio>
#include <vector>

#include "check.h"
#include "core/linalg/openblas.h"
#include "core/simd/kernels.h"
#include "fixture.h"

namespace care::test {
namespace {

struct Test {
  const char* name;
  void (*body)();
};

std::vector<Test>& tests() {
  static std::vector<Test> all;
  return all;
}

std::size_t checkCount = 0;

bool passes(const Test& test) {
  try {
    test.body();
    return true;
  } catch (const std::exception& error) {
    std::printf("FAILED %s\n  %s\n", test.name, error.what());
    return false;
  }
}

int run(const char* filter) {
  pool::configure(kThreads);
  std::printf("kernels: %s (tested:", kernels().name);
  for (const Kernels* path : availableKernels()) std::printf(" %s", path->name);
  std::printf("); dense products: %s\n", openBlasGemm() != nullptr ? "openblas" : "eigen");
  std::size_t passed = 0, failed = 0;
  for (const Test& test : tests()) {
    if (std::strstr(test.name, filter) != nullptr) ++(passes(test) ? passed : failed);
  }
  std::printf("%zu tests passed, %zu failed, %zu checks\n", passed, failed, checkCount);
  return failed == 0 && passed > 0 ? 0 : 1;
}

}  // namespace

Registration::Registration(const char* name, void (*body)()) { tests().push_back({name, body}); }

void check(bool holds, const char* what, const char* file, int line) {
  ++checkCount;
  if (!holds) throw std::logic_error(std::string(file) + ":" + std::to_string(line) + ": " + what);
}

}  // namespace care::test

int main(int count, char** arguments) { return care::test::run(count > 1 ? arguments[1] : ""); }
