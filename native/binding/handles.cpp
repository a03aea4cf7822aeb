#include "binding/handles.h"

namespace care::binding {
namespace {

// Tells our externals from other addons'. Any two numbers do.
constexpr napi_type_tag kTag = {0x6361726572616e6b, 0x7072657061726564};

}  // namespace

Napi::Value toValue(Napi::Env env, Handle& handle) {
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

Handle* handleOf(const Napi::Value& value) {
  if (!value.IsExternal()) return nullptr;
  const auto external = value.As<Napi::External<Handle>>();
  return external.CheckTypeTag(&kTag) ? external.Data() : nullptr;
}

void release(Napi::Env env, Handle& handle) {
  std::int64_t total = 0;
  napi_adjust_external_memory(env, -handle.bytes, &total);
  handle = {};
}

}  // namespace care::binding
