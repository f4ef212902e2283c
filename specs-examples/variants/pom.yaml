# One jar under three sets of coordinates. Each document with "variant" is laid over the first.
group: org.example
artifactId: tracker
version: 2.10
description: Counts events

specs:
  - type: local
    directory: build/repo
---
# Published as tracker:2.10
variant: release
variantMode: invisible
---
# Published as tracker:2.10-qa
variant: qa
description: Counts events, for testers
---
# Published as tracker-logging:2.10
variant: logging
variantMode: artifactId
dependencies:
  - { group: org.slf4j, artifactId: slf4j-simple, version: 2.0.16, scope: runtimeOnly }
