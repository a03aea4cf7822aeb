// The core's results to JavaScript values, as lib/engine/api types them. Each conversion
// takes the result's buffers.
#pragma once

#include <napi.h>

#include "core/api/algebra.h"
#include "core/api/fit.h"
#include "core/api/inference.h"
#include "core/api/records.h"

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
Napi::Value toValue(Napi::Env env, RankingData& rankings);
Napi::Value toValue(Napi::Env env, Survey& survey);
Napi::Value toValue(Napi::Env env, Profile& profile);
Napi::Value toValue(Napi::Env env, OneWayItems& oneWay);
Napi::Value toValue(Napi::Env env, Timeline& timeline);
Napi::Value toValue(Napi::Env env, std::vector<FitStep>& steps);
Napi::Value toValue(Napi::Env env, Stop& stop);
Napi::Value toValue(Napi::Env env, SolverSummary& summary);
Napi::Value toValue(Napi::Env env, ScoreFit& fit);
Napi::Value toValue(Napi::Env env, PooledFit& fit);
Napi::Value toValue(Napi::Env env, Stationary& stationary);
Napi::Value toValue(Napi::Env env, MixtureFit& fit);
Napi::Value toValue(Napi::Env env, Scales& scales);
Napi::Value toValue(Napi::Env env, Assembly& assembly);
Napi::Value toValue(Napi::Env env, Solution& solution);
Napi::Value toValue(Napi::Env env, Bootstrap& bootstrap);
Napi::Value toValue(Napi::Env env, RankCounts& counts);
Napi::Value toValue(Napi::Env env, Matrix& matrix);
Napi::Value toValue(Napi::Env env, Inverse& inverse);

}  // namespace care::binding
