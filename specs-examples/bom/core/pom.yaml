artifactId: widgets-core
dependencies:
  - library: libs.slf4j
    scope: implementation
