// Prepared systems as JavaScript holds them from one job to the next.
#pragma once

#include "binding/loans.h"
#include "core/api/inference.h"

namespace care::binding {

struct Handle {
  Prepared system;
  // About what the system may grow to, so that the collector knows what a handle is worth.
  std::int64_t bytes = 0;
};

Napi::Value toValue(Napi::Env env, Handle& handle);

// Null for any other value.
Handle* handleOf(const Napi::Value& value);

// Frees the system once the jobs that use it have ended.
void release(Napi::Env env, Handle& handle);

}  // namespace care::binding
