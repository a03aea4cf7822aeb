// Native memory that JavaScript sees as an ArrayBuffer. A reference to the buffer does not keep
// that memory: when a worker ends, Node finalises such buffers before it runs any cleanup hook, so
// before a job can be told to stop. Every job therefore takes a share in the loans that it reads.
#pragma once

#include <napi.h>

#include <memory>

#include "core/runtime/memory.h"

namespace care::binding {

// Keeps memory alive.
using Share = std::shared_ptr<const void>;

// What keeps one array's memory: the reference if it is V8's, the share if it is ours.
struct Pin {
  Napi::Reference<Napi::Value> reference;
  Share loan;
};
using Pins = std::vector<Pin>;

// An ArrayBuffer over memory that `owner` holds, which V8 counts as external memory. It is a copy
// where the host, such as Electron, takes no outside memory, and for the smallest and the largest.
Napi::ArrayBuffer handOver(Napi::Env env, void* start, std::size_t bytes, const Share& owner);

template <class T>
Napi::ArrayBuffer handOver(Napi::Env env, Buffer<T>&& values) {
  const auto owner = std::make_shared<Buffer<T>>(std::move(values));
  return handOver(env, owner->data(), owner->size() * sizeof(T), owner);
}

// Empty if no loan begins at `start`.
Share shareOfLoan(const void* start);

}  // namespace care::binding
