ARG BASE=debian:bookworm-slim

FROM ${BASE} AS build
WORKDIR /source
COPY scripts/common.sh scripts/
RUN bash -ec 'source scripts/common.sh; install_packages "${BUILD_PACKAGES[@]}" dpkg-dev file'
COPY . .
RUN cmake -S . -B build -G Ninja && cmake --build build --target package

# The package names the libraries that it needs, and nothing else comes along.
FROM ${BASE}
COPY --from=build /source/build/predprey_*.deb /tmp/
RUN apt-get update \
 && apt-get install -y --no-install-recommends /tmp/predprey_*.deb \
 && rm -rf /tmp/predprey_*.deb /var/lib/apt/lists/*
USER 65534:65534
# The health check is given no flags, so it finds the port in a file; /dev/shm is writable even when
# the root is not. `docker stop` waits 10 s.
ENV PREDPREY_HOST=0.0.0.0 PREDPREY_ADDRESS_FILE=/dev/shm/predprey.address PREDPREY_GRACE=7
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s CMD ["predprey", "--health-check"]
ENTRYPOINT ["predprey"]
