group: org.example
artifactId: greeter
version: 1.0.0

specs:
  - type: local
    directory: build/repo
  - type: artifactory
    repositoryUrl: https://artifactory.example.org/artifactory
    repoKey: releases
    snapshotRepoKey: snapshots
    auth: { token: secret(ARTIFACTORY_TOKEN) }
    properties: { team: tools }
    buildInfo: true
