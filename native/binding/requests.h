// JavaScript requests, as lib/engine/api types them, to the core's.
#pragma once

#include "binding/reader.h"
#include "core/api/fit.h"
#include "core/api/inference.h"
#include "core/api/records.h"

namespace care::binding {

Rows readRows(const Reader& in);
Graph readGraph(const Reader& in);
RelabelRequest readRelabel(const Reader& in);
ProfileRequest readProfile(const Reader& in);
OneWayRequest readOneWay(const Reader& in);
TimelineRequest readTimeline(const Reader& in);
FitRequest readFit(const Reader& in);
FirthRequest readFirth(const Reader& in);
PooledRequest readPooled(const Reader& in);
StationaryRequest readStationary(const Reader& in);
MixtureRequest readMixtureRequest(const Reader& in);
AssembleRequest readAssemble(const Reader& in);
System readSystem(const Reader& in);
ScaleRequest readScale(const Reader& in);
SolveRequest readSolve(const Reader& in);
BootstrapRequest readBootstrap(const Reader& in);
RankCountRequest readRankCount(const Reader& in);

}  // namespace care::binding
