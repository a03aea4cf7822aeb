#include "binding/loans.h"

#include <cstdint>
#include <mutex>
#include <unordered_map>
#include <utility>

namespace care::binding {
namespace {

// The open loans of every JavaScript thread. Addresses are used again, so each has a serial number.
class Ledger {
 public:
  std::uintptr_t open(const void* start, Share owner) {
    const std::lock_guard lock(mutex_);
    loans_.emplace(start, Loan{++lastSerial_, std::move(owner)});
    return lastSerial_;
  }

  // Does nothing the second time.
  void close(const void* start, std::uintptr_t serial) {
    Share freedAfterUnlocking;
    const std::lock_guard lock(mutex_);
    const auto found = loans_.find(start);
    if (found == loans_.end() || found->second.serial != serial) return;
    freedAfterUnlocking = std::move(found->second.owner);
    loans_.erase(found);
  }

  Share share(const void* start) {
    const std::lock_guard lock(mutex_);
    const auto found = loans_.find(start);
    return found == loans_.end() ? nullptr : found->second.owner;
  }

 private:
  struct Loan {
    std::uintptr_t serial;
    Share owner;
  };

  std::mutex mutex_;
  std::unordered_map<const void*, Loan> loans_;
  std::uintptr_t lastSerial_ = 0;
};

// Never destroyed, since a worker may still be ending when the process exits.
Ledger& ledger() {
  static auto* const instance = new Ledger();
  return *instance;
}

void finalise(napi_env /*env*/, void* start, void* serial) {
  ledger().close(start, reinterpret_cast<std::uintptr_t>(serial));
}

}  // namespace

std::optional<Napi::ArrayBuffer> lend(Napi::Env env, void* start, std::size_t bytes, Share owner) {
  if (bytes > kLargestLoan) return std::nullopt;
  const std::uintptr_t serial = ledger().open(start, std::move(owner));
  // NOLINTNEXTLINE(performance-no-int-to-ptr): Node hands the hint back without reading it.
  void* hint = reinterpret_cast<void*>(serial);
  napi_value buffer = nullptr;
  const napi_status status =
      napi_create_external_arraybuffer(env, start, bytes, finalise, hint, &buffer);
  if (status == napi_ok) return Napi::ArrayBuffer(env, buffer);
  // Depending on where Node failed, the finaliser has run, will run, or never will.
  ledger().close(start, serial);
  if (status == napi_no_external_buffers_allowed) return std::nullopt;
  throw Napi::Error::New(env);
}

Share shareOfLoan(const void* start) { return ledger().share(start); }

}  // namespace care::binding
