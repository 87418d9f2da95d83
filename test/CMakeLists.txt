if(NOT eqpo_study)
  return()
endif()
find_package(GTest CONFIG QUIET)
if(NOT TARGET GTest::gmock OR NOT point-to-point IN_LIST eqpo_ns3_modules)
  message(STATUS "eqpo: eqpo-tests is not built without GoogleTest, GoogleMock and point-to-point")
  return()
endif()

# Only on request, so that installing the module does not wait for it.
file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS optimizer/*.cc link/*.cc protocol/*.cc
     network/*.cc scripts/*.cc study/*.cc circuit/*.cc)
add_executable(eqpo-tests EXCLUDE_FROM_ALL eqpo-test-main.cc ${test_sources})
target_compile_definitions(eqpo-tests PRIVATE EQPO_SOURCE_DIR="${CMAKE_CURRENT_SOURCE_DIR}/..")
target_link_libraries(eqpo-tests ${eqpo_study} ${libpoint-to-point} GTest::gmock)
if(wave IN_LIST eqpo_ns3_modules)
  target_link_libraries(eqpo-tests ${libwave})
  target_compile_definitions(eqpo-tests PRIVATE EQPO_HAVE_WAVE)
endif()
# The tests' own code needs no speed, and compiles in half the time without.
target_compile_options(eqpo-tests PRIVATE -O0)
eqpo_unite(eqpo-tests)

if(COMMAND build_lib)
  return()
endif()

include(GoogleTest)
gtest_discover_tests(eqpo-tests DISCOVERY_TIMEOUT 60)

foreach(example eqpo-minimal eqpo-qos-classes eqpo-guarantees eqpo-extensions eqpo-trust
                eqpo-batteries)
  add_test(NAME ${example} COMMAND ${example})
  set_tests_properties(${example} PROPERTIES PASS_REGULAR_EXPRESSION "[1-9][0-9]+ of .* delivered")
endforeach()

# check-slurm builds it against an installation; here it serves the tests of the programs.
add_executable(user-study EXCLUDE_FROM_ALL user/user-study.cc)
target_link_libraries(user-study eqpo-study)
target_compile_options(user-study PRIVATE -O0)
add_dependencies(eqpo-tests user-study)

set(environment EQPO_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
if(EQPO_SANITIZE)
  list(APPEND environment EQPO_SANITIZED=1)
endif()
# These take longest, so their cost has them start first.
file(GLOB program_tests CONFIGURE_DEPENDS programs/test_*.py)
foreach(script ${program_tests})
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME ${name} COMMAND python3 -B ${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" COST 10)
endforeach()

add_executable(eqpo-coverage EXCLUDE_FROM_ALL benchmark/eqpo-coverage.cc)
target_link_libraries(eqpo-coverage eqpo-study)

add_executable(eqpo-mixed-traffic EXCLUDE_FROM_ALL benchmark/eqpo-mixed-traffic.cc
               scripts/eqpo-user-script.cc network/eqpo-test-wifi.cc)
target_link_libraries(eqpo-mixed-traffic eqpo ${eqpo_program_libraries} ${libpoint-to-point})
target_compile_options(eqpo-mixed-traffic PRIVATE -O0)

find_package(benchmark QUIET)
if(benchmark_FOUND)
  add_executable(eqpo-benchmark EXCLUDE_FROM_ALL benchmark/eqpo-benchmark.cc
                 benchmark/eqpo-circuit-benchmark.cc)
  target_compile_definitions(eqpo-benchmark PRIVATE EQPO_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(eqpo-benchmark eqpo benchmark::benchmark)
endif()

# The code under test is compiled in again, so that libFuzzer sees its branches.
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  set(fuzzed messages message-header message-filter topology network-view link-costs power-margin)
  list(TRANSFORM fuzzed REPLACE ".+" "../model/eqpo-\\0.cc")
  file(GLOB_RECURSE fuzzed ${fuzzed})
  add_executable(eqpo-fuzz-messages EXCLUDE_FROM_ALL fuzz/eqpo-fuzz-messages.cc ${fuzzed}
                 ../model/link/eqpo-link-model.cc ../model/optimizer/eqpo-link-graph.cc)
  set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  target_compile_options(eqpo-fuzz-messages PRIVATE ${sanitizers})
  target_include_directories(eqpo-fuzz-messages PRIVATE ${PROJECT_BINARY_DIR}/include)
  target_link_libraries(eqpo-fuzz-messages ${sanitizers} ${libnetwork} ${libcore})

  file(GLOB fuzzed CONFIGURE_DEPENDS ../helper/study/input/*.cc ../helper/study/text/*.cc)
  add_executable(eqpo-fuzz-inputs EXCLUDE_FROM_ALL fuzz/eqpo-fuzz-inputs.cc ${fuzzed})
  eqpo_unite(eqpo-fuzz-inputs)
  target_compile_options(eqpo-fuzz-inputs PRIVATE ${sanitizers})
  target_include_directories(eqpo-fuzz-inputs SYSTEM PRIVATE ${eqpo_reader_includes})
  target_include_directories(eqpo-fuzz-inputs PRIVATE ${PROJECT_BINARY_DIR}/include)
  target_link_libraries(eqpo-fuzz-inputs ${sanitizers} ${libmobility} ${libcore}
                        ${eqpo_reader_libraries})
endif()
