# Sources that the build writes.
set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})

# The number writer's powers of ten.
add_executable(number_tables src/format/numbers/generate/number_tables.c)
target_link_libraries(number_tables PRIVATE m predprey_warnings)
add_custom_command(OUTPUT ${generated}/number_tables.h
                   COMMAND number_tables ${generated}/number_tables.h DEPENDS number_tables)
target_sources(predprey_format PRIVATE ${generated}/number_tables.h)
target_include_directories(predprey_format PRIVATE ${generated})

# The named models' formulas and kernels.
file(GLOB catalogue CONFIGURE_DEPENDS src/model/catalogue/*.c)
add_executable(compile_models src/model/generate/compile_models.c ${catalogue})
target_include_directories(compile_models PRIVATE ${PROJECT_BINARY_DIR}/layers/model)
target_link_libraries(compile_models PRIVATE predprey_equations predprey_linear predprey_warnings)
add_custom_command(OUTPUT ${generated}/compiled_models.c
                   COMMAND compile_models ${generated}/compiled_models.c DEPENDS compile_models)
target_sources(predprey_model PRIVATE ${generated}/compiled_models.c)

# The list of routes: a file route_NAME.c defines api_route_NAME.
file(GLOB routes CONFIGURE_DEPENDS src/api/routes/*/route_*.c)
list(TRANSFORM routes REPLACE "^.*/route_(.*)\\.c$" "api_route_\\1")
list(SORT routes)
list(JOIN routes ", " route_names)
list(JOIN routes ", &" route_addresses)
file(CONFIGURE OUTPUT ${generated}/routes.c @ONLY CONTENT [[
#include "api.h"
extern const api_route @route_names@;
const api_route *const api_routes[] = {&@route_addresses@, NULL};
]])

# The OpenAPI description as JSON.
add_executable(yaml_to_json src/api/routes/site/generate/yaml_to_json.c)
target_link_libraries(yaml_to_json PRIVATE PkgConfig::YAML predprey_warnings)
add_custom_command(OUTPUT ${generated}/openapi.json
                   COMMAND yaml_to_json ${PROJECT_SOURCE_DIR}/openapi.yaml ${generated}/openapi.json
                   DEPENDS yaml_to_json openapi.yaml)

# The files served from the binary.
file(GLOB_RECURSE embedded CONFIGURE_DEPENDS src/web/*.html src/web/*.css src/web/*.js src/web/*.svg)
list(APPEND embedded ${PROJECT_SOURCE_DIR}/openapi.yaml ${generated}/openapi.json)
add_custom_command(OUTPUT ${generated}/files.c
                   COMMAND ${CMAKE_COMMAND} "-DFILES=${embedded}" -DOUTPUT=${generated}/files.c
                           -P ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake
                   DEPENDS ${embedded} cmake/Embed.cmake VERBATIM)
target_sources(predprey_api PRIVATE ${generated}/routes.c ${generated}/files.c)
