#include "binding/results.h"

#include <cstring>
#include <memory>

#include "binding/loans.h"

namespace care::binding {
namespace {

// Smaller arrays are copied, which is quicker than lending them.
constexpr std::size_t kLendFrom = std::size_t{1} << 16;

// Through the constructor, which throws when memory is short. Node-API's own would end the process.
Napi::ArrayBuffer newLargeBuffer(Napi::Env env, std::size_t bytes) {
  const auto constructor = env.Global().Get("ArrayBuffer").As<Napi::Function>();
  return constructor.New({Napi::Number::New(env, static_cast<double>(bytes))})
      .As<Napi::ArrayBuffer>();
}

template <class T>
Napi::ArrayBuffer bufferOf(Napi::Env env, Buffer<T>& values) {
  const std::size_t bytes = values.size() * sizeof(T);
  const auto owner = std::make_shared<Buffer<T>>(std::move(values));
  if (bytes >= kLendFrom) {
    if (const auto lent = lend(env, owner->data(), bytes, owner)) return *lent;
  }
  Napi::ArrayBuffer copy =
      bytes > kLargestLoan ? newLargeBuffer(env, bytes) : Napi::ArrayBuffer::New(env, bytes);
  if (bytes > 0) std::memcpy(copy.Data(), owner->data(), bytes);
  return copy;
}

class Writer {
 public:
  explicit Writer(Napi::Env env) : object_(Napi::Object::New(env)) {}

  template <class T>
  Writer& set(const char* name, T& value) {
    if constexpr (std::is_same_v<T, bool>) {
      object_.Set(name, value);
    } else if constexpr (std::is_arithmetic_v<T>) {
      object_.Set(name, static_cast<double>(value));
    } else {
      object_.Set(name, toValue(object_.Env(), value));
    }
    return *this;
  }

  template <class T>
  Writer& set(const char* name, Buffer<T>& values) {
    const std::size_t length = values.size();
    object_.Set(name, Napi::TypedArrayOf<T>::New(object_.Env(), length,
                                                 bufferOf(object_.Env(), values), 0));
    return *this;
  }

  Writer& set(const char* name, CountBuffer& counts) {
    return counts.wide.empty() ? set(name, counts.single) : set(name, counts.wide);
  }

  operator Napi::Value() const { return object_; }

