#include <predprey/trajectory.h>
