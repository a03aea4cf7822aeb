#pragma once

#include <functional>
#include <string>

#include "binding/loans.h"
#include "core/runtime/job.h"

namespace care::binding {

// Makes the result's JavaScript value, on the JavaScript thread.
using Delivery = std::function<Napi::Value(Napi::Env)>;
// Runs on a pool thread, and touches nothing of Node.
using Work = std::function<Delivery(Job&)>;

// Reads the request of one of the Engine's methods.
Work workFor(const std::string& operation, Napi::Value request, Pins& pins, const Job& job);

}  // namespace care::binding
