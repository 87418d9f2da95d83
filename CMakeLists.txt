# Serves both a stand-alone build against an installed ns-3, and ns-3's contrib/ folder.
cmake_minimum_required(VERSION 3.13)

include(utils/cmake/quick.cmake)
if(NOT COMMAND build_lib)
  project(ns3-eqpo LANGUAGES CXX)
  include(utils/cmake/stand-alone.cmake)
endif()

find_path(EQPO_BOOST_INCLUDE_DIR boost/graph/adjacency_matrix.hpp)
if(NOT EQPO_BOOST_INCLUDE_DIR)
  message(FATAL_ERROR "eqpo needs the Boost.Graph headers. Install them (Debian and Ubuntu: "
                      "libboost-dev), or set EQPO_BOOST_INCLUDE_DIR to their folder.")
endif()
include_directories(SYSTEM ${EQPO_BOOST_INCLUDE_DIR})
# The module's own code names a header in another folder by its path from here.
include_directories($<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)

# The wscript uses the same patterns, so that neither build can miss a file.
file(GLOB_RECURSE eqpo_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     model/*.cc helper/*.cc)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS public-headers.txt)
file(STRINGS public-headers.txt eqpo_public_headers REGEX "^[^#]")
set(eqpo_headers ${eqpo_public_headers})
list(FILTER eqpo_sources EXCLUDE REGEX ^helper/study/)
list(FILTER eqpo_headers EXCLUDE REGEX ^helper/study/)

# ns-3 finds a module's dependencies by reading this file's text, so they are spelled out.
set(eqpo_libraries ${libcore} ${libnetwork} ${libinternet} ${libmobility} ${libpropagation}
                   ${libenergy} ${libspectrum} ${libtraffic-control} ${libwifi})
set(eqpo_program_libraries ${libaodv} ${libolsr} ${libdsdv} ${libflow-monitor} ${libapplications})
if(COMMAND build_lib)
  set(eqpo_ns3_modules ${ns3-all-enabled-modules})
endif()

# The study library's target; empty where it cannot be built. The routing module does not need it.
option(EQPO_STUDY "Build the study library and its programs" ON)
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(fork unistd.h EQPO_HAVE_FORK)
check_cxx_symbol_exists(flock sys/file.h EQPO_HAVE_FLOCK)
include(utils/cmake/study-libraries.cmake)
set(eqpo_study)
if(NOT (EQPO_STUDY AND EQPO_HAVE_FORK AND EQPO_HAVE_FLOCK))
  message("eqpo: the study library, its programs and eqpo-tests are left out. They need EQPO_STUDY "
          "on, and a system with fork() and flock(). The routing module is built.")
elseif(eqpo_missing_packages)
  message("eqpo: the study library, its programs and eqpo-tests are left out. They need these, as "
          "Debian calls them: ${eqpo_missing_packages}. The routing module is built.")
else()
  string(REPLACE eqpo eqpo-study eqpo_study ${libeqpo})
endif()

if(COMMAND build_lib)
  # ns-3 keeps its stand-ins for headers that an update has moved, and they would stop the build.
  file(GLOB stand_ins ${CMAKE_HEADER_OUTPUT_DIRECTORY}/eqpo-*.h)
  foreach(stand_in ${stand_ins})
    set(target ${stand_in})
    if(EXISTS ${stand_in})
      file(STRINGS ${stand_in} line LIMIT_COUNT 1)
      if(line MATCHES "^#include \"(/.*)\"$")
        set(target ${CMAKE_MATCH_1})
      endif()
    endif()
    if(NOT EXISTS ${target})
      file(REMOVE ${stand_in})
    endif()
  endforeach()
  add_subdirectory(helper/study)
  build_lib(
    LIBNAME eqpo
    SOURCE_FILES ${eqpo_sources}
    HEADER_FILES ${eqpo_headers}
    LIBRARIES_TO_LINK ${eqpo_libraries}
    TEST_SOURCES test/eqpo-test-suite.cc
  )
  eqpo_unite(${libeqpo})
  if(ENABLE_TESTS AND ENABLE_EXAMPLES)
    add_subdirectory(test)
  endif()
else()
  eqpo_build_library()
  add_subdirectory(helper/study)
  add_subdirectory(examples)
  if(EQPO_TESTS)
    enable_testing()
    add_subdirectory(test)
  endif()
  include(utils/cmake/install.cmake)
endif()
