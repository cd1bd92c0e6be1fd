#include "server.h"
#include "socket.h"

enum { EXIT_USAGE = 2 };

static bool is_healthy(const server_config *config) {
  socket_address noted;
  if (config->address_file && !config->address_given &&
      socket_read_address(config->address_file, &noted))
    return socket_probe(noted.host, noted.port);
  return socket_probe(config->host, (int)config->port);
}

int main(int argc, char **argv) {
  server_config config = {0};
  switch (config_read(argc, argv, &config)) {
  case CONFIG_SERVE: return server_run(&config);
  case CONFIG_PROBE: return !is_healthy(&config);
  case CONFIG_DONE: return 0;
  default: return EXIT_USAGE;
  }
}
