# From the top of the repository: docker build -f deploy/Dockerfile -t riskmon .
FROM golang:1.26.8-trixie AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-X main.version=${VERSION}" -o /riskmon ./services/cmd/riskmon

# Even without cgo the binary links to glibc, which loads libchdb, so Alpine and scratch will not do.
FROM debian:13.6-slim
RUN apt-get update \
 && apt-get install --yes --no-install-recommends ca-certificates curl \
 && rm -r /var/lib/apt/lists \
 && useradd --uid 10001 --user-group --create-home --home-dir /var/lib/riskmon riskmon
COPY --from=build /riskmon /usr/local/bin/riskmon
USER 10001:10001
WORKDIR /var/lib/riskmon
ENTRYPOINT ["riskmon"]
CMD ["serve"]
