// The exports that lib/engine/addon.ts describes.
#include "binding/handles.h"
#include "binding/running_job.h"
#include "core/api/algebra.h"

#ifdef _WIN32
#define NOMINMAX
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace care::binding {
namespace {

// Node unloads an addon when the last worker that used it ends, but the pool's threads live on.
void keepLoaded() {
  static const char anchor = 0;
#ifdef _WIN32
  HMODULE self = nullptr;
  GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     &anchor, &self);
#else
  Dl_info self{};
  if (dladdr(&anchor, &self) != 0) dlopen(self.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
#endif
}

std::int64_t integerOf(const Napi::Value& value) {
  require(value.IsNumber(), "an argument is not a number");
  return value.As<Napi::Number>().Int64Value();
}

std::size_t threadsOf(const Napi::Value& value) {
  return static_cast<std::size_t>(std::clamp<std::int64_t>(integerOf(value), 1, 1024));
}

// One for each JavaScript thread that loads it.
class Addon : public Napi::Addon<Addon> {
 public:
  Addon(Napi::Env /*env*/, Napi::Object exports) {
    keepLoaded();
    DefineAddon(exports, {InstanceMethod("configure", &Addon::guarded<&Addon::configure>),
                          InstanceMethod("describe", &Addon::guarded<&Addon::describe>),
                          InstanceMethod("start", &Addon::guarded<&Addon::start>),
                          InstanceMethod("cancel", &Addon::guarded<&Addon::cancel>),
                          InstanceMethod("progress", &Addon::guarded<&Addon::progress>),
                          InstanceMethod("allocate", &Addon::guarded<&Addon::allocate>),
                          InstanceMethod("release", &Addon::guarded<&Addon::release>)});
  }

 private:
  template <Napi::Value (Addon::*kMethod)(const Napi::CallbackInfo&)>
  Napi::Value guarded(const Napi::CallbackInfo& info) {
    try {
      return (this->*kMethod)(info);
    } catch (...) {
      throw errorOf(info.Env(), std::current_exception());
    }
  }

  RunningJob* find(const Napi::Value& id) const {
    const auto found = jobs_->find(integerOf(id));
    return found == jobs_->end() ? nullptr : found->second;
  }

  Napi::Value configure(const Napi::CallbackInfo& info) {
    pool::configure(threadsOf(info[0]));
    return info.Env().Undefined();
  }

  Napi::Value describe(const Napi::CallbackInfo& info) {
    Napi::Object description = Napi::Object::New(info.Env());
    description.Set("simd", vectorInstructions());
    description.Set("dense", denseLibrary());
    return description;
  }

  Napi::Value start(const Napi::CallbackInfo& info) {
    require(info[0].IsString(), "the operation is not a string");
    auto running = std::make_unique<RunningJob>(info.Env(), threadsOf(info[2]));
    Work work = workFor(info[0].As<Napi::String>(), info[1], running->pins, running->job);
    Napi::Object started = Napi::Object::New(info.Env());
    started.Set("id", static_cast<double>(++lastId_));
    started.Set("result", RunningJob::start(std::move(running), std::move(work), jobs_, lastId_));
    return started;
  }

  Napi::Value cancel(const Napi::CallbackInfo& info) {
    if (RunningJob* running = find(info[0])) running->cancel();
    return info.Env().Undefined();
  }

  Napi::Value progress(const Napi::CallbackInfo& info) {
    const RunningJob* running = find(info[0]);
    Napi::Object steps = Napi::Object::New(info.Env());
    steps.Set("done", running == nullptr ? 0 : static_cast<double>(running->job.stepsDone()));
    steps.Set("total", running == nullptr ? 0 : static_cast<double>(running->job.stepsExpected()));
    return steps;
  }

  Napi::Value allocate(const Napi::CallbackInfo& info) {
    const std::int64_t size = integerOf(info[0]);
    require(size >= 0, "a size is out of range");
    return handOver(info.Env(), Buffer<std::uint8_t>(static_cast<std::size_t>(size)));
  }

  Napi::Value release(const Napi::CallbackInfo& info) {
    if (Handle* handle = handleOf(info[0])) binding::release(info.Env(), *handle);
    // A buffer that cannot be detached is left to the garbage collector.
    if (info[0].IsArrayBuffer()) napi_detach_arraybuffer(info.Env(), info[0]);
    return info.Env().Undefined();
  }

  std::shared_ptr<JobTable> jobs_ = std::make_shared<JobTable>();
  std::int64_t lastId_ = 0;
};

}  // namespace
}  // namespace care::binding

using CareRankAddon = care::binding::Addon;
NODE_API_ADDON(CareRankAddon)