 private:
  Napi::Object object_;
};

}  // namespace

Napi::Value toValue(Napi::Env env, Buffer<std::uint8_t>& bytes) { return bufferOf(env, bytes); }

Napi::Value toValue(Napi::Env env, Folded& folded) {
  if (!folded.graph) return Writer(env).set("invalidRow", folded.invalidRow);
  return Writer(env).set("graph", *folded.graph).set("selfRows", folded.selfRows);
}

Napi::Value toValue(Napi::Env env, GraphData& graph) {
  Writer out(env);
  out.set("itemCount", graph.shape.itemCount).set("first", graph.first).set("second", graph.second);
  out.set("total", graph.total).set("wins", graph.wins).set("squares", graph.squares);
  out.set("clusterCount", graph.shape.clusterCount).set("contextCount", graph.shape.contextCount);
  if (graph.shape.weighted) out.set("weight", graph.weight);
  if (graph.shape.clusterCount > 0) out.set("cluster", graph.cluster);
  if (graph.shape.timed) out.set("time", graph.time);
  if (graph.shape.contextCount > 0) out.set("context", graph.context);
  if (!graph.rankings.count.empty()) out.set("rankings", graph.rankings);
  return out;
}

Napi::Value toValue(Napi::Env env, RankingData& rankings) {
  Writer out(env);
  out.set("offsets", rankings.offsets).set("items", rankings.items);
  out.set("places", rankings.places).set("count", rankings.count);
  if (!rankings.weight.empty()) out.set("weight", rankings.weight);
  if (!rankings.time.empty()) out.set("time", rankings.time);
  if (!rankings.cluster.empty()) out.set("cluster", rankings.cluster);
  return out;
}

Napi::Value toValue(Napi::Env env, Survey& survey) {
  return Writer(env)
      .set("component", survey.component)
      .set("componentCount", survey.componentCount)
      .set("wins", survey.wins)
      .set("losses", survey.losses)
      .set("comparisonCount", survey.comparisonCount)
      .set("pairCount", survey.pairCount);
}

Napi::Value toValue(Napi::Env env, Profile& profile) {
  return Writer(env)
      .set("totalWeight", profile.totalWeight)
      .set("clusterSizes", profile.clusterSizes)
      .set("separating", profile.separating)
      .set("earliest", profile.earliest)
      .set("latest", profile.latest);
}

Napi::Value toValue(Napi::Env env, OneWayItems& oneWay) {
  return Writer(env).set("items", oneWay.items);
}

Napi::Value toValue(Napi::Env env, Timeline& timeline) {
  return Writer(env)
      .set("graph", timeline.graph)
      .set("item", timeline.nodes.item)
      .set("period", timeline.nodes.period);
}

Napi::Value toValue(Napi::Env env, std::vector<FitStep>& steps) {
  Napi::Array list = Napi::Array::New(env, steps.size());
  for (std::uint32_t k = 0; k < steps.size(); ++k) {
    FitStep& step = steps[k];
    const Napi::Value value = Writer(env)
                                  .set("alpha", step.parameters.alpha)
                                  .set("coefficients", step.parameters.coefficients)
                                  .set("summary", step.summary)
                                  .set("largestGradient", step.largestGradient)
                                  .set("heldOutLoss", step.heldOutLoss)
                                  .set("heldOutWeight", step.heldOutWeight);
    list.Set(k, value);
  }
  return list;
}

Napi::Value toValue(Napi::Env env, Stop& stop) {
  constexpr std::array kNames = {"converged", "iterationLimit", "noProgress", "singular",
                                 "notFinite"};
  return Napi::String::New(env, kNames[static_cast<std::size_t>(stop)]);
}

Napi::Value toValue(Napi::Env env, SolverSummary& summary) {
  return Writer(env)
      .set("stop", summary.stop)
      .set("iterations", summary.iterations)
      .set("objective", summary.objective)
      .set("kktResidual", summary.kktResidual);
}

Napi::Value toValue(Napi::Env env, ScoreFit& fit) {
  return Writer(env).set("scores", fit.scores).set("gamma", fit.gamma).set("summary", fit.summary);
}

Napi::Value toValue(Napi::Env env, PooledFit& fit) {
  return Writer(env)
      .set("unknowns", fit.unknowns)
      .set("summary", fit.summary)
      .set("nodeVariances", fit.nodeVariances)
      .set("parameterVariances", fit.parameterVariances)
      .set("energy", fit.energy)
      .set("effective", fit.effective);
}

Napi::Value toValue(Napi::Env env, Stationary& stationary) {
  return Writer(env).set("mass", stationary.mass).set("stop", stationary.stop);
}

Napi::Value toValue(Napi::Env env, MixtureFit& fit) {
  return Writer(env)
      .set("coefficients", fit.coefficients)
      .set("weights", fit.weights)
      .set("residuals", fit.residuals)
      .set("gains", fit.gains)
      .set("covariance", fit.covariance)
      .set("stop", fit.stop);
}

Napi::Value toValue(Napi::Env env, Assembly& assembly) {
  return Writer(env)
      .set("loss", assembly.loss)
      .set("gradient", assembly.gradient)
      .set("tieVariance", assembly.tieVariance)
      .set("diagonal", assembly.diagonal)
      .set("border", assembly.projection.border)
      .set("corner", assembly.projection.corner);
}

Napi::Value toValue(Napi::Env env, Solution& solution) {
  return Writer(env)
      .set("solutions", solution.solutions)
      .set("covariance", solution.covariance)
      .set("stop", solution.stop);
}

Napi::Value toValue(Napi::Env env, Scales& scales) {
  return Writer(env)
      .set("variance", scales.variance)
      .set("precision", scales.precision)
      .set("stop", scales.stop);
}

Napi::Value toValue(Napi::Env env, Bootstrap& bootstrap) {
  return Writer(env)
      .set("values", bootstrap.values)
      .set("stop", bootstrap.stop)
      .set("ownVariances", bootstrap.ownVariances);
}

Napi::Value toValue(Napi::Env env, RankCounts& counts) {
  return Writer(env).set("above", counts.above).set("below", counts.below);
}

Napi::Value toValue(Napi::Env env, Matrix& matrix) {
  return Writer(env)
      .set("rows", matrix.rows)
      .set("columns", matrix.columns)
      .set("values", matrix.values);
}

Napi::Value toValue(Napi::Env env, Inverse& inverse) {
  return Writer(env)
      .set("inverse", inverse.inverse)
      .set("inverseFactor", inverse.inverseFactor)
      .set("dependent", inverse.dependent);
}

}  // namespace care::binding
