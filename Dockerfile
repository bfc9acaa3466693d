# Builds from a checkout or from an unpacked archive: docker build -t startrail .
# docs/install.md says how to run it.
ARG BASE=debian:bookworm-slim

FROM $BASE AS build
WORKDIR /source
COPY . .
RUN set -e; \
    if [ -f pom.xml ]; then \
      apt-get update -q; \
      apt-get install -q -y --no-install-recommends openjdk-17-jdk-headless maven; \
      mvn -B -q -Dquick -Parchive -Dmaven.test.skip=true -pl cli -am package; \
      mkdir /unpacked; \
      tar -xzf cli/target/startrail-*.tar.gz -C /unpacked --strip-components=1; \
    else \
      cp -r . /unpacked; \
    fi; \
    mkdir /opt/startrail; \
    cd /unpacked; \
    cp -r bin lib LICENSE /opt/startrail; \
    chmod -R a+rX /opt/startrail

FROM $BASE
RUN set -e; \
    apt-get update -q; \
    apt-get install -q -y --no-install-recommends openjdk-17-jre-headless curl; \
    rm -r /var/lib/apt/lists/*; \
    useradd --uid 10001 --user-group --home-dir /data --shell /usr/sbin/nologin startrail; \
    install -d -o startrail -g startrail -m 700 /data; \
    ln -s /opt/startrail/bin/startrail /usr/local/bin/
COPY --from=build /opt/startrail /opt/startrail

# The status page has no login, so it stays on the container's loopback. Nothing is dialled until
# STARTRAIL_PUBLIC or STARTRAIL_BOOTSTRAP is set.
ENV STARTRAIL_REPO=/data
ENV STARTRAIL_ADDRESSES_SWARM=/ip4/0.0.0.0/tcp/4002,/ip4/0.0.0.0/udp/4002/quic-v1,/ip4/0.0.0.0/tcp/4002/ws
ENV STARTRAIL_GATEWAY_LISTEN=0.0.0.0:8080
ENV STARTRAIL_JAVA_OPTS=-Xmx512m

# By number, or Kubernetes cannot tell that it is not root.
USER 10001:10001
VOLUME /data
EXPOSE 4002/tcp 4002/udp 8080/tcp

# The node records its status page's address, so the check follows STARTRAIL_LISTEN.
HEALTHCHECK --start-period=30s --timeout=10s \
  CMD curl -fsS --noproxy '*' "$(cat "$STARTRAIL_REPO/startrail/api" 2>/dev/null || echo http://127.0.0.1:9464)/healthz" || exit 1

# The script becomes the JVM, which so gets SIGTERM itself.
ENTRYPOINT ["startrail"]
CMD ["node"]
