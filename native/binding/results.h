// The core's results to JavaScript values, as lib/engine/engine.ts types them. Each conversion
// takes the result's buffers.
#pragma once

#include <napi.h>

#include "core/api/records.h"
#include "core/infer/bootstrap.h"
#include "core/infer/rank_counts.h"
#include "core/linalg/inverse.h"
#include "core/model/assemble.h"
#include "core/optimise/firth.h"
#include "core/optimise/fit.h"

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
Napi::Value toValue(Napi::Env env, Profile& profile);
Napi::Value toValue(Napi::Env env, OneWayItems& oneWay);
Napi::Value toValue(Napi::Env env, Timeline& timeline);
Napi::Value toValue(Napi::Env env, std::vector<FitStep>& steps);
Napi::Value toValue(Napi::Env env, FirthFit& fit);
Napi::Value toValue(Napi::Env env, Assembly& assembly);
Napi::Value toValue(Napi::Env env, Solution& solution);
Napi::Value toValue(Napi::Env env, Bootstrap& bootstrap);
Napi::Value toValue(Napi::Env env, RankCounts& counts);
Napi::Value toValue(Napi::Env env, Matrix& matrix);
Napi::Value toValue(Napi::Env env, Inverse& inverse);

}  // namespace care::binding
