// Reads a JavaScript request into the core's types, checking the type of each field. Arrays are not
// copied: the reader pins them, and the core checks their lengths and indexes before it uses them.
#pragma once

#include <cmath>

#include "binding/fields.h"
#include "binding/handles.h"

namespace care::binding {

template <class T>
Numbers numbersAt(const void* data, std::size_t size) {
  return {static_cast<const T*>(data), size};
}

// In the order of napi_typedarray_type, whose third is the clamped byte.
constexpr std::array kArrayTypes = {
    numbersAt<std::int8_t>,   numbersAt<std::uint8_t>,  numbersAt<std::uint8_t>,
    numbersAt<std::int16_t>,  numbersAt<std::uint16_t>, numbersAt<std::int32_t>,
    numbersAt<std::uint32_t>, numbersAt<float>,         numbersAt<double>};

class Reader {
 public:
  Reader(Napi::Value request, Pins& pins) : request_{request, "the request"}, pins_(pins) {}

  template <class T>
  T whole() const {
    return get<T>(request_);
  }

  template <class T>
  T field(const char* name) const {
    return get<T>(request_.child(name));
  }

 private:
  struct Field {
    Napi::Value value;
    std::string name;

    void expect(bool holds, const char* what) const {
      if (!holds) require(false, (name + " is not " + what).c_str());
    }
    Field child(const std::string& key) const {
      expect(value.IsObject(), "an object");
      return {value.As<Napi::Object>().Get(key), key};
    }
  };

  template <class T>
  T get(const Field& in) const {
    T out{};
    read(in, out);
    return out;
  }

  template <class T>
  void read(const Field& in, T& out) const {
    if constexpr (std::is_same_v<T, bool>) {
      in.expect(in.value.IsBoolean(), "a boolean");
      out = in.value.As<Napi::Boolean>().Value();
    } else if constexpr (std::is_same_v<T, double>) {
      in.expect(in.value.IsNumber(), "a number");
      out = in.value.As<Napi::Number>().DoubleValue();
    } else if constexpr (std::is_unsigned_v<T>) {
      const auto number = get<double>(in);
      in.expect(number >= 0 && number <= 0x1p53 && number == std::floor(number), "a whole number");
      out = static_cast<T>(number);
    } else if constexpr (std::is_enum_v<T>) {
      in.expect(in.value.IsString(), "a string");
      const auto names = namesOf(out);
      const auto at =
          std::find(names.begin(), names.end(), in.value.As<Napi::String>().Utf8Value());
      in.expect(at != names.end(), "a known choice");
      out = static_cast<T>(at - names.begin());
    } else {
      Fields<T> fields{};
      fields.forEach([&](const std::string& name, auto& member, bool mayBeAbsent) {
        const Field child = in.child(name);
        if (!mayBeAbsent || !child.value.IsUndefined()) this->read(child, member);
      });
      out = std::move(fields);
    }
  }

  template <class T>
  void read(const Field& in, std::optional<T>& out) const {
    if (!in.value.IsUndefined()) out = get<T>(in);
  }

  template <class T>
  void read(const Field& in, std::vector<T>& out) const {
    in.expect(in.value.IsArray(), "an array");
    const auto list = in.value.As<Napi::Array>();
    for (std::uint32_t k = 0; k < list.Length(); ++k) out.push_back(get<T>({list.Get(k), in.name}));
  }

  // An absent array is an empty one.
  void read(const Field& in, Numbers& out) const {
    if (in.value.IsUndefined()) return;
    napi_typedarray_type type{};
    void* data = nullptr;
    std::size_t length = 0, offset = 0;
    in.expect(in.value.IsTypedArray() &&
                  napi_get_typedarray_info(in.value.Env(), in.value, &type, &length, &data, nullptr,
                                           &offset) == napi_ok &&
                  static_cast<std::size_t>(type) < kArrayTypes.size(),
              "a typed array of numbers");
    out = kArrayTypes[type](data, length);
    const void* start = data == nullptr ? nullptr : static_cast<const char*>(data) - offset;
    pins_.push_back({Napi::Reference<Napi::Value>::New(in.value, 1), shareOfLoan(start)});
  }

  template <class T>
  void read(const Field& in, Span<T>& out) const {
    if (in.value.IsUndefined()) return;
    const auto found = get<Numbers>(in);
    in.expect(std::holds_alternative<const T*>(found.data), "a typed array of the right type");
    out = {std::get<const T*>(found.data), found.size};
  }

  void read(const Field& in, CountColumn& out) const {
    const bool isSingle = std::holds_alternative<const float*>(get<Numbers>(in).data);
    return isSingle ? read(in, out.single) : read(in, out.wide);
  }

  void read(const Field& in, MatrixView& out) const {
    const auto rows = get<std::size_t>(in.child("rows"));
    const auto columns = get<std::size_t>(in.child("columns"));
    const auto values = get<Span<double>>(in.child("values"));
    in.expect(rows <= 2 * kMaxItems && columns <= 2 * kMaxItems && rows * columns == values.size(),
              "a matrix of its stated size");
    out = {values.data(), rows, columns, columns};
  }

  // Wherever the core wants it, it is the request's `prepared`: an object that holds a `handle`,
  // and keeps the arrays that it was prepared from.
  void read(const Field& /*in*/, Prepared& out) const {
    const Field holder = request_.child("prepared");
    const Handle* handle = handleOf(holder.child("handle").value);
    holder.expect(handle != nullptr && handle->system, "a prepared system");
    pins_.push_back({Napi::Reference<Napi::Value>::New(holder.value, 1), nullptr});
    out = handle->system;
  }

  Field request_;
  Pins& pins_;
};

}  // namespace care::binding
