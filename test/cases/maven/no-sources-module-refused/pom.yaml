content: { docs: empty }
specs:
  - { type: sonatype }
