# The binary holds all that it serves. No headers are installed: the library is not yet an interface.
include(GNUInstallDirs)
install(TARGETS predprey)
install(FILES README.md TYPE DOC)
# Random123 is compiled in, and its licence asks that its notice go along.
install(FILES /usr/share/doc/librandom123-dev/copyright TYPE DOC RENAME copyright.Random123 OPTIONAL)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The predprey maintainers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
