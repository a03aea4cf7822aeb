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

// Tells our externals from other addons'. Any two numbers do.
inline constexpr napi_type_tag kTag = {0x6361726572616e6b, 0x7072657061726564};

// Frees the system once the jobs that use it have ended.
inline void release(Napi::Env env, Handle& handle) {
  std::int64_t total = 0;
  napi_adjust_external_memory(env, -handle.bytes, &total);
  handle = {};
}

inline Napi::Value toValue(Napi::Env env, Handle& handle) {
  const auto finalise = [](Napi::Env owner, Handle* held) {
    release(owner, *held);
    delete held;
  };
  const auto external = Napi::External<Handle>::New(env, new Handle(handle), finalise);
  Napi::MemoryManagement::AdjustExternalMemory(env, handle.bytes);
  external.TypeTag(&kTag);
  handle = {};
  return external;
}

// Null for any other value.
inline Handle* handleOf(const Napi::Value& value) {
  if (!value.IsExternal()) return nullptr;
  const auto external = value.As<Napi::External<Handle>>();
  return external.CheckTypeTag(&kTag) ? external.Data() : nullptr;
}

}  // namespace care::binding
