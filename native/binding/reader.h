// Reads the fields of a JavaScript request, checking each one's type. Arrays are not copied: the
// reader pins them, and the core checks their lengths and indexes before it uses them.
#pragma once

#include <napi.h>

#include <initializer_list>
#include <string>
#include <vector>

#include "binding/handles.h"
#include "core/api/matrix.h"
#include "core/api/records.h"

namespace care::binding {

// What keeps one array's memory: the reference if it is V8's, the share if it is ours.
struct Pin {
  Napi::Reference<Napi::Value> reference;
  Share loan;
};
using Pins = std::vector<Pin>;

class Reader {
 public:
  Reader(Napi::Value value, const char* name, Pins& pins);

  bool has(const char* name) const;
  Reader child(const char* name) const;
  // Of an array of objects.
  std::vector<Reader> children(const char* name) const;

  double number(const char* name) const;
  // A whole number from 0 to 2⁵³.
  std::size_t count(const char* name) const;
  bool flag(const char* name) const;
  // The position of a string among `choices`.
  std::size_t choice(const char* name, std::initializer_list<const char*> choices) const;

  // Each is empty where the field is absent.
  Span<double> doubles(const char* name) const;
  Span<Index> indexes(const char* name) const;
  Span<std::int32_t> integers(const char* name) const;
  CountColumn counts(const char* name) const;
  Numbers numbers(const char* name) const;

  MatrixView matrix(const char* name) const;
  // From an object that holds a `handle`, and keeps the arrays that it was prepared from.
  Prepared prepared(const char* name) const;

  // Of the arrays read so far.
  std::vector<Share> loans() const;

 private:
  struct Array {
    napi_typedarray_type type;
    const void* data;
    std::size_t length;
  };

  Array array(const char* name, napi_typedarray_type typeIfAbsent) const;
  template <class T>
  Span<T> span(const char* name, napi_typedarray_type type) const;

  Napi::Object object_;
  Pins& pins_;
};

}  // namespace care::binding
