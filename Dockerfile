# Go compiles for the target on the builder's own architecture. The classic builder does not set this argument, hence the default.
ARG BUILDPLATFORM=linux
FROM --platform=$BUILDPLATFORM golang:1.26-alpine AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETOS TARGETARCH VERSION
RUN CGO_ENABLED=0 GOOS=$TARGETOS GOARCH=$TARGETARCH \
    go build -trimpath -ldflags "-s -w -X main.release=$VERSION" -o /image/usr/local/bin/floatbook ./cmd/floatbook
RUN mkdir -p /image/etc/ssl/certs /empty && cp /etc/ssl/certs/ca-certificates.crt /image/etc/ssl/certs/

# The binary is static and carries its time zones, so it needs no system.
FROM scratch
COPY --from=build /image /
COPY --from=build --chown=65532:65532 /empty /data
COPY --from=build --chown=65532:65532 /empty /tmp
USER 65532:65532
ENV PATH=/usr/local/bin FLOATBOOK_DATA=/data FLOATBOOK_HTTP=127.0.0.1:8080
VOLUME /data
EXPOSE 4222 8080
HEALTHCHECK --interval=10s --timeout=6s --start-period=10m CMD ["floatbook", "health"]
ENTRYPOINT ["floatbook"]
CMD ["serve"]
