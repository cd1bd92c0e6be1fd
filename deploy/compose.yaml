# docker compose -f deploy/compose.yaml up --build
x-replica: &replica
  build: ..
  read_only: true
  restart: unless-stopped
  stop_grace_period: 20s
  mem_limit: 768m

services:
  predprey-a: *replica
  predprey-b: *replica
  nginx:
    image: nginx:stable
    restart: unless-stopped
    ports: ["8080:8080"]
    volumes: ["./nginx.conf:/etc/nginx/nginx.conf:ro"]
    depends_on:
      predprey-a: { condition: service_healthy }
      predprey-b: { condition: service_healthy }
