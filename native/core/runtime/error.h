// Coded errors, and the check of a request.
#pragma once

#include <stdexcept>
#include <string>

namespace care {

// A failure that the caller can act on. `code` is a string literal.
class Error : public std::runtime_error {
 public:
  Error(const char* code, const std::string& message) : std::runtime_error(message), code_(code) {}
  const char* code() const { return code_; }

 private:
  const char* code_;
};

// Every entry point checks its request with this before it indexes anything.
inline void require(bool holds, const char* what) {
  if (!holds) throw Error("INVALID_REQUEST", std::string("Invalid engine request: ") + what + ".");
}

}  // namespace care
