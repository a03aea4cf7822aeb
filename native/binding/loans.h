// Native memory that JavaScript sees as an ArrayBuffer. A reference to the buffer does not keep
// that memory: when a worker ends, Node finalises such buffers before it runs any cleanup hook, so
// before a job can be told to stop. Every job therefore takes a share in the loans that it reads.
#pragma once

#include <napi.h>

#include <memory>
#include <optional>

namespace care::binding {

// Keeps memory alive.
using Share = std::shared_ptr<const void>;

// Node 20 makes a Buffer of every loan, and has none longer than this.
constexpr std::size_t kLargestLoan = 0xffffffff;

// An ArrayBuffer over memory that `owner` holds, which V8 counts as external memory. Nothing where
// the host, such as Electron, takes no outside memory, or above kLargestLoan.
std::optional<Napi::ArrayBuffer> lend(Napi::Env env, void* start, std::size_t bytes, Share owner);

// Empty if no loan begins at `start`.
Share shareOfLoan(const void* start);

}  // namespace care::binding
