# Development builds. `npm run build:cmake` makes the addon; plain CMake makes only the core's tests:
#   cmake -B build-core && cmake --build build-core -j && build-core/core_test
# binding.gyp, which users run, has the same flags and finds the same sources.
cmake_minimum_required(VERSION 3.18)
project(care_rank LANGUAGES CXX)

set(CARE_RANK_SANITIZE "" CACHE STRING "Sanitizers: address,undefined or thread")
option(CARE_RANK_WERROR "Treat warnings in our code as errors" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

if(MSVC)
  add_compile_options(/fp:precise /bigobj /utf-8)
else()
  add_compile_options(-ffp-contract=off -fno-math-errno -Wall -Wextra)
  if(CARE_RANK_WERROR)
    add_compile_options(-Werror)
  endif()
endif()

if(CARE_RANK_SANITIZE)
  # Without NDEBUG, so that Eigen and the standard library check their indexes too.
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1 -D_GLIBCXX_ASSERTIONS")
  add_compile_options(-fsanitize=${CARE_RANK_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${CARE_RANK_SANITIZE})
endif()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS native/core/*.cpp)
file(GLOB binding_sources CONFIGURE_DEPENDS native/binding/*.cpp)

find_package(Threads REQUIRED)
add_library(core STATIC ${core_sources})
target_include_directories(core PUBLIC native)
target_include_directories(core SYSTEM PUBLIC native/vendor/eigen)
target_compile_definitions(core PUBLIC EIGEN_MPL2_ONLY EIGEN_DONT_PARALLELIZE)
target_link_libraries(core PUBLIC Threads::Threads ${CMAKE_DL_LIBS})

file(GLOB test_sources CONFIGURE_DEPENDS native/test/*.cpp)
add_executable(core_test ${test_sources})
target_link_libraries(core_test PRIVATE core)
if(NOT MSVC)
  # The tests' own code only checks results, and compiles faster this way.
  target_compile_options(core_test PRIVATE -O1)
endif()
if(CARE_RANK_SANITIZE OR CMAKE_CROSSCOMPILING)
  # Saves compile time. Other builds go without, to catch missing includes and for clang-tidy.
  foreach(target core core_test)
    target_precompile_headers(${target} PRIVATE <algorithm> <array> <atomic> <cmath> <functional>
                              <numeric> <optional> <stdexcept> <string> <vector>)
  endforeach()
endif()
enable_testing()
add_test(NAME core COMMAND core_test)

add_executable(kernel_bench bench/kernels.cpp)
target_link_libraries(kernel_bench PRIVATE core)
if(NOT CARE_RANK_WERROR)
  set_target_properties(kernel_bench PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

if(CMAKE_JS_VERSION)
  add_library(care_rank SHARED ${binding_sources} ${CMAKE_JS_SRC})
  set_target_properties(care_rank PROPERTIES PREFIX "" SUFFIX ".node")
  target_include_directories(care_rank SYSTEM PRIVATE ${CMAKE_JS_INC})
  target_compile_definitions(care_rank PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS
                             NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
  target_link_libraries(care_rank PRIVATE core ${CMAKE_JS_LIB})
  if(MSVC AND CMAKE_JS_NODELIB_DEF AND CMAKE_JS_NODELIB_TARGET)
    execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF}
                    /out:${CMAKE_JS_NODELIB_TARGET} ${CMAKE_STATIC_LINKER_FLAGS})
  endif()
endif()
