# The root layer: what all modules share. Each module's own pom.yaml adds to it.
group: org.example
version: 1.4.0
inceptionYear: 2020
licenses: [Apache-2.0]
developers:
  - { id: ada, name: Ada Example, email: ada@example.org }
scm: { repoType: github.com, repoName: example/widgets }

modules: [core, render]

content:
  docs: empty

specs:
  - type: local
    directory: build/repo
