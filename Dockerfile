# docker build --build-arg VERSION=v1.2.0 --build-arg COMMIT=$(git rev-parse HEAD) -t mibgate .
FROM --platform=$BUILDPLATFORM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETOS TARGETARCH VERSION COMMIT
RUN CGO_ENABLED=0 GOOS=$TARGETOS GOARCH=$TARGETARCH go build -trimpath -tags gosnmp_nodebug \
    -ldflags "-s -w -X main.version=$VERSION -X main.commit=$COMMIT" -o /image/usr/bin/gateway ./cmd/gateway
RUN install -D -m 0644 /etc/ssl/certs/ca-certificates.crt /image/etc/ssl/certs/ca-certificates.crt \
    && install -d -m 1777 /image/tmp \
    && install -d -m 0700 -o 65532 -g 65532 /image/var/lib/mibgate

FROM scratch
COPY --from=build /image /
USER 65532:65532
# The default of state-dir.
ENV STATE_DIRECTORY=/var/lib/mibgate
VOLUME /var/lib/mibgate
EXPOSE 9339 9340
ENTRYPOINT ["/usr/bin/gateway"]
CMD ["serve", "--config", "/etc/mibgate/gateway.yaml"]
