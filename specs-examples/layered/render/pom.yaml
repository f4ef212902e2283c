artifactId: widgets-render
description: Draws widgets as text
developers:
  # Merges with the root's entry of the same id.
  - { id: ada, roles: [maintainer] }
dependencies:
  - module: core
