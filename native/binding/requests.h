// JavaScript requests, as lib/engine/engine.ts types them, to the core's.
#pragma once

#include "binding/reader.h"
#include "core/infer/bootstrap.h"
#include "core/infer/rank_counts.h"
#include "core/model/assemble.h"
#include "core/optimise/firth.h"
#include "core/optimise/fit.h"

namespace care::binding {

Rows readRows(const Reader& in);
Graph readGraph(const Reader& in);
RelabelRequest readRelabel(const Reader& in);
ProfileRequest readProfile(const Reader& in);
OneWayRequest readOneWay(const Reader& in);
TimelineRequest readTimeline(const Reader& in);
FitRequest readFit(const Reader& in);
FirthRequest readFirth(const Reader& in);
AssembleRequest readAssemble(const Reader& in);
SolveRequest readSolve(const Reader& in);
BootstrapRequest readBootstrap(const Reader& in);
RankCountRequest readRankCount(const Reader& in);

}  // namespace care::binding
