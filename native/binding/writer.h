// The core's results to JavaScript values. Each conversion takes the result's buffers.
#pragma once

#include "binding/fields.h"
#include "binding/handles.h"

namespace care::binding {

struct Folded {
  std::optional<GraphData> graph;
  // Of a graph, the rows left out; otherwise the first invalid row.
  std::size_t row = 0;
};

struct Writer {
  Napi::Env env;

  template <class T>
  Napi::Value write(T& value) const {
    if constexpr (std::is_arithmetic_v<T>) {
      return Napi::Value::From(env, value);
    } else if constexpr (std::is_enum_v<T>) {
      return Napi::String::New(env, namesOf(value)[static_cast<std::size_t>(value)]);
    } else {
      Napi::Object out = Napi::Object::New(env);
      Fields<T> fields{std::move(value)};
      fields.forEach([&](const std::string& name, auto& member, bool /*mayBeAbsent*/) {
        out.Set(name, this->write(member));
      });
      return out;
    }
  }

  template <class T>
  Napi::Value write(Buffer<T>& values) const {
    const std::size_t length = values.size();
    return Napi::TypedArrayOf<T>::New(env, length, handOver(env, std::move(values)), 0);
  }

  template <class T>
  Napi::Value write(std::vector<T>& values) const {
    Napi::Array list = Napi::Array::New(env, values.size());
    for (std::uint32_t k = 0; k < values.size(); ++k) list.Set(k, write(values[k]));
    return list;
  }

  Napi::Value write(Handle& handle) const { return toValue(env, handle); }

  Napi::Value write(CountBuffer& counts) const {
    return counts.wide.empty() ? write(counts.single) : write(counts.wide);
  }

  Napi::Value write(GraphData& graph) const {
    Napi::Object out = Napi::Object::New(env);
    GraphShape& shape = graph.shape;
    out.Set("itemCount", write(shape.itemCount));
    out.Set("clusterCount", write(shape.clusterCount));
    out.Set("contextCount", write(shape.contextCount));
    out.Set("first", write(graph.first));
    out.Set("second", write(graph.second));
    out.Set("total", write(graph.total));
    out.Set("wins", write(graph.wins));
    out.Set("squares", write(graph.squares));
    if (shape.weighted) out.Set("weight", write(graph.weight));
    if (shape.clusterCount > 0) out.Set("cluster", write(graph.cluster));
    if (shape.timed) out.Set("time", write(graph.time));
    if (shape.contextCount > 0) out.Set("context", write(graph.context));
    return out;
  }

  Napi::Value write(Folded& folded) const {
    Napi::Object out = Napi::Object::New(env);
    if (folded.graph) out.Set("graph", write(*folded.graph));
    out.Set(folded.graph ? "selfRows" : "invalidRow", write(folded.row));
    return out;
  }
};

}  // namespace care::binding
