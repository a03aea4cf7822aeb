# The build that users run. CMakeLists.txt has the same flags and sources.
{
  "targets": [
    {
      "target_name": "care_rank",
      "sources": [
        # Every .cpp file of the binding and the core.
        "<!@(node -p \"['binding', 'core'].flatMap((part) => fs.readdirSync('native/' + part, { recursive: true }).filter((name) => name.endsWith('.cpp')).sort().map((name) => path.posix.join('native', part, ...name.split(path.sep)))).join(' ')\")",
      ],
      "include_dirs": [
        "native",
        "native/vendor/eigen",
        "<!(node -p \"require('node-addon-api').include_dir\")",
      ],
      "defines": [
        "NDEBUG",
        "EIGEN_MPL2_ONLY",
        "EIGEN_DONT_PARALLELIZE",
        "NAPI_VERSION=8",
        "NAPI_CPP_EXCEPTIONS",
        # Otherwise, terminating a worker in the middle of a job aborts the process.
        "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS",
      ],
      "cflags!": ["-fno-omit-frame-pointer"],
      "cflags_cc!": ["-fno-exceptions", "-fno-rtti", "-fno-strict-aliasing"],
      "cflags_cc": [
        "-std=c++17",
        "-O3",
        "-fexceptions",
        # No fused multiply-add unless written, so that every SIMD path gives the same bits.
        "-ffp-contract=off",
        "-fno-math-errno",
        "-fvisibility=hidden",
        "-pthread",
        "-isystem ../native/vendor/eigen",
      ],
      "conditions": [["OS == 'linux'", { "libraries": ["-ldl", "-pthread"] }]],
      "xcode_settings": {
        "CLANG_CXX_LANGUAGE_STANDARD": "c++17",
        "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
        "GCC_ENABLE_CPP_RTTI": "YES",
        "GCC_OPTIMIZATION_LEVEL": "3",
        "GCC_SYMBOLS_PRIVATE_EXTERN": "YES",
        "MACOSX_DEPLOYMENT_TARGET": "11.0",
        "OTHER_CPLUSPLUSFLAGS": ["-ffp-contract=off", "-fno-math-errno"],
      },
      # The kernels use vector extensions that MSVC lacks, so Visual Studio must run clang-cl.
      "msbuild_toolset": "ClangCL",
      "defines!": ["_HAS_EXCEPTIONS=0"],
      "msvs_settings": {
        "VCCLCompilerTool": {
          "ExceptionHandling": 1,
          "RuntimeTypeInfo": "true",
          "AdditionalOptions": ["/std:c++17", "/clang:-ffp-contract=off", "/bigobj", "/utf-8"],
        },
      },
    }
  ]
}
