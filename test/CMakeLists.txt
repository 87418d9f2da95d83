find_package(GTest CONFIG QUIET)
if(NOT TARGET GTest::gmock_main)
  message(STATUS "eqpo: GoogleTest and GoogleMock were not found, so eqpo-tests is not built")
  return()
endif()

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS optimizer/*.cc link/*.cc protocol/*.cc
     network/*.cc study/*.cc)
add_executable(eqpo-tests EXCLUDE_FROM_ALL ${test_sources})
target_compile_definitions(eqpo-tests PRIVATE EQPO_SOURCE_DIR="${CMAKE_CURRENT_SOURCE_DIR}/..")
target_link_libraries(eqpo-tests ${libeqpo} GTest::gmock_main)

if(COMMAND build_lib)
  return()
endif()

find_package(benchmark QUIET)
if(benchmark_FOUND)
  add_executable(eqpo-benchmark benchmark/eqpo-benchmark.cc)
  target_link_libraries(eqpo-benchmark eqpo benchmark::benchmark)
endif()
