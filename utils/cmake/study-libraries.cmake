# The libraries with which the study library reads files. This sets eqpo_reader_includes,
# eqpo_reader_libraries and eqpo_missing_packages. helper/study/wscript has the same list.

set(eqpo_reader_includes)
set(eqpo_reader_libraries)
set(eqpo_missing_packages)

# One that has only headers is given no library.
macro(eqpo_find_reader package header library)
  find_path(EQPO_INCLUDE_${package} ${header})
  if(NOT "${library}" STREQUAL "")
    find_library(EQPO_LIBRARY_${package} ${library})
    list(APPEND eqpo_reader_libraries ${EQPO_LIBRARY_${package}})
  endif()
  list(APPEND eqpo_reader_includes ${EQPO_INCLUDE_${package}})
  if("${EQPO_INCLUDE_${package}};${EQPO_LIBRARY_${package}}" MATCHES NOTFOUND)
    list(APPEND eqpo_missing_packages ${package})
  endif()
endmacro()

eqpo_find_reader(zlib1g-dev zlib.h "z")
eqpo_find_reader(libexpat1-dev expat.h "expat")
eqpo_find_reader(libicu-dev unicode/normalizer2.h "icuuc")
eqpo_find_reader(nlohmann-json3-dev nlohmann/json.hpp "")
eqpo_find_reader(libhowardhinnant-date-dev date/date.h "")
string(REPLACE ";" ", " eqpo_missing_packages "${eqpo_missing_packages}")
