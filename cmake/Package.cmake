# The binary holds all that it serves. No headers are installed: the library is not yet an interface.
include(GNUInstallDirs)
install(TARGETS predprey)
