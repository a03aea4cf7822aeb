// JavaScript requests, as lib/engine/engine.ts types them, to the core's.
#pragma once

#include "binding/reader.h"
#include "core/assemble.h"
#include "core/bootstrap.h"
#include "core/firth.h"
#include "core/fit.h"
#include "core/rank_counts.h"

namespace care::binding {

Rows readRows(const Reader& in);
Graph readGraph(const Reader& in);
RelabelRequest readRelabel(const Reader& in);
FitRequest readFit(const Reader& in);
FirthRequest readFirth(const Reader& in);
AssembleRequest readAssemble(const Reader& in);
SolveRequest readSolve(const Reader& in);
BootstrapRequest readBootstrap(const Reader& in);
RankCountRequest readRankCount(const Reader& in);

}  // namespace care::binding
