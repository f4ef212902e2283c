group: org.example
version: 1.4.0
modules: [core, bom]
specs:
  - type: local
    directory: build/repo
