# Batfish with bfcov beside it:  export BFCOV_TOKEN=$(openssl rand -hex 16); docker compose up -d
services:
  batfish:
    image: batfish/batfish:${BATFISH_TAG:-latest}
    ports:
      - "127.0.0.1:9996:9996"
    volumes:
      - batfish-data:/data
    healthcheck:
      test: ["CMD", "bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/9996"]
      interval: 5s
      retries: 24
    restart: unless-stopped

  bfcov:
    build: .
    command: ["serve", "--listen", "0.0.0.0:9990", "--data", "/data"]
    environment:
      BFCOV_BATFISH: http://batfish:9996
      # Inside its container the daemon is not on loopback, so it insists on a token.
      BFCOV_TOKEN: ${BFCOV_TOKEN:?set BFCOV_TOKEN to a secret of your choice}
      BFCOV_ALLOW_HOST: bfcov
    ports:
      - "127.0.0.1:9990:9990"
    volumes:
      - bfcov-data:/data
    depends_on:
      batfish:
        condition: service_healthy
    healthcheck:
      test: ["CMD", "wget", "-q", "-O", "/dev/null", "http://127.0.0.1:9990/healthz"]
      interval: 5s
      retries: 6
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped

volumes:
  batfish-data:
  bfcov-data:
