# Most of a build would go into reading the same ns-3 and standard headers for each source, and
# into instantiating the same templates. So the sources of each folder are compiled as one unit, and
# so are those of folders that use the same headers.

option(EQPO_UNITY "Compile the sources in a few large units" ON)

# Gives the unit of the sources in a folder, which is named from the module's root.
function(eqpo_unit_of folder result)
  if(folder MATCHES "^model/protocol")
    set(folder protocol)
  elseif(folder MATCHES "^model/(optimizer|circuit)")
    set(folder optimizer)
  elseif(folder MATCHES "^(model|helper$)")
    set(folder link)
  elseif(folder MATCHES "^helper/study/(campaign|input|program|report|text)")
    set(folder study)
  endif()
  get_filename_component(unit ${folder} NAME)
  set(${result} ${unit} PARENT_SCOPE)
endfunction()

get_filename_component(eqpo_root ${CMAKE_CURRENT_LIST_DIR}/../.. ABSOLUTE)

# Unites a target's sources. Names in unnamed namespaces must therefore differ within a unit.
function(eqpo_unite target)
  # UNITY_BUILD_UNIQUE_ID came with 3.20.
  if(NOT EQPO_UNITY OR CMAKE_VERSION VERSION_LESS 3.20)
    return()
  endif()
  # Some releases of ns-3 compile a module's sources in a target of their own.
  if(TARGET ${target}-obj)
    set(target ${target}-obj)
  endif()
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    get_filename_component(folder ${source} ABSOLUTE)
    get_filename_component(folder ${folder} DIRECTORY)
    file(RELATIVE_PATH folder ${eqpo_root} ${folder})
    eqpo_unit_of(${folder} unit)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
  endforeach()
  # GCC takes an included source for a header, where an unnamed namespace would be a mistake.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  # GCC would otherwise spend an eighth of its time on a large unit in collecting garbage.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-expand=400>)
  # ns-3 calls every source's log component g_log.
  set_target_properties(
    ${target}
    PROPERTIES UNITY_BUILD ON
               UNITY_BUILD_MODE GROUP
               UNITY_BUILD_UNIQUE_ID EQPO_SOURCE
               UNITY_BUILD_CODE_BEFORE_INCLUDE "#define g_log EQPO_SOURCE"
  )
endfunction()

# Lowers a target's optimisation from CMake's -O3 to this level, unless the user has chosen another.
function(eqpo_optimize target level)
  if(CMAKE_CXX_FLAGS_RELEASE MATCHES "-O3")
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O${level}>)
  endif()
endfunction()
