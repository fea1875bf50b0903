FROM golang:1.26-alpine AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -o /out/bfcov ./cmd/bfcov

FROM alpine:3.22
RUN adduser -D -u 10001 bfcov && install -d -o bfcov -m 700 /data
COPY --from=build /out/bfcov /usr/local/bin/bfcov
USER 10001
VOLUME /data
EXPOSE 9990
ENTRYPOINT ["bfcov"]
CMD ["serve", "--listen", "0.0.0.0:9990", "--data", "/data"]
