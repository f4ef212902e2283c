# The least that deployer needs. It finds the jar in build/libs.
group: org.example
artifactId: greeter
version: 1.0.0

specs:
  - type: local
    directory: build/repo
