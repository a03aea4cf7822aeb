#include "binding/reader.h"

#include <cmath>

namespace care::binding {
namespace {

void expect(bool holds, const char* name, const char* what) {
  if (!holds) require(false, (std::string(name) + " is not " + what).c_str());
}

}  // namespace

Reader::Reader(Napi::Value value, const char* name, Pins& pins) : pins_(pins) {
  expect(value.IsObject(), name, "an object");
  object_ = value.As<Napi::Object>();
}

bool Reader::has(const char* name) const { return !object_.Get(name).IsUndefined(); }

Reader Reader::child(const char* name) const { return {object_.Get(name), name, pins_}; }

std::vector<Reader> Reader::children(const char* name) const {
  const Napi::Value value = object_.Get(name);
  expect(value.IsArray(), name, "an array");
  const auto list = value.As<Napi::Array>();
  std::vector<Reader> readers;
  for (std::uint32_t k = 0; k < list.Length(); ++k) readers.emplace_back(list.Get(k), name, pins_);
  return readers;
}

double Reader::number(const char* name) const {
  const Napi::Value value = object_.Get(name);
  expect(value.IsNumber(), name, "a number");
  return value.As<Napi::Number>().DoubleValue();
}

std::size_t Reader::count(const char* name) const {
  const double value = number(name);
  expect(value >= 0 && value <= 0x1p53 && value == std::floor(value), name, "a whole number");
  return static_cast<std::size_t>(value);
}

bool Reader::flag(const char* name) const {
  const Napi::Value value = object_.Get(name);
  expect(value.IsBoolean(), name, "a boolean");
  return value.As<Napi::Boolean>().Value();
}

std::size_t Reader::choice(const char* name, std::initializer_list<const char*> choices) const {
  const Napi::Value value = object_.Get(name);
  expect(value.IsString(), name, "a string");
  const auto* found =
      std::find(choices.begin(), choices.end(), value.As<Napi::String>().Utf8Value());
  expect(found != choices.end(), name, "a known choice");
  return static_cast<std::size_t>(found - choices.begin());
}

Reader::Array Reader::array(const char* name, napi_typedarray_type typeIfAbsent) const {
  const Napi::Value value = object_.Get(name);
  Array found{typeIfAbsent, nullptr, 0};
  if (value.IsUndefined()) return found;
  void* data = nullptr;
  std::size_t offset = 0;
  expect(value.IsTypedArray() &&
             napi_get_typedarray_info(value.Env(), value, &found.type, &found.length, &data,
                                      nullptr, &offset) == napi_ok,
         name, "a typed array");
  found.data = data;
  const void* start = data == nullptr ? nullptr : static_cast<const char*>(data) - offset;
  pins_.push_back({Napi::Reference<Napi::Value>::New(value, 1), shareOfLoan(start)});
  return found;
}

template <class T>
Span<T> Reader::span(const char* name, napi_typedarray_type type) const {
  const Array found = array(name, type);
  expect(found.type == type, name, "a typed array of the right type");
  return {static_cast<const T*>(found.data), found.length};
}

Span<double> Reader::doubles(const char* name) const {
  return span<double>(name, napi_float64_array);
}

Span<Index> Reader::indexes(const char* name) const { return span<Index>(name, napi_uint32_array); }

Span<std::int32_t> Reader::integers(const char* name) const {
  return span<std::int32_t>(name, napi_int32_array);
}

CountColumn Reader::counts(const char* name) const {
  const Array found = array(name, napi_float32_array);
  if (found.type != napi_float32_array) return {{}, doubles(name)};
  return {{static_cast<const float*>(found.data), found.length}, {}};
}

Numbers Reader::numbers(const char* name) const {
  // In the order of napi_typedarray_type, whose third is the clamped byte.
  constexpr std::array kTypes = {NumberType::kInt8,   NumberType::kUint8,   NumberType::kUint8,
                                 NumberType::kInt16,  NumberType::kUint16,  NumberType::kInt32,
                                 NumberType::kUint32, NumberType::kFloat32, NumberType::kFloat64};
  const Array found = array(name, napi_float64_array);
  const auto type = static_cast<std::size_t>(found.type);
  expect(type < kTypes.size(), name, "an array of numbers");
  return {kTypes[type], found.data, found.length};
}

MatrixView Reader::matrix(const char* name) const {
  const Reader fields = child(name);
  const std::size_t rows = fields.count("rows"), columns = fields.count("columns");
  const Span<double> values = fields.doubles("values");
  expect(rows <= 2 * kMaxItems && columns <= 2 * kMaxItems && rows * columns == values.size(), name,
         "a matrix of its stated size");
  return {values.data(), rows, columns, columns};
}

Prepared Reader::prepared(const char* name) const {
  const Napi::Object holder = child(name).object_;
  const Handle* handle = handleOf(holder.Get("handle"));
  expect(handle != nullptr && handle->system, name, "a prepared system");
  pins_.push_back({Napi::Reference<Napi::Value>::New(holder, 1), nullptr});
  return handle->system;
}

std::vector<Share> Reader::loans() const {
  std::vector<Share> shares;
  for (const Pin& pin : pins_) shares.push_back(pin.loan);
  return shares;
}

}  // namespace care::binding
