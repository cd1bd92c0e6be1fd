#include "server.h"
#include "socket.h"

enum { EXIT_USAGE = 2 };

int main(int argc, char **argv) {
  server_config config = {0};
  switch (config_read(argc, argv, &config)) {
  case CONFIG_SERVE: return server_run(&config);
  case CONFIG_PROBE: return !socket_probe(config.host, (int)config.port);
  case CONFIG_DONE: return 0;
  default: return EXIT_USAGE;
  }
}
