openapi: 3.1.0
info:
  title: bfcov daemon
  version: "1"
  description: Coverage of the snapshots in one Batfish. A snapshot's name stands for the newest that has had it.
servers:
  - url: http://127.0.0.1:9990
security:
  - {}
  - bearer: []
  - basic: []
paths:
  /v1/networks:
    get:
      summary: List the networks that the daemon has seen
      responses:
        "200":
          description: Their names, sorted
          content:
            application/json:
              schema:
                type: object
                required: [networks]
                properties:
                  networks: {type: array, items: {type: string}}
        default: {$ref: "#/components/responses/Error"}
  /v1/networks/{network}/snapshots:
    parameters:
      - $ref: "#/components/parameters/network"
    get:
      summary: List a network's snapshots, newest first, as last seen
      responses:
        "200":
          description: The snapshots
          content:
            application/json:
              schema:
                type: object
                required: [snapshots]
                properties:
                  snapshots: {type: array, items: {$ref: "#/components/schemas/Snapshot"}}
        default: {$ref: "#/components/responses/Error"}
  /v1/networks/{network}/snapshots/{snapshot}/coverage:
    parameters: &snapshot
      - $ref: "#/components/parameters/network"
      - $ref: "#/components/parameters/snapshot"
    get:
      summary: Get coverage.json, brought up to date first
      description: If the snapshot or Batfish is gone and questions remain untraced, the last report comes back with incomplete set.
      responses:
        "200":
          description: The document that docs/coverage.schema.json describes
          content:
            application/json:
              schema: {type: object, required: [schema, incomplete, summary, files, gaps]}
        default: {$ref: "#/components/responses/Error"}
  /v1/networks/{network}/snapshots/{snapshot}/report:
    parameters: *snapshot
    get:
      summary: Get the report in any format, brought up to date first
      parameters:
        - name: format
          in: query
          schema: {type: string, enum: [html, json, lcov, cobertura, markdown, lcov-checked, cobertura-checked], default: html}
      responses:
        "200": {description: The report}
        default: {$ref: "#/components/responses/Error"}
  /v1/networks/{network}/snapshots/{snapshot}/tests:
    parameters: *snapshot
    post:
      summary: Say which test asked which question
      description: A test replaces an earlier one of the same name.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Suite"}
      responses: &changed
        "204": {description: The change is on disk}
        default: {$ref: "#/components/responses/Error"}
  /v1/networks/{network}/snapshots/{snapshot}/tested:
    parameters: *snapshot
    post:
      summary: Add facts that were tested by other means
      parameters:
        - name: name
          in: query
          description: The test to credit. It replaces an earlier one of the same name.
          schema: {type: string}
      requestBody:
        required: true
        description: What a --tested file holds
        content:
          application/json:
            schema: {type: array, items: {type: object}}
          text/csv:
            schema: {type: string}
      responses: *changed
  /v1/networks/{network}/snapshots/{snapshot}/reset:
    parameters: *snapshot
    post:
      summary: Stop counting all that was tested so far
      responses: *changed
  /healthz:
    get:
      summary: Check that the daemon runs
      security: [{}]
      responses:
        "200":
          description: It does, whether or not Batfish can be reached
          content:
            application/json:
              schema:
                type: object
                required: [status, batfish_reachable]
                properties:
                  status: {const: ok}
                  batfish_reachable: {type: boolean}
  /metrics:
    get:
      summary: Get Prometheus metrics
      responses:
        "200": {description: The text format}
  /openapi.yaml:
    get:
      summary: Get this file
      responses:
        "200": {description: This file}
components:
  securitySchemes:
    bearer: {type: http, scheme: bearer}
    basic: {type: http, scheme: basic, description: "For browsers: any user name, and the token as the password."}
  parameters:
    network: {name: network, in: path, required: true, schema: {type: string}}
    snapshot: {name: snapshot, in: path, required: true, schema: {type: string}}
  responses:
    Error:
      description: >-
        400 bad body or format, 401 no token, 403 host or origin not allowed, 404 unknown network or snapshot,
        409 snapshot deleted, 413 body over 64 MiB, 503 Batfish or the store failed
      content:
        application/json:
          schema:
            type: object
            required: [error]
            properties:
              error: {type: string}
  schemas:
    Snapshot:
      type: object
      required: [name, created, deleted, questions, current, summary]
      properties:
        name: {type: string}
        created: {type: string, format: date-time}
        deleted: {type: boolean}
        questions: {type: integer, description: The number saved}
        current: {type: boolean, description: Whether summary reflects them all}
        summary:
          type: [object, "null"]
          description: Lines that are considered, strong, weak, uncovered and dead
          additionalProperties: {type: integer}
    Suite:
      type: object
      additionalProperties: false
      properties:
        tests:
          type: array
          items:
            type: object
            additionalProperties: false
            required: [name]
            properties:
              name: {type: string, minLength: 1}
              outcome: {enum: ["", passed, failed, error, skipped]}
              questions: {type: array, items: {type: string}, description: The names under which Batfish stores them}
              tested: {type: array, items: {type: object}, description: Rows like those of a --tested file}
              assertions:
                type: object
                description: What the test's verdict depends on, as pytest --bfcov-checked finds it
                properties:
                  status: {enum: [complete, sampled, unstable, not rerun]}
                  reason: {type: string}
                  checks:
                    type: array
                    description: Each has a question, and one of rows, absent and empty
                    items:
                      type: object
                      properties:
                        question: {type: string, description: The name under which Batfish stores it}
                        at: {type: string, description: Where the test fails}
                        rows: {type: array, items: {type: object}, description: "Batfish's rows, of which one must be there"}
                        column: {type: string, description: The cell of the one row that must be as it is}
                        values: {type: array, items: {type: string}, description: The items of that cell that matter}
                        absent: {type: object, description: "A route, by node, vrf and network; with longer, those within it"}
                        empty: {type: boolean, description: The answer must have no rows}
        ignore: {type: array, items: {type: string}, description: Questions that do not count}
        only: {type: boolean, description: "From now until a reset, count only the questions that a test claims"}
        settled: {type: boolean, description: "Has no effect here, since the daemon also sees other clients' questions"}
