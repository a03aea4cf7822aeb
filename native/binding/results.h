// The core's results to JavaScript values, as lib/engine/engine.ts types them. Each conversion
// takes the result's buffers.
#pragma once

#include <napi.h>

#include "core/assemble.h"
#include "core/bootstrap.h"
#include "core/firth.h"
#include "core/fit.h"
#include "core/inverse.h"
#include "core/rank_counts.h"
#include "core/survey.h"

namespace care::binding {

struct Folded {
  std::optional<GraphData> graph;
  std::size_t selfRows = 0;
  std::size_t invalidRow = 0;
};

// An ArrayBuffer.
Napi::Value toValue(Napi::Env env, Buffer<std::uint8_t>& bytes);
Napi::Value toValue(Napi::Env env, Folded& folded);
Napi::Value toValue(Napi::Env env, GraphData& graph);
Napi::Value toValue(Napi::Env env, Survey& survey);
Napi::Value toValue(Napi::Env env, std::vector<FitStep>& steps);
Napi::Value toValue(Napi::Env env, FirthFit& fit);
Napi::Value toValue(Napi::Env env, Assembly& assembly);
Napi::Value toValue(Napi::Env env, Solution& solution);
Napi::Value toValue(Napi::Env env, Bootstrap& bootstrap);
Napi::Value toValue(Napi::Env env, RankCounts& counts);
Napi::Value toValue(Napi::Env env, Matrix& matrix);
Napi::Value toValue(Napi::Env env, Inverse& inverse);

}  // namespace care::binding
