# docker compose -f deploy/compose.yaml up --build
services:
  # nginx.conf finds the replicas by this name.
  predprey:
    build: ..
    deploy: { replicas: 2 }
    read_only: true
    restart: unless-stopped
    # The image's own grace is cut to fit the 10 s of a plain `docker stop`.
    environment: { PREDPREY_GRACE: "15" }
    stop_grace_period: 20s
    mem_limit: 768m
  nginx:
    image: nginx:stable
    restart: unless-stopped
    ports: ["8080:8080"]
    # Each request opens a connection to a replica, so closed ones must not hold their ports.
    sysctls: { net.ipv4.tcp_tw_reuse: 1 }
    volumes: ["./nginx.conf:/etc/nginx/nginx.conf:ro"]
    depends_on:
      predprey: { condition: service_healthy }
